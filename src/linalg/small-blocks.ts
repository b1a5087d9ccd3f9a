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
