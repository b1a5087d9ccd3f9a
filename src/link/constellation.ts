import { invalidField } from '../core/errors.js';
import type { Random } from '../core/random.js';
import { type DoubleTensor, zeroTensor } from '../core/tensor.js';
import { type Modulation, modulations } from './modulation-names.js';

/** Gray-coded points of mean energy 1. A label is a symbol's bits as an integer, first bit highest. */
export interface Constellation {
  readonly order: number;
  readonly bitsPerSymbol: number;
  /** Re and im of each label's point. */
  readonly points: Float64Array;
  /** The label of the nearest point. */
  nearest(re: number, im: number): number;
}

function gray(position: number): number {
  return position ^ (position >> 1);
}

/** Position k lies at the angle 2πk / order. */
function phaseShiftKeying(order: number): Constellation {
  const step = (2 * Math.PI) / order;
  const points = new Float64Array(2 * order);
  for (let k = 0; k < order; k++) points.set([Math.cos(k * step), Math.sin(k * step)], 2 * gray(k));
  const nearest = (re: number, im: number): number => gray(Math.round(Math.atan2(im, re) / step) & (order - 1));
  return { order, bitsPerSymbol: Math.log2(order), points, nearest };
}

/** The first bits pick the column, left to right, and the rest the row, top to bottom. An odd bit count is a rectangle. */
function quadratureAmplitude(order: number): Constellation {
  const bitsPerSymbol = Math.log2(order);
  const rowBits = bitsPerSymbol >> 1;
  const rows = 1 << rowBits;
  const columns = order / rows;
  const spacing = Math.sqrt(12 / (columns ** 2 + rows ** 2 - 2));
  const label = (column: number, row: number): number => (gray(column) << rowBits) | gray(row);
  const points = new Float64Array(2 * order);
  for (let column = 0; column < columns; column++) {
    for (let row = 0; row < rows; row++) {
      points.set([(column - (columns - 1) / 2) * spacing, ((rows - 1) / 2 - row) * spacing], 2 * label(column, row));
    }
  }
  const cell = (value: number, cells: number): number =>
    Math.max(0, Math.min(cells - 1, Math.floor(value / spacing + cells / 2)));
  return { order, bitsPerSymbol, points, nearest: (re, im) => label(cell(re, columns), cell(-im, rows)) };
}

/** QPSK is 4-QAM, with its points on the diagonals. */
export function constellation(modulation: Modulation): Constellation {
  if (!modulations.includes(modulation)) {
    throw invalidField('modulation', `modulation must be one of ${modulations.join(', ')}`);
  }
  if (modulation === 'bpsk') return phaseShiftKeying(2);
  if (modulation === 'qpsk') return quadratureAmplitude(4);
  const order = Number.parseInt(modulation, 10);
  return modulation.endsWith('psk') ? phaseShiftKeying(order) : quadratureAmplitude(order);
}

/** `count` labels, each uniform on 0 … order − 1. */
export function randomLabels(order: number, count: number, random: Random): number[] {
  const labels: number[] = [];
  for (let i = 0; i < count; i++) labels.push(random.below(order));
  return labels;
}

/** The labels' points, as [stream, slot]. */
export function modulate({ points }: Constellation, labels: ArrayLike<number>, streams: number): DoubleTensor {
  const symbols = zeroTensor([streams, labels.length / streams]);
  for (let i = 0; i < labels.length; i++) {
    symbols.data[2 * i] = points[2 * labels[i]];
    symbols.data[2 * i + 1] = points[2 * labels[i] + 1];
  }
  return symbols;
}

/** The Hamming distance between two labels. */
export function bitErrors(sent: number, detected: number): number {
  let count = 0;
  for (let wrong = sent ^ detected; wrong !== 0; wrong &= wrong - 1) count++;
  return count;
}
