import { range } from '../core/numbers.js';
import { count } from './tally.js';

// Cyclic Jacobi on small Hermitian matrices: it keeps small eigenvalues accurate, and searches call it per candidate.
// Matrices are row-major with re and im interleaved.

const maxSweeps = 40;
/** An off-diagonal entry is done when |a_pq|² is under this times a_pp·a_qq. */
const negligibleForVectors = 1e-32;
/** The error in an eigenvalue is of second order in a_pq, unless two eigenvalues nearly coincide. */
const negligibleForValues = 1e-26;

/** Multiplies columns p and q by the rotation [c, σ; −σ*, c], in one row. */
function rotatePair(matrix: Float64Array, p: number, q: number, cosine: number, sineRe: number, sineIm: number): void {
  const pRe = matrix[p];
  const pIm = matrix[p + 1];
  const qRe = matrix[q];
  const qIm = matrix[q + 1];
  matrix[p] = cosine * pRe - (qRe * sineRe + qIm * sineIm);
  matrix[p + 1] = cosine * pIm - (qIm * sineRe - qRe * sineIm);
  matrix[q] = cosine * qRe + (pRe * sineRe - pIm * sineIm);
  matrix[q + 1] = cosine * qIm + (pRe * sineIm + pIm * sineRe);
}

/** Zeroes entry (p, q), and says whether there was anything to zero. */
function annihilate(matrix: Float64Array, size: number, p: number, q: number, vectors?: Float64Array): boolean {
  const pp = 2 * (p * size + p);
  const qq = 2 * (q * size + q);
  const pq = 2 * (p * size + q);
  const qp = 2 * (q * size + p);
  const power = matrix[pq] * matrix[pq] + matrix[pq + 1] * matrix[pq + 1];
  count(4, 1);
  if (!(power > (vectors ? negligibleForVectors : negligibleForValues) * Math.abs(matrix[pp] * matrix[qq])))
    return false;
  const halfGap = (matrix[qq] - matrix[pp]) / 2;
  // The tangent of the angle, over |a_pq|.
  const slope = (halfGap < 0 ? -1 : 1) / (Math.abs(halfGap) + Math.sqrt(halfGap * halfGap + power));
  const shift = slope * power;
  const cosine = 1 / Math.sqrt(1 + slope * shift);
  const sineRe = cosine * slope * matrix[pq];
  const sineIm = cosine * slope * matrix[pq + 1];
  matrix[pp] -= shift;
  matrix[qq] += shift;
  matrix[pq] = matrix[pq + 1] = matrix[qp] = matrix[qp + 1] = 0;
  for (let k = 0; k < size; k++) {
    const kp = 2 * (k * size + p);
    const kq = 2 * (k * size + q);
    if (vectors) rotatePair(vectors, kp, kq, cosine, sineRe, sineIm);
    if (k === p || k === q) continue;
    rotatePair(matrix, kp, kq, cosine, sineRe, sineIm);
    matrix[2 * (p * size + k)] = matrix[kp];
    matrix[2 * (p * size + k) + 1] = -matrix[kp + 1];
    matrix[2 * (q * size + k)] = matrix[kq];
    matrix[2 * (q * size + k) + 1] = -matrix[kq + 1];
  }
  const pairs = size - 2 + (vectors ? size : 0);
  count(12 + 12 * pairs, 6 + 8 * pairs);
  return true;
}

function diagonalise(matrix: Float64Array, size: number, vectors?: Float64Array): void {
  for (let sweep = 0, rotated = true; rotated && sweep < maxSweeps; sweep++) {
    rotated = false;
    for (let p = 0; p < size; p++) {
      for (let q = p + 1; q < size; q++) rotated = annihilate(matrix, size, p, q, vectors) || rotated;
    }
  }
}

/** Writes the eigenvalues, ascending, to `out` from `offset` on. Overwrites the matrix. */
export function eigenvaluesInto(matrix: Float64Array, size: number, out: Float64Array, offset: number): void {
  diagonalise(matrix, size);
  for (let i = 0; i < size; i++) {
    const value = matrix[2 * i * (size + 1)];
    let to = offset + i;
    for (; to > offset && out[to - 1] > value; to--) out[to] = out[to - 1];
    out[to] = value;
  }
}

/** Eigenvalues, descending, and unit eigenvectors as columns, each with its first nonzero entry real and positive. */
export function hermitianEigen(matrix: Float64Array, size: number): { values: Float64Array; vectors: Float64Array } {
  const diagonal = matrix.slice();
  const rotation = new Float64Array(2 * size * size);
  for (let i = 0; i < size; i++) rotation[2 * i * (size + 1)] = 1;
  diagonalise(diagonal, size, rotation);
  const eigenvalue = (i: number): number => diagonal[2 * i * (size + 1)];
  const order = range(size).sort((a, b) => eigenvalue(b) - eigenvalue(a));
  const vectors = new Float64Array(2 * size * size);
  order.forEach((from, to) => {
    let lead = 2 * from;
    while (Math.hypot(rotation[lead], rotation[lead + 1]) < 1e-8) lead += 2 * size;
    const length = Math.hypot(rotation[lead], rotation[lead + 1]);
    const phaseRe = rotation[lead] / length;
    const phaseIm = rotation[lead + 1] / length;
    for (let row = 0; row < size; row++) {
      const at = 2 * (row * size + from);
      vectors[2 * (row * size + to)] = rotation[at] * phaseRe + rotation[at + 1] * phaseIm;
      vectors[2 * (row * size + to) + 1] = rotation[at + 1] * phaseRe - rotation[at] * phaseIm;
    }
  });
  return { values: Float64Array.from(order, eigenvalue), vectors };
}
