import { invalidField } from '../core/errors.js';
import { definitions } from './definitions.js';
import { type Measure, type MeasureName, measures } from './measures.js';
import type { SimulationResult } from './result.js';
import { quoted } from './scenario.js';
import type { CurveResult } from './simulate.js';
import { sweptFields } from './table.js';

export interface ChartPoint {
  x: number;
  y: number;
  low?: number;
  high?: number;
}

export interface Series {
  label: string;
  dashed?: boolean;
  points: ChartPoint[];
}

/** One panel of a plot. */
export interface Chart {
  title: string;
  subtitle?: string[];
  xLabel: string;
  yLabel: string;
  logarithmic?: boolean;
  series: Series[];
}

export const snrLabel = 'SNR: total power over noise (dB)';

/** A curve's values of `measure` against `x`, a column of its points or a field of its scenario. */
export function chartPoints({ scenario, points }: CurveResult, x: string, measure: MeasureName): ChartPoint[] {
  return points.flatMap((point) => {
    const y = point[measure];
    if (typeof y !== 'number') return [];
    const columns: Record<string, unknown> = point;
    const { exact }: Measure = measures[measure];
    const intervalName = `${measure}Interval` in point ? (`${measure}Interval` as const) : 'interval';
    const [low, high] = (exact ? null : point[intervalName]) ?? [];
    return [{ x: Number(columns[x] ?? scenario[x]), y, low, high }];
  });
}

function wrapped(words: readonly string[], width: number): string[] {
  const lines: string[] = [];
  for (const word of words) {
    if (lines.length > 0 && lines[lines.length - 1].length + word.length < width)
      lines[lines.length - 1] += `  ${word}`;
    else lines.push(word);
  }
  return lines;
}

/** @throws SchedulerError unless the experiment reports each of these */
export function checkMeasures(experiment: SimulationResult['experiment'], names: readonly string[]): MeasureName[] {
  const known: readonly string[] = definitions[experiment].measures;
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return names as MeasureName[];
  throw invalidField('plot', `${experiment} has no measure ${quoted(unknown)}; it has ${known.join(', ')}`);
}

/**
 * Plots measures against the experiment's axis or, where each curve is one point, against the last number swept.
 * @param names the first sets the axis and is drawn solid; default: the main measure
 */
export function resultChart({ experiment, curves }: SimulationResult, names?: readonly string[]): Chart {
  const { axis, summary, measures: reported } = definitions[experiment];
  const shown = checkMeasures(experiment, names ?? [reported[0]]);
  const swept = sweptFields(curves);
  const { scenario } = curves[0];
  const single = curves.every((curve) => curve.points.length <= 1);
  const x = (single && swept.findLast((name) => typeof scenario[name] === 'number' && name !== 'seed')) || axis;
  const labelled = swept.filter((name) => name !== x);
  const series = new Map<string, Series>();
  for (const curve of curves) {
    const words = labelled.map((name) =>
      name === 'algorithm' ? curve.scenario[name] : `${name} ${curve.scenario[name]}`,
    );
    for (const measure of shown) {
      const label = [...(words.length > 0 ? words : [scenario.algorithm]), ...(shown.length > 1 ? [measure] : [])].join(
        ', ',
      );
      const points = [...(series.get(label)?.points ?? []), ...chartPoints(curve, x, measure)];
      series.set(label, { label, dashed: measure !== shown[0], points });
    }
  }
  const fixed = Object.entries(scenario).filter(
    ([name, value]) => name !== x && !swept.includes(name) && (value || name === 'seed'),
  );
  const { label, logarithmic }: Measure = measures[shown[0]];
  return {
    title: summary,
    subtitle: wrapped(
      fixed.map(([name, value]) => `${name}=${value}`),
      100,
    ),
    xLabel: x === 'snrDb' ? snrLabel : x,
    yLabel: label,
    logarithmic,
    series: [...series.values()],
  };
}
