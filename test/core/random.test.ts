import { expect, it } from 'vitest';
import { Random } from '../../src/index.js';
import { mean, range } from '../support/reference.js';

it('draws circular Gaussians with the variance asked for', () => {
  const { data } = new Random(3).gaussianTensor([40_000], 2);
  const powers = range(40_000).map((i) => data[2 * i] ** 2 + data[2 * i + 1] ** 2);
  expect(mean(powers)).toBeCloseTo(2, 1);
  expect(mean(powers.map((power) => Number(power > 2)))).toBeCloseTo(Math.exp(-1), 1.7);
  expect(mean(range(40_000).map((i) => data[2 * i] * data[2 * i + 1]))).toBeCloseTo(0, 1);
});

it('gives neighbouring seeds unrelated first draws', () => {
  const firsts = range(4000).map((seed) => new Random(seed).uniform() - 0.5);
  expect(mean(firsts)).toBeCloseTo(0, 1.5);
  expect(mean(firsts.slice(1).map((draw, i) => 12 * draw * firsts[i]))).toBeCloseTo(0, 1);
  expect(new Random(2 ** 32).uniform()).not.toBe(new Random(0).uniform());
});
