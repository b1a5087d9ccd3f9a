import { expect, it } from 'vitest';
import { zfUsers } from '../../src/index.js';
import { qpskMutualInformation } from '../../src/selection/zf-users/qpsk-rate.js';
import { expectNear, refusal, warningCodes } from '../support/assertions.js';
import {
  Complex,
  db,
  least,
  literalGreedy,
  qpsk,
  range,
  rayleigh,
  subsets,
  sum,
  withGains,
} from '../support/reference.js';

function energyOf(channel, symbols) {
  const [rows, data] = [Complex.from(channel), symbols && Complex.from(symbols)];
  return (users) => {
    const chosen = rows.pick(users);
    return data
      ? chosen.adjoint.times(chosen.gramInverse()).times(data.pick(users)).power / data.columns
      : chosen.gramInverse().trace;
  };
}

it.each([true, false])(
  'optimal equals brute force, and refined is never worse than the greedy answers (symbols: %s)',
  (withSymbols) => {
    for (const seed of range(100)) {
      const [users, tx] = [5 + (seed % 4), 3 + (seed % 3)];
      const count = tx - (seed % 2);
      const channel = rayleigh([users, 1, tx], seed);
      const symbols = withSymbols ? qpsk([users, 1 + (seed % 5)], seed + 500) : undefined;
      const run = (algorithm) => zfUsers(algorithm, channel, { count, symbols, deadlineMs: Infinity });
      const energy = energyOf(channel, symbols);
      const best = least(subsets(users, count), energy);
      expect(run('optimal')).toMatchObject({ users: best.items, search: { status: 'optimal' } });
      expectNear(run('optimal').objective.value, best.cost);
      const greedy = withSymbols ? ['data-dependent', 'yoo-goldsmith'] : ['yoo-goldsmith'];
      for (const algorithm of greedy)
        expect(run('refined').objective.value).toBeLessThanOrEqual(run(algorithm).objective.value * (1 + 1e-12));
      if (withSymbols) expect(run('data-dependent').users).toEqual(literalGreedy(users, count, energy));
    }
  },
);

it('sends vectors that arrive as the symbols, with mean power 1 and the PAPR and SINR reported', () => {
  const [channel, symbols] = [rayleigh([10, 1, 6], 1), qpsk([10, 7], 2)];
  const result = zfUsers('data-dependent', channel, { count: 5, symbols, snrDb: 10 });
  const [sent, data] = [Complex.from(result.transmit), Complex.from(symbols).pick(result.users)];
  const slotPowers = range(7).map((slot) => sent.pick(undefined, [slot]).power);
  const gain = Math.sqrt(10 ** (result.sinrDb[0] / 10) / 10);
  expect(Complex.from(result.precoder).times(data).distance(sent)).toBeLessThan(1e-13);
  expect(Complex.from(channel).pick(result.users).times(sent).distance(data.times(gain))).toBeLessThan(1e-12);
  expectNear([sum(slotPowers), result.paprDb], [7, db(Math.max(...slotPowers))]);
});

it('computes the QPSK mutual information as twice that of BPSK, by direct integration', () => {
  for (const snr of [1e-3, 0.1, 1, 4, 15, 100]) {
    const density = (y) => Math.exp(-((y - Math.sqrt(snr)) ** 2) / 2) / Math.sqrt(2 * Math.PI);
    const terms = range(8000)
      .map((i) => Math.sqrt(snr) - 10 + i / 400)
      .map((y) => density(y) * Math.log2((2 * density(y)) / (density(y) + density(-y))));
    expectNear(qpskMutualInformation(snr), (2 * sum(terms)) / 400, 1e-8);
  }
});

it('chooses the count with the highest QPSK sum rate when it is left out', () => {
  const counts = new Set();
  for (const seed of range(20)) {
    const [channel, symbols, snrDb] = [rayleigh([7, 1, 5], seed), qpsk([7, 4], seed + 50), 4 * (seed % 5) - 6];
    const energy = energyOf(channel, symbols);
    const loss = (users) => -users.length * qpskMutualInformation(10 ** (snrDb / 10) / energy(users));
    const run = (algorithm) => zfUsers(algorithm, channel, { symbols, snrDb, deadlineMs: Infinity });
    const order = literalGreedy(7, 5, energy);
    const greedy = least(
      range(5).map((last) => order.slice(0, last + 1)),
      loss,
    );
    expect(run('data-dependent').users).toEqual(greedy.items);
    expectNear(run('data-dependent').qpskSumRate, -greedy.cost);
    expect(run('optimal').users).toEqual(
      least(
        range(5).flatMap((last) => subsets(7, last + 1)),
        loss,
      ).items,
    );
    expect(run('refined').qpskSumRate).toBeGreaterThanOrEqual(-greedy.cost * (1 - 1e-9));
    counts.add(greedy.items.length);
  }
  expect(counts.size).toBeGreaterThan(2);
});

it('yoo-goldsmith says when alpha stops it short', () => {
  expect(warningCodes(zfUsers('yoo-goldsmith', rayleigh([6, 1, 4], 1), { count: 4, alpha: 0.1 }))).toEqual([
    'fewer_users',
  ]);
});

it.each([
  ['/symbols', { count: 2 }],
  ['/symbols', { count: 2, symbols: qpsk([3, 4], 1) }],
  ['/symbols', { count: 2, symbols: withGains(qpsk([4, 2], 1), [1, 0, 1, 1]) }],
  ['/snrDb', { symbols: qpsk([4, 2], 1) }],
])('data-dependent refuses a wrong %s', (pointer, options) => {
  expect(refusal(() => zfUsers('data-dependent', rayleigh([4, 1, 3], 1), options)).pointer).toBe(pointer);
});
