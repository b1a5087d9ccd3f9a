import { count } from '../../linalg/tally.js';

/** The trapezoidal rule converges geometrically on a smooth integrand under a Gaussian. */
const step = 0.2;
const halfSteps = 42;

/** The mutual information of QPSK in AWGN, in bits: 2 − 2·E[log₂(1 + exp(−2·snr − 2·√snr·z))], z ~ N(0, 1). */
export function qpskMutualInformation(snr: number): number {
  // The difference below would be all rounding here, and the first-order term is exact to 1e-8.
  if (snr < 1e-8) return snr / Math.LN2;
  if (snr > 1e3) return 2;
  const amplitude = Math.sqrt(snr);
  let loss = 0;
  for (let i = -halfSteps; i <= halfSteps; i++) {
    const z = i * step;
    loss += Math.exp(-0.5 * z * z) * Math.log1p(Math.exp(-2 * (snr + amplitude * z)));
  }
  count(9 * (2 * halfSteps + 1), 2 * (2 * halfSteps + 1));
  return 2 - (2 * step * loss) / Math.sqrt(2 * Math.PI) / Math.LN2;
}
