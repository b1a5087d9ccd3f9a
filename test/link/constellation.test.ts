import { describe, expect, it } from 'vitest';
import { range } from '../../src/core/numbers.js';
import { Random } from '../../src/core/random.js';
import { bitErrors, constellation, gaussianTail, modulations } from '../../src/link/index.js';

const distance = (points, label, re, im) => Math.hypot(points[2 * label] - re, points[2 * label + 1] - im);

describe.each(modulations)('%s', (name) => {
  const { order, points, nearest } = constellation(name);
  const labels = range(order);

  it('has mean energy 1', () => {
    expect(points.reduce((total, value) => total + value * value, 0) / order).toBeCloseTo(1, 12);
  });

  it('differs by one bit between nearest neighbours', () => {
    const pairs = labels.flatMap((a) =>
      range(a).map((b) => [a, b, distance(points, a, points[2 * b], points[2 * b + 1])]),
    );
    const least = pairs.reduce((best, pair) => Math.min(best, pair[2]), 9);
    const neighbours = pairs.filter((pair) => pair[2] < least * 1.0001);
    expect(neighbours.length).toBeGreaterThanOrEqual(order - 1);
    expect(new Set(neighbours.map(([a, b]) => (a ^ b).toString(2).replaceAll('0', '')))).toEqual(new Set(['1']));
  });

  it('decides as a search over all points does', () => {
    const { data } = new Random(order).gaussianTensor([300], 2);
    for (let i = 0; i < data.length; i += 2) {
      const distances = labels.map((label) => distance(points, label, data[i], data[i + 1]));
      expect(nearest(data[i], data[i + 1])).toBe(distances.indexOf(Math.min(...distances)));
    }
  });
});

it('numbers 16-QAM down the columns from the top left', () => {
  const grid = [...constellation('16qam').points].map((value) => Math.round(value * Math.sqrt(10)));
  expect(grid.slice(0, 10)).toEqual([-3, 3, -3, 1, -3, -3, -3, -1, -1, 3]);
});

it('counts differing bits', () => {
  expect([bitErrors(0b1011, 0b1011), bitErrors(0b1011, 0b0001), bitErrors(0, 255)]).toEqual([0, 2, 8]);
});

it("gives SciPy's norm.sf", () => {
  expect(gaussianTail(0)).toBeCloseTo(0.5, 14);
  expect(gaussianTail(1)).toBeCloseTo(0.15865525393145707, 14);
  expect(gaussianTail(5) / 2.866515718791933e-7).toBeCloseTo(1, 8);
});
