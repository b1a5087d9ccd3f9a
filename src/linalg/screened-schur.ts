import { allocate, heap } from '../kernels/arena.js';
import { simd } from '../kernels/simd.js';
import { Matrix, quaternion } from './matrix.js';
import { powerAt, scaleRow } from './products.js';
import { RowSchur } from './row-schur.js';
import { count } from './tally.js';

const singleRoundoff = 2 ** -24;
/** Under this share of the strongest row's power, singles underflow, and the error no longer shrinks with the row. */
const faintest = 1e-40;
/** Wider than a tie, and than the rounding in the bounds themselves. */
const margin = 1 + 1e-9;

/** Whether the time saved on these rows outweighs the screen's own. */
export function worthScreening(rows: Matrix, capacity: number): boolean {
  return rows.width === quaternion && rows.columns >= 32 && rows.rows >= 32 && capacity >= 4;
}

/**
 * `RowSchur` on the trace, with its one large product in single precision, at twice the speed.
 * After each step, every row whose error bounds let it be the cheapest is recomputed in double precision.
 * So the cheapest row is the one that `RowSchur` finds, though the other rows' costs are approximate.
 */
export class ScreenedSchur extends RowSchur {
  private readonly singles: number;
  private readonly singlePivot: number;
  /** Address of each row's length, or the floor on it. */
  private readonly lengths: number;
  private readonly longest: number;
  private readonly coordinates: Matrix;
  private screening: boolean = true;

  /** @param rows quaternions */
  constructor(rows: Matrix, capacity: number) {
    super(rows, capacity, 'trace');
    this.singles = allocate((rows.rows * rows.length) / 2);
    this.singlePivot = allocate(rows.length / 2);
    this.lengths = allocate(rows.rows);
    this.coordinates = Matrix.uninitialised(capacity, 1, quaternion);
    let peak = Number.MIN_VALUE;
    for (let j = 0; j < rows.rows; j++) peak = Math.max(peak, this.ownPower(j));
    for (let j = 0; j < rows.rows; j++) heap[this.lengths + j] = Math.sqrt(Math.max(this.ownPower(j), faintest * peak));
    this.longest = Math.sqrt(peak);
    simd.narrow(this.singles, rows.at, rows.stride, rows.rows, rows.length, 1 / this.longest);
    count(rows.rows * (rows.length + 2), 0);
  }

  protected override project(pivot: Matrix, scale: number): void {
    if (!this.screening) {
      super.project(pivot, scale);
      return;
    }
    simd.narrow(this.singlePivot, pivot.at, 0, 1, pivot.length, 1);
    simd.dotQuaternionSingles(
      this.singles,
      this.size,
      this.singlePivot,
      pivot.columns,
      this.overlaps.at,
      scale * this.longest,
    );
    count(4 * this.size * (pivot.length + 1) + pivot.length, 4 * this.size * (pivot.length + 3));
  }

  /** Only the cheapest row is sure to be exact, and so only it may be taken. */
  override take(row: number): void {
    super.take(row);
    if (!this.screening) return;
    const contenders = this.contenders();
    // Ties or near dependence leave the screen little to rule out.
    this.screening = 8 * contenders.length <= this.size;
    if (this.screening) for (const contender of contenders) this.recompute(contender);
    else for (let j = 0; j < this.size; j++) this.recompute(j);
  }

  /**
   * With k rows taken, row j's coordinates are out by at most ε·‖h_j‖, where ε = 2·√k·(columns + 6)·2⁻²⁴.
   * Then s_j is out by 3ε·‖h_j‖² and Λ_j by e = ε·‖h_j‖·√trace, so 1 + ‖Λ_j‖² is within 1 − e and (1 + e)² of itself.
   */
  private contenders(): number[] {
    const { size, lengths } = this;
    const { residualPowers, mixPowers, cost: trace } = this.level;
    const error = 2 * Math.sqrt(this.basis.size) * (this.rows.columns + 6) * singleRoundoff;
    const mixError = error * Math.sqrt(trace);
    let ceiling = Infinity;
    for (let j = 0; j < size; j++) {
      const length = heap[lengths + j];
      const least = heap[residualPowers + j] - 3 * error * length * length;
      const most = (1 + heap[mixPowers + j]) * (1 + mixError * length) * (1 + mixError * length);
      if (least > 0 && most < ceiling * least) ceiling = most / least;
    }
    ceiling = margin * (trace + ceiling) - trace;
    const contenders: number[] = [];
    for (let j = 0; j < size; j++) {
      const length = heap[lengths + j];
      const least = (1 + heap[mixPowers + j]) * (1 - mixError * length);
      if (!(least > ceiling * (heap[residualPowers + j] + 3 * error * length * length))) contenders.push(j);
    }
    count(11 * size, 7 * size);
    return contenders;
  }

  /** s_j = ‖h_j‖² − ‖Q·h_jᴴ‖² and Λ_jᴴ = L⁻ᴴ·Q·h_jᴴ, in double precision. */
  private recompute(row: number): void {
    const { residualPowers, mixPowers, mix } = this.level;
    const coordinates = this.coordinates.top(this.basis.size);
    const own = mix.block(row, 0, 1, this.basis.size);
    this.basis.overlapsOf(this.rows.row(row), coordinates);
    heap[residualPowers + row] = this.ownPower(row) - powerAt(coordinates.at, own.length);
    this.basis.solveAdjoint(coordinates);
    own.copyAdjointFrom(coordinates);
    scaleRow(own, own, -1);
    heap[mixPowers + row] = powerAt(own.at, own.length);
  }
}
