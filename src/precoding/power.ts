import { sum } from '../core/numbers.js';
import { count } from '../linalg/tally.js';

export const powerAllocations = ['common', 'equal', 'water-filling'] as const;
export type PowerAllocation = (typeof powerAllocations)[number];

/**
 * The powers p, summing to 1, that maximise Σ w·log(1 + g·p): p = (w·μ − 1/g)₊. Returns that sum in bit/s/Hz.
 * A stream with no gain or no weight gets nothing.
 */
export function waterFill(gains: Float64Array, weights: Float64Array, streams: number, powers: Float64Array): number {
  // Levels are measured from the lowest threshold 1/(w·g), so that a tiny SNR loses no digits.
  let lowest = Infinity;
  for (let i = 0; i < streams; i++) {
    powers[i] = gains[i] > 0 ? 1 / (weights[i] * gains[i]) : Infinity;
    lowest = Math.min(lowest, powers[i]);
  }
  let level = Infinity;
  for (let wet = -1; ; ) {
    let stillWet = 0;
    let weight = 0;
    let volume = 1;
    for (let i = 0; i < streams; i++) {
      if (!(powers[i] - lowest < level)) continue;
      stillWet++;
      weight += weights[i];
      volume += weights[i] * (powers[i] - lowest);
    }
    count(stillWet + 1, streams + 3 * stillWet);
    if (stillWet === wet || stillWet === 0) break;
    wet = stillWet;
    level = Math.min(level, volume / weight);
  }
  let rate = 0;
  for (let i = 0; i < streams; i++) {
    const depth = level - (powers[i] - lowest);
    powers[i] = depth > 0 ? weights[i] * depth : 0;
    if (depth > 0) rate += weights[i] * Math.log1p(gains[i] * powers[i]);
  }
  count(6 * streams + 1, 3 * streams);
  return rate / Math.LN2;
}

/**
 * The factor for each stream's direction that gives a total power of 1.
 * @param directionPowers ‖direction‖², which is 0 for a user without a channel
 * @param unitSinrs for water-filling: each stream's SINR if its direction were sent as it is
 * @param weights for water-filling: each stream's weight in the sum rate, 1 by default
 */
export function streamScales(
  allocation: PowerAllocation,
  directionPowers: readonly number[],
  unitSinrs: readonly number[] = [],
  weights?: readonly number[],
): number[] {
  if (allocation === 'common') {
    const total = sum(directionPowers);
    const scale = total > 0 ? 1 / Math.sqrt(total) : 0;
    return directionPowers.map(() => scale);
  }
  const streams = directionPowers.length;
  const powers = new Float64Array(streams).fill(1 / directionPowers.filter((power) => power > 0).length);
  if (allocation === 'water-filling') {
    const gains = Float64Array.from(directionPowers, (power, i) => unitSinrs[i] / power);
    waterFill(
      gains,
      Float64Array.from(gains, (_, i) => weights?.[i] ?? 1),
      streams,
      powers,
    );
  }
  return directionPowers.map((power, i) => (power > 0 ? Math.sqrt(powers[i]) / Math.sqrt(power) : 0));
}
