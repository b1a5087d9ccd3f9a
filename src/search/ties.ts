const tolerance = 1e-12;

/** The highest cost that still ties with `cost`. */
export function tieLimit(cost: number): number {
  return cost + tolerance * Math.abs(cost);
}

/** Whether `cost` is lower than `other` by more than a tie. NaN beats nothing. */
export function beats(cost: number, other: number): boolean {
  return tieLimit(cost) < other;
}

/** Whether one list of indices comes before another in dictionary order. */
export function precedes(first: readonly number[], second: readonly number[]): boolean {
  for (let i = 0; i < first.length; i++) if (first[i] !== second[i]) return first[i] < second[i];
  return first.length < second.length;
}

/** The indices of `costs` from the lowest cost up, the lower index first in a tie. */
export function cheapestFirst(costs: ArrayLike<number>): number[] {
  const order = Array.from(costs, (_, index) => index);
  return order.sort((a, b) => Number(beats(costs[b], costs[a])) - Number(beats(costs[a], costs[b])) || a - b);
}
