import jStat from 'jstat';

/** Q(x), the chance that a standard normal exceeds x, to an absolute error near 1e-16. */
export function gaussianTail(x: number): number {
  return x > 9 ? 0 : jStat.erfc(x * Math.SQRT1_2) / 2;
}
