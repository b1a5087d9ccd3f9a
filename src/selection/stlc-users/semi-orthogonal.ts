import { heap } from '../../kernels/arena.js';
import { complex, Matrix } from '../../linalg/matrix.js';
import { dotRows, rowPower, scaleRow, subtractProducts } from '../../linalg/products.js';
import { dependence } from '../../linalg/row-basis.js';
import { RowSchur } from '../../linalg/row-schur.js';
import { type Growth, greedy } from '../../search/greedy.js';

// Kim's (2022) Algorithms 1 to 3 as printed, with their full projection matrices: they are the baselines for cost.

/** Complex rows, two to a user, from the quaternion rows: H̃ = [H, Qᵀ·H*] if `lifted`, else H. */
function complexRows(users: Matrix, lifted: boolean): Matrix {
  const tx = users.columns;
  const rows = Matrix.uninitialised(2 * users.rows, lifted ? 2 * tx : tx, complex);
  const put = (row: number, column: number, re: number, im: number): void => {
    heap[rows.address(row, column)] = re;
    heap[rows.address(row, column) + 1] = im;
  };
  for (let user = 0; user < users.rows; user++) {
    for (let antenna = 0; antenna < tx; antenna++) {
      const [w, x, y, z] = heap.subarray(users.address(user, antenna), users.address(user, antenna + 1));
      put(2 * user, antenna, w, x);
      put(2 * user + 1, antenna, -y, z);
      if (!lifted) continue;
      put(2 * user, tx + antenna, -y, -z);
      put(2 * user + 1, tx + antenna, -w, x);
    }
  }
  return rows;
}

/** Costs each user by minus the power of its rows F = H·(I − T), where T projects onto the chosen users' rows. */
class ProjectedUsers implements Growth {
  readonly size: number;
  private readonly rows: Matrix;
  /** Whether I − T is built again for every candidate, as in Algorithms 1 and 2. */
  private readonly rebuilds: boolean;
  /** Ψ, orthonormal; `rank` of its rows are in use. */
  private readonly span: Matrix;
  private rank: number = 0;
  private readonly complement: Matrix;
  /** Each user's F, from when it was last costed. */
  private readonly residuals: Matrix;
  private readonly overlap: Matrix = Matrix.uninitialised(1, 1, complex);
  private readonly taken: Set<number> = new Set();

  constructor(rows: Matrix, count: number, rebuilds: boolean) {
    this.size = rows.rows / 2;
    this.rows = rows;
    this.rebuilds = rebuilds;
    this.span = Matrix.uninitialised(2 * count, rows.columns, complex);
    this.complement = Matrix.uninitialised(rows.columns, rows.columns, complex);
    this.residuals = Matrix.uninitialised(rows.rows, rows.columns, complex);
    this.project(0);
  }

  /** Brings I − T up to date, given that it holds the span's rows before `first`. */
  private project(first: number): void {
    const { complement, span } = this;
    if (first === 0) {
      complement.clear();
      for (let i = 0; i < complement.rows; i++) complement.setReal(i, i, 1);
    }
    for (let i = first; i < this.rank; i++) subtractProducts(complement, span.row(i), span.row(i), 1, true);
  }

  private ownPower(user: number): number {
    return rowPower(this.rows, 2 * user) + rowPower(this.rows, 2 * user + 1);
  }

  cost(user: number): number {
    if (this.taken.has(user)) return Infinity;
    if (this.rebuilds) this.project(0);
    let power = 0;
    for (const row of [2 * user, 2 * user + 1]) {
      this.residuals.row(row).clear();
      subtractProducts(this.residuals.row(row), this.rows.row(row), this.complement, -1);
      power += rowPower(this.residuals, row);
    }
    return this.rank < this.rows.columns && power > dependence * this.ownPower(user) ? -power : Infinity;
  }

  /** Θᴴ·(Θ·Θᴴ)⁻¹·Θ is formed by orthonormalising Θ's two rows, which also copes with a Θ of rank one. */
  take(user: number): void {
    const { span, overlap } = this;
    const first = this.rank;
    for (const row of [2 * user, 2 * user + 1]) {
      const direction = span.row(this.rank);
      direction.copyFrom(this.residuals.row(row));
      if (this.rank > first) {
        dotRows(direction, span.row(first), overlap);
        subtractProducts(direction, overlap, span.row(first));
      }
      const power = rowPower(direction, 0);
      if (this.rank === span.columns || !(2 * power > dependence * this.ownPower(user))) continue;
      scaleRow(direction, direction, 1 / Math.sqrt(power));
      this.rank++;
    }
    this.taken.add(user);
    if (!this.rebuilds) this.project(first);
  }
}

/** Algorithm 2 if it `rebuilds` the projector for each candidate, else Algorithm 3. */
export function liftedSus(users: Matrix, count: number, rebuilds: boolean): number[] {
  return greedy(new ProjectedUsers(complexRows(users, true), count, rebuilds), count);
}

/**
 * Algorithm 1, on the plain rows. Once they leave nothing to compare, every user that the line code can still
 * separate ties, and the lowest wins.
 */
export function originalSus(users: Matrix, count: number): { users: number[]; spanExhausted: boolean } {
  const plain = new ProjectedUsers(complexRows(users, false), count, true);
  const lifted = new RowSchur(users, count, 'pivots');
  const costs: number[] = [];
  const chosen = greedy(
    {
      size: plain.size,
      cost: (user: number): number => {
        if (lifted.cost(user) === Infinity) return Infinity;
        costs[user] = Math.min(plain.cost(user), 0);
        return costs[user];
      },
      take: (user: number): void => {
        plain.take(user);
        lifted.take(user);
      },
    },
    count,
  );
  return { users: chosen, spanExhausted: chosen.some((user) => costs[user] === 0) };
}
