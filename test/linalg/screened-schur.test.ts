import { expect, it } from 'vitest';
import { allocate, heap, scoped } from '../../src/kernels/arena.js';
import { simd } from '../../src/kernels/simd.js';
import { Matrix, quaternion } from '../../src/linalg/matrix.js';
import { dotRows } from '../../src/linalg/products.js';
import { RowSchur } from '../../src/linalg/row-schur.js';
import { ScreenedSchur } from '../../src/linalg/screened-schur.js';
import { greedy } from '../../src/search/greedy.js';
import { expectNear } from '../support/assertions.js';
import { lineOfSight, pickUsers, range, rayleigh, scaled, withGains } from '../support/reference.js';

const load = ({ shape, data }) => Matrix.from(data, shape.at(-1), quaternion);

it('takes dot products in single precision, at odd sizes too', () => {
  for (const [rows, columns] of [
    [1, 1],
    [2, 3],
    [5, 8],
    [7, 17],
  ]) {
    const matrix = load(rayleigh([rows, 2, columns], rows));
    const [exact, rounded] = [Matrix.zeros(rows + 1, 1, quaternion), Matrix.zeros(rows + 1, 1, quaternion)];
    const singles = allocate(2 * rows * columns);
    simd.narrow(singles, matrix.at, matrix.stride, rows, matrix.length, 0.5);
    simd.dotQuaternionSingles(singles, rows, singles, columns, rounded.at, 12);
    dotRows(matrix, matrix.row(0), exact, 3);
    const read = ({ at }) => [...heap.slice(at, at + 4 * (rows + 1))];
    expectNear(read(rounded), read(exact), 1e-6);
  }
});

const shape = [65, 2, 33];

/** Each user again, differing by less than single precision can see. */
function nearCopies(seed, copies) {
  const { data } = pickUsers(
    rayleigh(shape, seed),
    range(65).map((user) => Math.floor(user / copies)),
  );
  const noise = rayleigh(shape, seed + 100).data;
  return { shape, data: data.map((value, i) => value + 1e-8 * noise[i]) };
}

it.each([
  ['Rayleigh users', (seed) => rayleigh(shape, seed)],
  [
    'users 120 dB apart, some of them zero',
    (seed) =>
      withGains(
        rayleigh(shape, seed),
        range(65).map((user) => (user % 9 ? 10 ** (-user / 10) : 0)),
      ),
  ],
  ['a scale beyond the singles', (seed) => scaled(rayleigh(shape, seed), seed % 2 ? 1e-42 : 1e42)],
  ['pairs of near copies', (seed) => nearCopies(seed, 2)],
  ['near copies of too few users', (seed) => nearCopies(seed, 6)],
  ['line-of-sight users that tie', (seed) => scaled(lineOfSight(shape), 1 + seed)],
  ['no channel at all', (seed) => scaled(rayleigh(shape, seed), 0)],
])('chooses what double precision chooses, among %s', (_, draw) => {
  for (const seed of range(20)) {
    scoped(() => {
      const rows = load(draw(seed));
      expect(greedy(new ScreenedSchur(rows, 33), 33)).toEqual(greedy(new RowSchur(rows, 33, 'trace'), 33));
    });
  }
});
