import { count, tally } from '../../linalg/tally.js';
import { cheapestFirst } from '../../search/ties.js';
import type { PimLayout } from './patterns.js';

// Duarte's (41) and (59) are linear in the patterns, so the best matrix holds the M_pos cheapest ones.
// A position costs g, its precoder column's power, for ZF, and minus λ, its stream gain, for BD.

/** Writes each pattern's cost, given one user's position costs from `offset` on. */
function patternCostsInto(
  out: Float64Array,
  { patterns }: PimLayout,
  positionCosts: ArrayLike<number>,
  offset: number,
): void {
  for (let i = 0; i < patterns.length; i++) {
    const pattern = patterns[i];
    let cost = 0;
    for (let j = 0; j < pattern.length; j++) cost += positionCosts[offset + pattern[j]];
    out[i] = cost;
  }
  count(0, patterns.length * patterns[0].length);
}

export function cheapestPatterns(layout: PimLayout, positionCosts: readonly number[]): number[] {
  const costs = new Float64Array(layout.patterns.length);
  patternCostsInto(costs, layout, positionCosts, 0);
  tally.candidates += costs.length;
  return cheapestFirst(costs).slice(0, layout.patternsUsed);
}

/**
 * The cost · q̄ of the best matrix, without building it.
 * @param scratch one double per pattern
 */
export function leastMeanCost(
  layout: PimLayout,
  positionCosts: Float64Array,
  offset: number,
  scratch: Float64Array,
): number {
  const { patternsUsed } = layout;
  patternCostsInto(scratch, layout, positionCosts, offset);
  for (let size = scratch.length; size > patternsUsed; size--) {
    let dearest = 0;
    for (let i = 1; i < size; i++) if (scratch[i] > scratch[dearest]) dearest = i;
    scratch[dearest] = scratch[size - 1];
  }
  let total = 0;
  for (let i = 0; i < patternsUsed; i++) total += scratch[i];
  count(1, patternsUsed);
  return total / patternsUsed;
}
