import { heap } from '../kernels/arena.js';
import { Matrix, type Width } from './matrix.js';
import { dotRows, rowPower, scaleRow, subtractProducts } from './products.js';
import { count } from './tally.js';

/** A row depends on others when its residual power is under this share of its own. */
export const dependence = 1e-10;

/** Orthogonalise once more when less than this share of a row's power is left; twice is enough. */
const cancellation = 0.25;

/**
 * The factorisation H = L·Q by Gram-Schmidt, one row at a time. With a ridge ρ the rows are those of [H, √ρ·I],
 * so that L·Lᴴ = H·Hᴴ + ρI.
 */
export class RowBasis {
  /** How many rows have been appended. Lowering it drops the last ones. */
  size: number = 0;
  private readonly columns: number;
  private readonly ridge: number;
  private readonly orthonormal: Matrix;
  /** Below the diagonal, the conjugates of L; on it, the reciprocals. The extra row is scratch. */
  private readonly lower: Matrix;

  constructor(capacity: number, columns: number, width: Width, ridge: number) {
    this.columns = columns;
    this.ridge = ridge;
    this.orthonormal =
      ridge > 0 ? Matrix.zeros(capacity, columns + capacity, width) : Matrix.uninitialised(capacity, columns, width);
    this.lower = Matrix.uninitialised(capacity + 1, capacity, width);
  }

  /** The newest row of Q, without the ridge's columns. */
  get newest(): Matrix {
    return this.orthonormal.block(this.size - 1, 0, 1, this.columns);
  }

  /** One over the length of the newest row's residual. */
  get newestScale(): number {
    return this.lower.real(this.size - 1, this.size - 1);
  }

  /** Appends a row and returns the share of its power that lies outside the earlier rows' span. */
  append(row: Matrix): number {
    const index = this.size++;
    const used = this.ridge > 0 ? this.columns + this.size : this.columns;
    const residual = this.orthonormal.block(index, 0, 1, used);
    if (this.ridge > 0) {
      residual.clear();
      residual.setReal(0, used - 1, Math.sqrt(this.ridge));
    }
    residual.copyFrom(row);
    const ownPower = rowPower(residual, 0);
    let power = ownPower;
    if (index > 0) {
      const overlaps = this.lower.block(index, 0, 1, index);
      power = this.orthogonalise(residual, overlaps);
      if (power < cancellation * ownPower) {
        const corrections = this.lower.block(this.lower.rows - 1, 0, 1, index);
        power = this.orthogonalise(residual, corrections);
        for (let i = 0; i < overlaps.length; i++) heap[overlaps.at + i] += heap[corrections.at + i];
        count(0, overlaps.length);
      }
    }
    const scale = power > 0 ? 1 / Math.sqrt(power) : 0;
    count(4, 0);
    scaleRow(residual, residual, scale);
    this.lower.setReal(index, index, scale);
    return power > 0 ? power / ownPower : 0;
  }

  private orthogonalise(residual: Matrix, overlaps: Matrix): number {
    const earlier = this.orthonormal.block(0, 0, overlaps.columns, residual.columns);
    dotRows(earlier, residual, overlaps);
    subtractProducts(residual, overlaps, earlier, 1, true);
    return rowPower(residual, 0);
  }

  /**
   * Overwrites Q with D = L⁻ᴴ·Q = V·[H, √ρ·I], where V = (H·Hᴴ + ρI)⁻¹, and returns it.
   * Then D·Dᴴ = V, and the adjoint of D's first columns is the ZF or MMSE precoder.
   */
  intoDualRows(): Matrix {
    const dual = this.orthonormal.top(this.size);
    this.solveAdjoint(dual);
    return dual;
  }

  /** Overwrites B with L⁻ᴴ·B, for as much of L as B has rows. */
  solveAdjoint(rows: Matrix): void {
    for (let i = rows.rows - 1; i >= 0; i--) {
      const row = rows.row(i);
      const later = rows.rows - 1 - i;
      subtractProducts(row, this.lower.block(i + 1, i, later, 1), rows.block(i + 1, 0, later, rows.columns));
      scaleRow(row, row, this.lower.real(i, i));
    }
  }

  /** Q·hᴴ, as a column, for a row h without the ridge's columns. */
  overlapsOf(row: Matrix, out: Matrix): void {
    dotRows(this.orthonormal.block(0, 0, out.rows, this.columns), row, out);
  }
}
