import { EigenvalueDecomposition, Matrix } from 'ml-matrix';

const order = 96;
let quadrature: { nodes: number[]; weights: number[] } | undefined;

/** Gauss-Hermite nodes and weights for a standard normal, from the Jacobi matrix (Golub and Welsch 1969). */
function normalQuadrature(): { nodes: number[]; weights: number[] } {
  const jacobi = Matrix.zeros(order, order);
  for (let i = 1; i < order; i++) jacobi.set(i, i - 1, Math.sqrt(i)).set(i - 1, i, Math.sqrt(i));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(jacobi, { assumeSymmetric: true });
  return { nodes: realEigenvalues, weights: eigenvectorMatrix.getRow(0).map((entry) => entry * entry) };
}

/** The mutual information of QPSK in AWGN, in bits: 2 − 2·E[log₂(1 + exp(−2·snr − 2·√snr·z))], z ~ N(0, 1). */
export function qpskMutualInformation(snr: number): number {
  // The difference below would be all rounding here, and the first-order term is exact to 1e-8.
  if (snr < 1e-8) return snr / Math.LN2;
  if (snr > 1e3) return 2;
  quadrature ??= normalQuadrature();
  const { nodes, weights } = quadrature;
  let loss = 0;
  for (let i = 0; i < order; i++) loss += weights[i] * Math.log1p(Math.exp(-2 * snr - 2 * Math.sqrt(snr) * nodes[i]));
  return 2 - (2 * loss) / Math.LN2;
}
