import { expect, it } from 'vitest';
import { stlcAntennas, stlcSchedule, stlcUsers } from '../../src/index.js';
import { expectNear, warningCodes } from '../support/assertions.js';
import {
  Complex,
  db,
  least,
  liftedTrace,
  literalGreedy,
  pickUsers,
  range,
  rayleigh,
  rowsOf,
  stlcSinrs,
  subsets,
  withGains,
} from '../support/reference.js';

it('optimal equals brute force, sinr-greedy is the literal greedy, and refined lies between', () => {
  for (const seed of range(100)) {
    const [users, tx, snrDb] = [1 + (seed % 3), 5 + (seed % 4), 10 * (seed % 4)];
    const count = users + (seed % 5 < 3 ? 0 : 2);
    const channel = rayleigh([users, 2, tx], seed);
    const rows = Complex.from(channel);
    const cost = (antennas) => liftedTrace(rows, undefined, antennas, (2 * users) / 10 ** (snrDb / 10));
    const run = (algorithm) => stlcAntennas(algorithm, channel, { count, snrDb, deadlineMs: Infinity });
    const best = least(subsets(tx, count), cost);
    expect(run('optimal')).toMatchObject({ antennas: best.items, search: { status: 'optimal' } });
    expectNear(run('optimal').objective.value, best.cost);
    expect(run('sinr-greedy').antennas).toEqual(literalGreedy(tx, count, cost));
    const greedy = Math.min(run('sinr-greedy').objective.value, run('norm-greedy').objective.value);
    expect(run('refined').objective.value).toBeLessThanOrEqual(greedy * (1 + 1e-12));
  }
});

it('sinr-greedy settles on one answer as the SNR grows without limit', () => {
  const at = (snrDb) => stlcAntennas('sinr-greedy', rayleigh([4, 2, 16], 1), { snrDb, count: 6 }).antennas;
  expect([at(160), at(400)]).toEqual([at(60), at(60)]);
});

it.each(['random', 'norm-greedy', 'sinr-greedy', 'optimal', 'refined'])(
  '%s reports the SINR that the link delivers',
  (algorithm) => {
    const channel = rayleigh([3, 2, 9], 4);
    const { antennas, precoder, sinrDb } = stlcAntennas(algorithm, channel, { snrDb: 10, count: 4 });
    expectNear(sinrDb, stlcSinrs(Complex.from(channel).pick(undefined, antennas), Complex.from(precoder), 0.2).map(db));
  },
);

it('gives a zero user zero columns and a warning', () => {
  const result = stlcAntennas('optimal', withGains(rayleigh([3, 2, 6], 2), [1, 0, 1]), { snrDb: 10 });
  expect(Complex.from(result.precoder).pick(undefined, [2, 3]).power).toBe(0);
  expect(result.sinrDb[1]).toBe(-300);
  expect(result.warnings).toMatchObject([{ code: 'zero_channel', users: [1] }]);
});

it('optimal gives a valid bound at its deadline', () => {
  const run = (deadlineMs) => stlcAntennas('optimal', rayleigh([4, 2, 14], 3), { snrDb: 20, deadlineMs });
  const [cut, proved] = [run(0), run(Infinity)];
  expect(cut.search.status).toBe('deadline');
  expect(cut.search.bound).toBeLessThanOrEqual(proved.objective.value);
});

it('a joint schedule is never worse than choosing users and then antennas, and is sometimes better', () => {
  let better = 0;
  for (const seed of range(25)) {
    const channel = rayleigh([9, 2, 9], seed);
    const options = { snrDb: 15, deadlineMs: Infinity };
    const joint = stlcSchedule('joint', channel, { userCount: 3, antennaCount: 4, ...options });
    const inTurn = ['inc-us', 'r-inc-us', 'refined'].flatMap((forUsers) => {
      const served = pickUsers(channel, stlcUsers(forUsers, channel, { count: 3, ...options }).users);
      return ['sinr-greedy', 'refined'].map(
        (forAntennas) => stlcAntennas(forAntennas, served, { count: 4, ...options }).objective.value,
      );
    });
    const rows = Complex.from(channel);
    expect(joint.objective.value).toBeLessThanOrEqual(Math.min(...inTurn) * (1 + 1e-12));
    expectNear(joint.objective.value, liftedTrace(rows, joint.users, joint.antennas, 6 / 10 ** 1.5));
    expectNear(
      joint.sinrDb,
      stlcSinrs(rows.pick(rowsOf(joint.users, 2), joint.antennas), Complex.from(joint.precoder), 2 / 10 ** 1.5).map(db),
    );
    if (joint.objective.value < 0.999 * Math.min(...inTurn)) better++;
  }
  expect(better).toBeGreaterThan(3);
});

it('a joint schedule serves fewer users when the rest repeat them', () => {
  const result = stlcSchedule('joint', pickUsers(rayleigh([2, 2, 6], 1), [0, 1, 1]), {
    userCount: 3,
    antennaCount: 3,
    snrDb: 20,
  });
  expect(result.users).toEqual([0, 1]);
  expect(warningCodes(result)).toEqual(['fewer_users']);
});
