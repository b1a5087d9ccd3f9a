import { describe, expect, it } from 'vitest';
import { precode, sumRateUsers } from '../../src/index.js';
import { expectNear, refusal } from '../support/assertions.js';
import {
  Complex,
  least,
  nullSpaceGains,
  range,
  rayleigh,
  rowsOf,
  sum,
  waterFilledRate,
  withGains,
} from '../support/reference.js';

function weightedRate(channel, precoding, snr, weights) {
  const [rows, rx] = [Complex.from(channel), channel.shape[1]];
  return (users) => {
    const gains = nullSpaceGains(rows.pick(rowsOf(users, rx)), precoding === 'bd' ? rx : 1).flat();
    return waterFilledRate(
      gains.map((gain) => snr * gain),
      gains.map((_, stream) => weights[users[Math.floor(stream / rx)]]),
    );
  };
}

describe.each([
  ['zf', 1, 4],
  ['zf', 2, 5],
  ['bd', 2, 6],
  ['bd', 3, 7],
])('%s with %i receive and %i transmit antennas', (precoding, rx, tx) => {
  it.each([false, true])('is never below plain greedy, and no single move improves it (weighted: %s)', (weighted) => {
    for (const seed of range(8)) {
      const [channel, snrDb] = [rayleigh([7, rx, tx], seed), 10 * (seed % 4) - 5];
      const weights = range(7).map((user) => (weighted ? 1 + ((user * 3 + seed) % 5) : 1));
      const rate = weightedRate(channel, precoding, 10 ** (snrDb / 10), weights);
      const additions = (users) =>
        (users.length + 1) * rx > tx
          ? []
          : range(7)
              .filter((user) => !users.includes(user))
              .map((user) => [...users, user]);
      let greedy = { items: [], cost: 0 };
      for (const _ of range(Math.floor(tx / rx))) {
        const next = least(additions(greedy.items), (users) => -rate(users));
        if (next.cost < greedy.cost) greedy = next;
      }
      const { users, objective, rates } = sumRateUsers(precoding, channel, { snrDb, ...(weighted && { weights }) });
      const removals = users.map((out) => users.filter((user) => user !== out));
      const neighbours = [...additions(users), ...removals, ...removals.flatMap(additions)].filter(
        ({ length }) => length > 0,
      );
      expectNear([objective.value, sum(rates.map((own, i) => own * weights[users[i]]))], [rate(users), rate(users)]);
      expect(objective.value * (1 + 1e-8)).toBeGreaterThanOrEqual(Math.max(-greedy.cost, ...neighbours.map(rate)));
    }
  });
});

it('serves at most count users, and more of them as the SNR rises', () => {
  const served = (options) => sumRateUsers('zf', rayleigh([20, 1, 6], 1), options).users.length;
  expect([served({ snrDb: -30 }), served({ snrDb: 50 }), served({ snrDb: 50, count: 2 })]).toEqual([1, 6, 2]);
});

it('with proportional fairness, starves no one 30 dB down and beats max-rate and round-robin in the sum of log rates', () => {
  const [users, tx, slots, snrDb] = [8, 4, 400, 30];
  const amplitudes = range(users).map((user) => 10 ** ((-30 * user) / (users - 1) / 20));
  const totals = { fair: range(users).fill(0), maxRate: range(users).fill(0), roundRobin: range(users).fill(0) };
  const credit = (total, served, rates) => {
    for (const [i, user] of served.entries()) total[user] += rates[i] / slots;
  };
  let averageRates = range(users).fill(0);
  for (const slot of range(slots)) {
    const channel = withGains(rayleigh([users, 1, tx], slot), amplitudes);
    const fair = sumRateUsers('zf', channel, { snrDb, averageRates });
    const greedy = sumRateUsers('zf', channel, { snrDb });
    const turn = range(tx).map((i) => (slot * tx + i) % users);
    const { sinrDb } = precode('zf', channel, { users: turn, snrDb, powerAllocation: 'equal' });
    credit(totals.fair, fair.users, fair.rates);
    credit(totals.maxRate, greedy.users, greedy.rates);
    credit(
      totals.roundRobin,
      turn,
      sinrDb.map((value) => Math.log2(1 + 10 ** (value / 10))),
    );
    expectNear(
      fair.averageRates,
      averageRates.map((average, user) => 0.98 * average + 0.02 * (fair.rates[fair.users.indexOf(user)] ?? 0)),
    );
    averageRates = fair.averageRates;
  }
  const utility = (rates) => sum(rates.map(Math.log));
  expect(Math.min(...totals.fair)).toBeGreaterThan(0.2);
  expect(utility(totals.fair)).toBeGreaterThan(Math.max(utility(totals.maxRate), utility(totals.roundRobin)));
});

it.each([
  ['/weights', { weights: [1, 1], averageRates: [1, 1] }],
  ['/weights', { weights: [0, 0] }],
  ['/weights/1', { weights: [1, -1] }],
  ['/averageRates', { averageRates: [1] }],
  ['/forgetting', { averageRates: [1, 1], forgetting: 1 }],
])('refuses a wrong %s', (pointer, options) => {
  expect(refusal(() => sumRateUsers('zf', rayleigh([2, 1, 2], 1), { snrDb: 10, ...options })).pointer).toBe(pointer);
});
