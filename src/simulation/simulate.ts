import { invalidField } from '../core/errors.js';
import { defaultLimits, type Limits } from '../core/limits.js';
import { runBatch } from './batch.js';
import { checkBounds } from './bounds.js';
import { CurveRun } from './curve-run.js';
import { planCurve } from './experiments/index.js';
import type { Point } from './point.js';
import { type Curve, type CurveRequest, resolveCurve, type Scenario } from './scenario.js';

export interface CurveResult {
  /** Every field, defaults included. */
  scenario: Scenario;
  points: Point[];
}

export interface SimulateOptions {
  /** Return by then with what has been measured; the open points say `stoppedBy: 'deadline'`. Default: never. */
  deadlineMs?: number;
  /** Default: the service's limits on size, and none on time. */
  limits?: Limits;
}

export const sizeLimits: Readonly<Limits> = { ...defaultLimits, maxWorkMs: Number.POSITIVE_INFINITY };

/**
 * Simulates one curve on the calling thread.
 * @throws SchedulerError for a scenario that is impossible or past the limits
 */
export function simulate(request: CurveRequest | Curve, options: SimulateOptions = {}): CurveResult {
  const { deadlineMs = Number.POSITIVE_INFINITY, limits = sizeLimits } = options;
  if (Number.isNaN(deadlineMs))
    throw invalidField('deadlineMs', 'deadlineMs is NaN, but it must be a number of milliseconds');
  const calledAt = performance.now();
  const curve = resolveCurve(request);
  const plan = planCurve(curve);
  // No step may start that could run past the deadline.
  const endsAt = calledAt + deadlineMs - checkBounds(plan, limits);
  const run = new CurveRun(curve, plan);
  for (let next = run.assign(); next; next = run.assign()) {
    const startedAt = performance.now();
    const result = runBatch(plan, next.batch, endsAt);
    run.accept(next, result, performance.now() - startedAt);
    if (result.trials < next.batch.trials) break;
  }
  return { scenario: curve.scenario, points: run.report() };
}
