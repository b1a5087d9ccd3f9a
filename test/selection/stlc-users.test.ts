import { describe, expect, it } from 'vitest';
import { stlcUsers } from '../../src/index.js';
import { expectNear, refusal, warningCodes } from '../support/assertions.js';
import {
  Complex,
  db,
  least,
  liftedTrace,
  literalGreedy,
  pickUsers,
  qpsk,
  range,
  rayleigh,
  rowsOf,
  subsets,
  throughStlc,
} from '../support/reference.js';

// Kim 2022, Table 1: (tx, users, count), then Optimal, SUS, LC-SUS, inc-US and R-inc-US.
const tableOne = [
  [2, 3, 2, 2061, 2719, 2185, 1301, 629],
  [2, 4, 2, 4122, 3911, 2847, 1853, 860],
  [2, 6, 2, 10305, 6295, 4171, 2957, 1322],
  [3, 4, 2, 5082, 7717, 5795, 2333, 1116],
  [4, 4, 2, 6042, 12803, 9767, 2813, 1372],
  [5, 5, 2, 11670, 24957, 18353, 4253, 2075],
  [8, 12, 8, 17613585, 1278292, 334978, 256142, 102612],
  [10, 12, 8, 19767825, 1933028, 514706, 287278, 117556],
  [12, 12, 8, 21922065, 2722932, 732834, 318414, 132500],
  [14, 12, 8, 24076305, 3648004, 989362, 349550, 147444],
];

describe('operation counts', () => {
  it.each(tableOne)(
    "match Kim's Table 1 at (%i, %i, %i), but for its two offsets",
    (tx, users, count, optimal, sus, lcSus, incUs, rIncUs) => {
      const published = (algorithm) =>
        stlcUsers(algorithm, rayleigh([users, 2, tx], 1), { count }).operations.published.total;
      const laterCandidates = range(count - 1).reduce((total, step) => total + users - 1 - step, 0);
      expect(['sus', 'lc-sus', 'inc-us'].map(published)).toEqual([sus, lcSus, incUs]);
      expect(published('r-inc-us')).toBe(rIncUs + 10 * laterCandidates);
      expect(published('optimal')).toBe(optimal + (count === 2 ? 77 : 1265) * subsets(users, count).length);
    },
  );

  it('rank r-inc-us, inc-us, lc-sus, sus at (8, 12, 8), over the same candidates', () => {
    const operations = ['r-inc-us', 'inc-us', 'lc-sus', 'sus'].map(
      (algorithm) => stlcUsers(algorithm, rayleigh([12, 2, 8], 2), { count: 8 }).operations,
    );
    for (const i of [1, 2, 3]) expect(operations[i].counted.total).toBeGreaterThan(operations[i - 1].counted.total);
    expect(operations.map(({ candidates }) => candidates)).toEqual([68, 68, 68, 68]);
  });
});

const sizeFor = (seed) => ({
  users: 4 + (seed % 4),
  tx: 2 + (seed % 5),
  count: Math.min(2 + (seed % 3), 2 + (seed % 5)),
});

it('optimal equals brute force, and refined lies between it and the greedy answers', () => {
  for (const seed of range(100)) {
    const { users, tx, count } = sizeFor(seed);
    const channel = rayleigh([users, 2, tx], seed);
    const rows = Complex.from(channel);
    const best = least(subsets(users, count), (chosen) => liftedTrace(rows, chosen));
    const value = (algorithm) => stlcUsers(algorithm, channel, { count }).objective.value;
    expect(stlcUsers('optimal', channel, { count, deadlineMs: Infinity })).toMatchObject({
      users: best.items,
      search: { status: 'optimal' },
    });
    expectNear(value('optimal'), best.cost);
    expect(value('refined')).toBeLessThanOrEqual(Math.min(value('inc-us'), value('r-inc-us')) * (1 + 1e-12));
  }
});

it('inc-us adds the user with the least new trace, and sus, lc-sus and r-inc-us agree', () => {
  for (const seed of range(30)) {
    const [users, tx] = [9, 3 + (seed % 4)];
    const channel = rayleigh([users, 2, tx], seed);
    const rows = Complex.from(channel);
    const chosen = (algorithm) => stlcUsers(algorithm, channel, { count: tx }).users;
    // The last diagonal entry of the inverse is one over the Schur complement.
    const bySchur = literalGreedy(
      users,
      tx,
      (list) =>
        rows
          .pick(rowsOf(list, 2))
          .lifted.gramInverse()
          .at(2 * list.length - 1, 2 * list.length - 1)[0],
    );
    expect(chosen('inc-us')).toEqual(literalGreedy(users, tx, (list) => liftedTrace(rows, list)));
    expect(['sus', 'lc-sus', 'r-inc-us'].map(chosen)).toEqual([bySchur, bySchur, bySchur]);
  }
});

it.each([5, 6])(
  'original-sus compares plain rows while %i antennas leave any span, then takes the lowest users',
  (tx) => {
    const channel = rayleigh([8, 2, tx], tx);
    const rows = Complex.from(channel);
    const compared = literalGreedy(8, 3, (list) => {
      const own = rows.pick(rowsOf(list.slice(-1), 2));
      if (list.length === 1) return -own.power;
      const earlier = rows.pick(rowsOf(list.slice(0, -1), 2));
      return -own.distance(own.times(earlier.adjoint).times(earlier.gramInverse()).times(earlier));
    });
    const result = stlcUsers('original-sus', channel, { count: 5 });
    expect(result.users).toEqual([
      ...compared,
      ...range(8)
        .filter((user) => !compared.includes(user))
        .slice(0, 2),
    ]);
    expect(warningCodes(result)).toEqual(['span_exhausted']);
    expect(warningCodes(stlcUsers('original-sus', channel, { count: 3 }))).toEqual([]);
  },
);

it('returns a precoder through which QPSK symbols come back exactly, at the SINR reported', () => {
  const channel = rayleigh([12, 2, 8], 5);
  const { users, precoder, objective, sinrDb } = stlcUsers('inc-us', channel, { count: 8, snrDb: 10 });
  const symbols = Complex.from(qpsk([16, 20], 6));
  const received = throughStlc(Complex.from(channel).pick(rowsOf(users, 2)), Complex.from(precoder), symbols);
  const gain = Math.sqrt(2 / objective.value);
  expect(received.times(1 / gain).distance(symbols)).toBeLessThan(1e-12);
  expectNear(
    sinrDb,
    users.map(() => db(gain ** 2 / (2 / 10))),
  );
});

describe('optimal beyond brute force', () => {
  const channel = rayleigh([32, 2, 16], 8);
  const proved = stlcUsers('optimal', channel, { count: 8, deadlineMs: Infinity });

  it('proves (16, 32, 8) after scoring a small share of the 10.5 million subsets', () => {
    expect(proved.search).toEqual({ status: 'optimal' });
    expect(proved.operations.candidates).toBeLessThan(1e6);
  });

  it.each([0, 2, 5])('brackets the optimum after %i ms', (deadlineMs) => {
    const { search, objective, users } = stlcUsers('optimal', channel, { count: 8, deadlineMs });
    if (deadlineMs === 0) expect(search.status).toBe('deadline');
    expect(users).toHaveLength(8);
    expect(search.bound ?? objective.value).toBeLessThanOrEqual(proved.objective.value * (1 + 1e-12));
    expect(objective.value).toBeGreaterThanOrEqual(proved.objective.value * (1 - 1e-12));
  });
});

it.each(['original-sus', 'sus', 'lc-sus', 'inc-us', 'r-inc-us', 'optimal', 'refined'])(
  '%s skips repeated users, and prefers the lower copy',
  (algorithm) => {
    const result = stlcUsers(algorithm, pickUsers(rayleigh([2, 2, 4], 3), [0, 1, 0, 1]), { count: 3 });
    expect(result.users.toSorted()).toEqual([0, 1]);
    expect(warningCodes(result)).toContain('fewer_users');
  },
);

it('names the rule, the value and the mend when count is impossible', () => {
  const error = refusal(() => stlcUsers('inc-us', rayleigh([12, 2, 8], 1), { count: 9 }));
  expect(error).toMatchObject({ code: 'invalid_request', pointer: '/count' });
  expect(error.message).toContain(
    'count is 9, but 8 transmit antennas can separate at most 8 users; ask for 8 or fewer',
  );
});
