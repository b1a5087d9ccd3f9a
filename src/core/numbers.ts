/** 0 … length − 1. */
export function range(length: number): number[] {
  const items: number[] = [];
  for (let i = 0; i < length; i++) items.push(i);
  return items;
}

export function ascending(items: readonly number[]): number[] {
  return [...items].sort((a, b) => a - b);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** n choose k: exact while it is a safe integer, Infinity past the doubles. */
export function binomial(n: number, k: number): number {
  if (k < 0 || k > n) return 0;
  let ways = 1;
  for (let i = 1; i <= Math.min(k, n - k); i++) ways = Math.round((ways * (n - i + 1)) / i);
  return ways;
}

export function fromDb(decibels: number): number {
  return 10 ** (decibels / 10);
}

/** A power ratio in dB, floored at −300. */
export function toDb(ratio: number): number {
  return ratio > 1e-30 ? 10 * Math.log10(ratio) : -300;
}

/** log₂(1 + sinr), in bit/s/Hz. */
export function shannonRate(sinr: number): number {
  return Math.log1p(sinr) / Math.LN2;
}
