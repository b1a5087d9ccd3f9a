import { Matrix } from './matrix.js';
import { dotRows, entryPower, multiplyAdjoint, rowPower } from './products.js';
import { dependence, RowBasis } from './row-basis.js';

export interface DualRows {
  /** V·[H, √ρ·I] with V = (H·Hᴴ + ρI)⁻¹; row i has power V_ii. */
  dual: Matrix;
  /** The first row that is zero or depends on those before it, or −1. */
  firstDependent: number;
}

/**
 * Factors the rows by orthogonalising.
 * @param begun a basis that already holds the first of these rows, which this uses up
 */
export function dualRows(rows: Matrix, ridge: number = 0, begun?: RowBasis): DualRows {
  const basis = begun ?? new RowBasis(rows.rows, rows.columns, rows.width, ridge);
  let firstDependent = -1;
  for (let i = basis.size; i < rows.rows; i++) {
    if (basis.append(rows.row(i)) < dependence && firstDependent < 0) firstDependent = i;
  }
  return { dual: basis.intoDualRows(), firstDependent };
}

/** The sum of all |entry|². For dual rows, that is tr V. */
export function totalPower(matrix: Matrix): number {
  let total = 0;
  for (let i = 0; i < matrix.rows; i++) total += rowPower(matrix, i);
  return total;
}

/** rows · rowsᴴ. For dual rows, that is V. */
export function gram(rows: Matrix): Matrix {
  const product = Matrix.uninitialised(rows.rows, rows.rows, rows.width);
  multiplyAdjoint(rows, rows, product);
  return product;
}

/** The earlier rows that make up the first dependent row, then that row. */
export function dependentGroup(rows: Matrix, firstDependent: number): number[] {
  const group: number[] = [];
  const mix = Matrix.uninitialised(firstDependent, 1, rows.width);
  dotRows(dualRows(rows.top(firstDependent)).dual, rows.row(firstDependent), mix);
  const negligible = dependence * rowPower(rows, firstDependent);
  for (let i = 0; i < firstDependent; i++) if (entryPower(mix, i, 0) * rowPower(rows, i) > negligible) group.push(i);
  return [...group, firstDependent];
}
