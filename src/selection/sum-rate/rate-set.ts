import { allocate, heap } from '../../kernels/arena.js';
import { eigenvaluesInto } from '../../linalg/hermitian-eigen.js';
import { complex, Matrix } from '../../linalg/matrix.js';
import { addEntryPowers, multiplyAdjoint, subtractProducts } from '../../linalg/products.js';
import { RowSweep } from '../../linalg/row-sweep.js';
import { addOuter, readBlock } from '../../linalg/small-blocks.js';
import { count } from '../../linalg/tally.js';
import { waterFill } from '../../precoding/power.js';

export const nobody = -1;

/** What all subbands share. */
export interface RateProblem {
  rx: number;
  /** The most users to serve. */
  slots: number;
  /** Whether a user combines its antennas (BD), or each antenna is a stream (ZF). */
  combines: boolean;
  snr: number;
  weights: readonly number[];
}

/**
 * The users served in one subband, and their weighted, water-filled sum rate with one more.
 * A stream's gain is 1/V_ii for ZF, and for BD a reciprocal eigenvalue of the user's block of V = (H·Hᴴ)⁻¹.
 */
export class RateSet {
  private readonly problem: RateProblem;
  private readonly rows: Matrix;
  private readonly sweep: RowSweep;
  /** [row, rx]: each user's Schur complement S, a block for each user. */
  private readonly schurBlocks: Matrix;
  private readonly conjugates: Matrix;
  /** A candidate's [S, Λ, I], which elimination turns into the rows z of V' = V + Σ zᴴ·z/s. */
  private readonly candidate: Matrix;
  private readonly diagonal: number;
  private readonly block: Float64Array;
  private readonly gains: Float64Array;
  private readonly streamWeights: Float64Array;
  private readonly powers: Float64Array;

  constructor(rows: Matrix, problem: RateProblem) {
    const { rx, slots } = problem;
    const streams = (slots + 1) * rx;
    this.problem = problem;
    this.rows = rows;
    this.sweep = new RowSweep(rows, slots * rx);
    this.schurBlocks = Matrix.uninitialised(rows.rows, rx, complex);
    this.conjugates = Matrix.uninitialised(1, rows.rows, complex);
    this.candidate = Matrix.uninitialised(rx, rx + streams, complex);
    this.diagonal = allocate(streams);
    this.block = new Float64Array(2 * rx * rx);
    this.gains = new Float64Array(streams);
    this.streamWeights = new Float64Array(streams);
    this.powers = new Float64Array(streams);
  }

  userIn(slot: number): number {
    const row = this.sweep.members[slot * this.problem.rx];
    return row < 0 ? nobody : row / this.problem.rx;
  }

  clear(): void {
    const { rx } = this.problem;
    this.sweep.clear();
    for (let first = 0; rx > 1 && first < this.rows.rows; first += rx) {
      const own = this.rows.block(first, 0, rx, this.rows.columns);
      multiplyAdjoint(own, own, this.schurBlocks.block(first, 0, rx, rx));
    }
  }

  copyFrom(other: RateSet): void {
    this.sweep.copyFrom(other.sweep);
    if (this.problem.rx > 1) this.schurBlocks.copyFrom(other.schurBlocks);
  }

  /** S −= factor · c·cᴴ for every user, with c its part of the column. For one antenna, the sweep keeps S. */
  private updateBlocks(column: Matrix, factor: number): void {
    const { rx } = this.problem;
    if (rx === 1) return;
    this.conjugates.copyAdjointFrom(column);
    for (let first = 0; first < column.rows; first += rx) {
      subtractProducts(
        this.schurBlocks.block(first, 0, rx, rx),
        column.block(first, 0, rx, 1),
        this.conjugates.block(0, first, 1, rx),
        factor,
      );
    }
  }

  /** False, leaving the set unusable, if the user cannot be separated from the others. */
  add(slot: number, user: number): boolean {
    const {
      sweep,
      problem: { rx },
    } = this;
    for (let i = 0; i < rx; i++) {
      const residual = sweep.residualPower(user * rx + i);
      if (!sweep.separable(user * rx + i, residual)) return false;
      sweep.add(slot * rx + i, user * rx + i);
      this.updateBlocks(sweep.overlaps, residual);
    }
    return true;
  }

  remove(slot: number): void {
    const {
      sweep,
      problem: { rx },
    } = this;
    for (let i = slot * rx; i < (slot + 1) * rx; i++) {
      this.updateBlocks(sweep.mix.column(i), -1 / sweep.inverse.real(i, i));
      sweep.remove(i);
    }
  }

  /** Fills in `candidate`, whose diagonal then holds the pivots s; false if the user cannot be separated. */
  private eliminate(user: number): boolean {
    const {
      candidate,
      sweep,
      problem: { rx },
    } = this;
    const taken = sweep.mix.columns;
    if (!sweep.separable(user * rx, sweep.residualPower(user * rx))) return false;
    if (rx > 1) candidate.copyFrom(this.schurBlocks.block(user * rx, 0, rx, rx));
    else candidate.setReal(0, 0, sweep.residualPower(user));
    candidate.block(0, rx, rx, taken).copyFrom(sweep.mix.block(user * rx, 0, rx, taken));
    candidate.block(0, rx + taken, rx, rx).clear();
    for (let i = 0; i < rx; i++) candidate.setReal(i, rx + taken + i, 1);
    for (let i = 0; i + 1 < rx; i++) {
      const below = candidate.block(i + 1, 0, rx - 1 - i, candidate.columns);
      subtractProducts(below, below.column(i), candidate.row(i), 1 / candidate.real(i, i));
      if (!sweep.separable(user * rx + i + 1, candidate.real(i + 1, i + 1))) return false;
    }
    return true;
  }

  /** The weighted sum rate if `user` joined, or as it is for `nobody`; −Infinity if the user cannot join. */
  rateWith(user: number): number {
    const { candidate, diagonal, block, gains } = this;
    const { rx, slots, combines, snr, weights } = this.problem;
    const { inverse } = this.sweep;
    if (user !== nobody && !this.eliminate(user)) return -Infinity;
    const updates = user === nobody ? 0 : rx;
    if (!combines) {
      for (let i = 0; i < gains.length; i++) heap[diagonal + i] = i < inverse.rows ? inverse.real(i, i) : 0;
      for (let i = 0; i < updates; i++)
        addEntryPowers(diagonal, candidate.block(i, rx, 1, gains.length), 1 / candidate.real(i, i));
    }
    let streams = 0;
    for (let slot = 0; slot <= slots; slot++) {
      const owner = slot < slots ? this.userIn(slot) : user;
      if (owner === nobody) continue;
      if (combines) {
        if (slot < slots) readBlock(inverse, slot * rx, rx, block);
        else block.fill(0);
        for (let i = 0; i < updates; i++)
          addOuter(block, rx, candidate.address(i, rx + slot * rx), 1 / candidate.real(i, i));
        eigenvaluesInto(block, rx, gains, streams);
      }
      for (let i = 0; i < rx; i++, streams++) {
        gains[streams] = snr / (combines ? gains[streams] : heap[diagonal + slot * rx + i]);
        this.streamWeights[streams] = weights[owner];
      }
    }
    count(streams, 0);
    return waterFill(gains, this.streamWeights, streams, this.powers);
  }
}
