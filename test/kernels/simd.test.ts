import { describe, expect, it } from 'vitest';
import { allocate, arenaBytes, heap, scoped } from '../../src/kernels/arena.js';
import { complex, Matrix, quaternion } from '../../src/linalg/matrix.js';
import { addEntryPowers, dotRows, rowPowers, scaleRow, subtractProducts } from '../../src/linalg/products.js';
import { resetTally, tally } from '../../src/linalg/tally.js';
import { expectNear, refusal } from '../support/assertions.js';
import { range, rayleigh, sum } from '../support/reference.js';

// Hamilton's product; a complex number is a quaternion without j and k.
function product([a, b, c = 0, d = 0], right) {
  const [w, x, y = 0, z = 0] = right;
  const parts = [
    a * w - b * x - c * y - d * z,
    a * x + b * w + c * z - d * y,
    a * y - b * z + c * w + d * x,
    a * z + b * y - c * x + d * w,
  ];
  return parts.slice(0, right.length);
}
const conjugate = (entry) => entry.map((part, i) => (i === 0 ? part : -part));
const times = (entry, factor) => entry.map((part) => factor * part);
const total = (entries) => entries[0].map((_, part) => sum(entries.map((entry) => entry[part])));
const power = (entries) => sum(entries.flat().map((part) => part * part));
const read = (matrix) =>
  range(matrix.rows).map((i) =>
    range(matrix.columns).map((j) => [...heap.slice(matrix.address(i, j), matrix.address(i, j + 1))]),
  );

let seed = 0;
/** A view inside a wider matrix, so that strides matter and a stray write shows. */
function random(rows, columns, width) {
  const whole = Matrix.from(rayleigh([rows, columns + 2, width / 2], seed++).data, columns + 2, width);
  return { whole, view: whole.block(0, 1, rows, columns) };
}
const margins = ({ whole }) => [read(whole.column(0)), read(whole.column(whole.columns - 1))];

const sizes = [1, 2, 3, 4, 5, 9].flatMap((rows) => [1, 2, 3, 7, 8, 17].map((columns) => [rows, columns]));

describe.each([
  ['complex', complex],
  ['quaternion', quaternion],
])('%s kernels', (_, width) => {
  it('take the dot product of each row with a pivot', () => {
    for (const [rows, columns] of sizes) {
      const [matrix, pivot, out] = [random(rows, columns, width), random(1, columns, width), random(rows, 1, width)];
      const before = margins(out);
      dotRows(matrix.view, pivot.view, out.view, 0.5);
      const [p] = read(pivot.view);
      const expected = read(matrix.view).map((row) =>
        times(total(row.map((entry, j) => product(entry, conjugate(p[j])))), 0.5),
      );
      expectNear(read(out.view), expected, 1e-14);
      expect(margins(out)).toEqual(before);
    }
  });

  it.each([false, true])('subtract an outer product and a combination of rows (conjugate: %s)', (conjugated) => {
    for (const [rows, columns] of sizes) {
      const [many, one, column] = [random(rows, columns, width), random(1, columns, width), random(rows, 1, width)];
      const coefficients = read(column.view).map(([entry]) => times(conjugated ? conjugate(entry) : entry, -0.7));
      const before = [margins(many), margins(one)];
      const [single] = read(one.view);
      const updated = read(many.view).map((row, i) =>
        row.map((entry, j) => total([entry, product(coefficients[i], single[j])])),
      );
      subtractProducts(many.view, column.view, one.view, 0.7, conjugated);
      expectNear(read(many.view), updated, 1e-14);
      subtractProducts(one.view, column.view, many.view, 0.7, conjugated);
      expectNear(
        read(one.view),
        single.map((entry, j) => total([entry, ...updated.map((row, i) => product(coefficients[i], row[j]))])),
        1e-14,
      );
      expect([margins(many), margins(one)]).toEqual(before);
    }
  });

  it('sum powers, scale, transpose, copy and clear', () => {
    for (const [rows, columns] of sizes) {
      const matrix = random(rows, columns, width);
      const { view } = matrix;
      const [entries, before] = [read(view), margins(matrix)];
      const powers = allocate(rows);
      rowPowers(view, powers);
      addEntryPowers(powers, view.column(0), 3);
      expectNear(
        [...heap.slice(powers, powers + rows)],
        entries.map((row) => power(row) + 3 * power([row[0]])),
        1e-14,
      );
      expect(read(view.adjoint())).toEqual(range(columns).map((j) => entries.map((row) => conjugate(row[j]))));
      expect(read(view.pickRows([rows - 1, 0]))).toEqual([entries.at(-1), entries[0]]);
      scaleRow(view.row(0), view.row(0), 3);
      expect(read(view)[0]).toEqual(entries[0].map((entry) => times(entry, 3)));
      view.clear();
      expect(power(read(view).flat())).toBe(0);
      expect(margins(matrix)).toEqual(before);
    }
  });

  it('load singles as the doubles that they equal', () => {
    for (const [rows, columns] of sizes) {
      const singles = Float32Array.from(rayleigh([rows, columns, width / 2], seed++).data);
      expect(read(Matrix.from(singles, columns, width))).toEqual(
        read(Matrix.from(Float64Array.from(singles), columns, width)),
      );
    }
  });

  it('count width² multiplications for each product of entries', () => {
    const count = (columns) => {
      const [matrix, out] = [random(5, columns, width).view, random(5, 1, width).view];
      resetTally();
      dotRows(matrix, matrix.row(0), out);
      return tally.multiplications;
    };
    expect(count(11) - count(10)).toBe(5 * width * width);
  });
});

it('packs two complex rows as h₁ − h₂*·j', () => {
  expect(read(Matrix.from(Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8), 2, quaternion))).toEqual([
    [
      [1, 2, -5, 6],
      [3, 4, -7, 8],
    ],
  ]);
});

describe('the arena', () => {
  it('reuses its memory, even after an error', () => {
    scoped(() => allocate(1e6));
    const grown = arenaBytes();
    for (let i = 0; i < 20; i++) expect(() => scoped(() => [allocate(1e6), allocate(2 ** 30)])).toThrow();
    expect(arenaBytes()).toBe(grown);
  });

  it('refuses more than it can address', () => {
    expect(refusal(() => allocate(2 ** 28)).code).toBe('work_limit');
  });
});
