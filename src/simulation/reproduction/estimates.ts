import { type ChartPoint, chartPoints } from '../chart.js';
import type { MeasureName } from '../measures.js';
import type { CurveResult } from '../simulate.js';
import type { Claim } from './paper.js';

/** A measured value and half its 95% interval. Either is NaN where the run could not give it. */
export interface Estimate {
  value: number;
  margin: number;
}

/** Where a falling curve first passes `level`, interpolating its logarithm. */
function crossing(points: readonly ChartPoint[], level: number, side: 'y' | 'low' | 'high'): number {
  const values = points.map((point) => point[side] ?? Number.NaN);
  const after = values.findIndex((value) => value <= level);
  if (after < 1 || values[after] === 0) return Number.NaN;
  const share = Math.log(values[after - 1] / level) / Math.log(values[after - 1] / values[after]);
  return points[after - 1].x + share * (points[after].x - points[after - 1].x);
}

/** The `snrDb` at which a curve reaches a bit error rate. */
export function snrAtBer(curve: CurveResult, ber: number): Estimate {
  const points = chartPoints(curve, 'snrDb', 'ber');
  const after = points.findIndex(({ y }) => y <= ber);
  // A point without errors gives no slope, only the step in which the curve crossed.
  if (after > 0 && points[after].y === 0) {
    const margin = (points[after].x - points[after - 1].x) / 2;
    return { value: points[after].x - margin, margin };
  }
  const [value, early, late] = (['y', 'low', 'high'] as const).map((side) => crossing(points, ber, side));
  const sides = [value - early, late - value].filter(Number.isFinite);
  return { value, margin: sides.length > 0 ? Math.max(...sides) : Number.NaN };
}

/** A measure at a curve's first point. */
export function measured(curve: CurveResult, measure: MeasureName): Estimate {
  const [{ y, low = Number.NaN, high = Number.NaN }] = chartPoints(curve, 'snrDb', measure);
  return { value: y, margin: (high - low) / 2 };
}

/** Curves share their channels, so a margin that takes them as independent is on the wide side. */
export function difference(a: Estimate, b: Estimate): Estimate {
  return { value: a.value - b.value, margin: Math.hypot(a.margin, b.margin) };
}

/** How much less SNR `better` needs than `worse`. */
export function gainAtBer(better: CurveResult, worse: CurveResult, ber: number): Estimate {
  return difference(snrAtBer(worse, ber), snrAtBer(better, ber));
}

export function shown({ value, margin }: Estimate, unit: string = ' dB', digits: number = 2): string {
  if (!Number.isFinite(value)) return 'not reached';
  const rounded = Number(value.toFixed(digits)) + 0;
  return `${rounded.toFixed(digits)}${Number.isFinite(margin) ? ` ± ${margin.toFixed(digits)}` : ''}${unit}`;
}

/** @param values every number that `holds` rests on */
export function verdictOn(holds: boolean, ...values: number[]): Claim['verdict'] {
  if (!values.every(Number.isFinite)) return 'unclear';
  return holds ? 'agrees' : 'differs';
}

/** A miss that the measurement's own interval could explain is `unclear`. */
export function verdictWithin(tolerance: number, published: number, { value, margin }: Estimate): Claim['verdict'] {
  const miss = Math.abs(value - published);
  return miss > tolerance && miss <= margin ? 'unclear' : verdictOn(miss <= tolerance, value);
}

/** A figure read off a plot agrees within 0.5 dB, or within a quarter of itself if that is less. */
export function decibelClaim(claim: string, published: number, estimate: Estimate): Claim {
  const verdict = verdictWithin(Math.min(0.5, published / 4), published, estimate);
  return { claim, published: `${published} dB`, measured: shown(estimate), verdict };
}

/** For "nearly the same": within `tolerance` dB of 0. */
export function smallGapClaim(claim: string, published: string, gap: Estimate, tolerance: number): Claim {
  const verdict = verdictWithin(tolerance, 0, gap);
  return { claim, published: `${published} (within ${tolerance} dB)`, measured: shown(gap), verdict };
}
