import { expect, it } from 'vitest';
import { range } from '../../src/core/numbers.js';
import { Random } from '../../src/core/random.js';
import { drawChannel } from '../../src/link/index.js';

/** The mean of a[i] · conj(b[j]) over many draws. */
function moment(model, pick) {
  const total = [0, 0];
  for (let seed = 0; seed < 8000; seed++) {
    const [a, i, b, j] = pick(drawChannel(model, new Random(seed)));
    total[0] += a.data[2 * i] * b.data[2 * j] + a.data[2 * i + 1] * b.data[2 * j + 1];
    total[1] += a.data[2 * i + 1] * b.data[2 * j] - a.data[2 * i] * b.data[2 * j + 1];
  }
  return total.map((value) => value / 8000);
}

const covariance = (model, i, j) => moment(model, ({ truth }) => [truth, i, truth, j]);

it('correlates antennas as the Kronecker product does, and users not at all', () => {
  const model = { userCount: 2, rxAntennas: 2, txAntennas: 3, txCorrelation: 0.8, rxCorrelation: 0.5 };
  const expected = [1, 0.8, 0.64, 0.5, 0.4, 0.32, 0];
  for (const [entry, value] of expected.entries()) expect(covariance(model, 0, entry)[0]).toBeCloseTo(value, 1);
  expect(covariance(model, 5, 5)[0]).toBeCloseTo(1, 1);
  expect(covariance(model, 5, 6)[0]).toBeCloseTo(0, 1);
});

it('correlates subbands as the transform of the delay profile', () => {
  const model = { userCount: 1, rxAntennas: 1, txAntennas: 1, subbands: 4, taps: 2 };
  // (1 + exp(2πj·f/4)) / 2
  for (const [subband, [re, im]] of [
    [1, 0],
    [0.5, 0.5],
    [0, 0],
  ].entries()) {
    const measured = covariance(model, 0, subband);
    expect(measured[0]).toBeCloseTo(re, 1);
    expect(measured[1]).toBeCloseTo(im, 1);
  }
});

it('adds an independent error to the estimate and leaves the truth alone', () => {
  const exact = { userCount: 1, rxAntennas: 1, txAntennas: 1, variance: 0.25 };
  const model = { ...exact, csiErrorVariance: 0.5 };
  expect(moment(model, ({ estimate }) => [estimate, 0, estimate, 0])[0]).toBeCloseTo(0.75, 1);
  expect(moment(model, ({ truth, estimate }) => [truth, 0, estimate, 0])[0]).toBeCloseTo(0.25, 1);
  expect(drawChannel(model, new Random(1)).truth).toEqual(drawChannel(exact, new Random(1)).truth);
});

it('draws the same distinct users from every subband of a recorded channel', () => {
  const recorded = {
    shape: [2, 5, 1, 1],
    data: Float64Array.from(range(10).flatMap((i) => [i % 5, Math.floor(i / 5)])),
  };
  const seen = new Set();
  for (let seed = 0; seed < 200; seed++) {
    const [a, , b, , ...second] = drawChannel(
      { userCount: 2, rxAntennas: 1, txAntennas: 1, recorded },
      new Random(seed),
    ).truth.data;
    expect(second).toEqual([a, 1, b, 1]);
    seen.add(`${a}${b}`);
  }
  expect(seen.size).toBe(5 * 4);
});
