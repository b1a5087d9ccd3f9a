import { heap } from '../kernels/arena.js';
import type { Matrix } from './matrix.js';
import { count } from './tally.js';

// One user's rx × rx part of a complex Hermitian matrix, row-major with re and im interleaved.

/** Copies the diagonal block that starts at (first, first). */
export function readBlock(matrix: Matrix, first: number, size: number, block: Float64Array): void {
  for (let row = 0; row < size; row++) {
    const from = matrix.address(first + row, first);
    for (let i = 0; i < 2 * size; i++) block[2 * size * row + i] = heap[from + i];
  }
}

/** block += weight · zᴴ·z, where z is the `size` entries from the address `at`. */
export function addOuter(block: Float64Array, size: number, at: number, weight: number): void {
  for (let row = 0; row < size; row++) {
    const re = weight * heap[at + 2 * row];
    const im = weight * heap[at + 2 * row + 1];
    for (let column = 0, to = 2 * size * row; column < size; column++, to += 2) {
      block[to] += re * heap[at + 2 * column] + im * heap[at + 2 * column + 1];
      block[to + 1] += re * heap[at + 2 * column + 1] - im * heap[at + 2 * column];
    }
  }
  count(size * (2 + 4 * size), 4 * size * size);
}

/** tr(block⁻¹) for a positive definite block, by Gauss-Jordan elimination in place. */
export function invertedTrace(block: Float64Array, size: number): number {
  for (let k = 0; k < size; k++) {
    const pivotRow = 2 * size * k;
    const scale = 1 / block[pivotRow + 2 * k];
    block[pivotRow + 2 * k] = 1;
    block[pivotRow + 2 * k + 1] = 0;
    for (let i = 0; i < 2 * size; i++) block[pivotRow + i] *= scale;
    for (let row = 0; row < block.length; row += 2 * size) {
      if (row === pivotRow) continue;
      const re = block[row + 2 * k];
      const im = block[row + 2 * k + 1];
      block[row + 2 * k] = block[row + 2 * k + 1] = 0;
      for (let i = 0; i < 2 * size; i += 2) {
        block[row + i] -= re * block[pivotRow + i] - im * block[pivotRow + i + 1];
        block[row + i + 1] -= re * block[pivotRow + i + 1] + im * block[pivotRow + i];
      }
    }
  }
  let trace = 0;
  for (let k = 0; k < size; k++) trace += block[2 * k * (size + 1)];
  count(size * (1 + 2 * size + 4 * size * (size - 1)), size + 4 * size * size * (size - 1));
  return trace;
}
