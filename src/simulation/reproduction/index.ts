import { invalidField } from '../../core/errors.js';
import type { Chart } from '../chart.js';
import { commandLine } from '../command-line.js';
import { type Curve, resolveCurve } from '../scenario.js';
import type { CurveResult } from '../simulate.js';
import { type SweepOptions, sweep } from '../sweep.js';
import { duarte } from './duarte.js';
import { joung } from './joung.js';
import { joungChoi } from './joung-choi.js';
import { kim } from './kim.js';
import type { PaperName } from './names.js';
import type { Claim, Paper } from './paper.js';
import { takeuchi } from './takeuchi.js';

const papers: Record<PaperName, Paper> = { kim, 'joung-choi': joungChoi, joung, takeuchi, duarte };

export interface ReproduceOptions extends Omit<SweepOptions, 'shard'> {
  /** Scales the trials and the bits of every point. Default 1. */
  effort?: number;
  seed?: number;
}

export interface Reproduction {
  citation: string;
  claims: Claim[];
  charts: Chart[];
  curves: (CurveResult & { name: string; command: string })[];
}

/** Simulates one paper's results, and sets each claim beside what was measured. */
export async function reproduce(name: PaperName, options: ReproduceOptions = {}): Promise<Reproduction> {
  const { effort = 1, seed = 0 } = options;
  if (!(effort > 0 && effort <= 1e4))
    throw invalidField('effort', `effort is ${effort}, but it must be above 0 and at most 10000`);
  const { citation, requests, claims, charts } = papers[name];
  const names = Object.keys(requests);
  const scaled = Object.values(requests).map((request): Curve => {
    const { experiment, scenario } = resolveCurve(request);
    const cap = 'trials' in scenario ? 'trials' : 'maxBits';
    return { experiment, scenario: { ...scenario, seed, [cap]: Math.ceil(effort * (scenario[cap] as number)) } };
  });
  const results = await sweep(scaled, options);
  const byName = Object.fromEntries(names.map((curve, i) => [curve, results[i]]));
  const curves = results.map((curve, i) => ({
    name: names[i],
    command: commandLine(scaled[i].experiment, [curve.scenario]),
    ...curve,
  }));
  return { citation, claims: claims(byName), charts: charts(byName), curves };
}

/** The claims as a Markdown table, padded to read well as plain text. */
export function claimsTable(claims: readonly Claim[]): string {
  const header = ['Claim', 'Published', 'Measured', 'Verdict'];
  const rows = claims.map(({ claim, published, measured, verdict }) => [claim, published, measured, verdict]);
  const widths = header.map((title, column) => Math.max(title.length, ...rows.map((row) => row[column].length)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, column) => cell.padEnd(widths[column])).join(' | ')} |\n`;
  return [header, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('');
}
