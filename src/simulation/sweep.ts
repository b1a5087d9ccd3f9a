import { availableParallelism } from 'node:os';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { invalidField } from '../core/errors.js';
import { range, sum } from '../core/numbers.js';
import { type BatchResult, runBatch } from './batch.js';
import { checkBounds } from './bounds.js';
import { CurveRun } from './curve-run.js';
import { planCurve } from './experiments/index.js';
import { type Curve, type CurveRequest, resolveCurve } from './scenario.js';
import { checkShard, type Shard, shardOf } from './shard.js';
import { type CurveResult, sizeLimits } from './simulate.js';
import type { WorkerTask } from './worker.js';

export interface SweepOptions {
  /** Threads. Default: one for each core. The result does not depend on it. */
  workers?: number;
  /** Run only this share of the points. */
  shard?: Shard;
  /** Called with the share of the sweep that is done, from 0 to 1. */
  onProgress?: (share: number) => void;
}

interface Executor {
  run(task: WorkerTask): Promise<BatchResult>;
  destroy(): Promise<void>;
}

async function startExecutor(curves: Curve[], runs: CurveRun[], workers: number): Promise<Executor> {
  if (workers === 1) {
    return { run: ({ curve, batch }) => nextTurn().then(() => runBatch(runs[curve].plan, batch)), destroy: nextTurn };
  }
  const { Piscina } = await import('piscina');
  const filename = new URL('./worker.js', import.meta.url).href;
  return new Piscina({ filename, minThreads: workers, maxThreads: workers, workerData: curves });
}

/**
 * Simulates several curves on a pool of threads. Each gets the points that `simulate` would give it.
 * @throws SchedulerError for a scenario that is impossible or too large
 */
export async function sweep(
  requests: readonly (CurveRequest | Curve)[],
  options: SweepOptions = {},
): Promise<CurveResult[]> {
  const { workers = availableParallelism(), shard = { index: 0, count: 1 }, onProgress } = options;
  if (!Number.isInteger(workers) || workers < 1 || workers > 1024) {
    throw invalidField('workers', `workers is ${workers}, but it must be a whole number from 1 to 1024`);
  }
  checkShard(shard);
  const curves = requests.map(resolveCurve);
  const runs = curves.map((curve, place) => {
    const plan = planCurve(curve);
    checkBounds(plan, sizeLimits);
    return new CurveRun(curve, plan, (point) => shardOf(place, point, curves.length, shard.count) === shard.index);
  });
  const pointCount = sum(runs.map((run) => run.pointCount));
  const executor = await startExecutor(curves, runs, workers);
  const busy = curves.map(() => 0);
  let failed = false;

  /** Takes the curve with the fewest batches under way, so that few trials run past the end of a point. */
  async function runNextBatch(): Promise<boolean> {
    for (const curve of range(runs.length).sort((a, b) => busy[a] - busy[b])) {
      const assignment = runs[curve].assign();
      if (!assignment) continue;
      const startedAt = performance.now();
      busy[curve]++;
      const result = await executor.run({ curve, batch: assignment.batch });
      busy[curve]--;
      runs[curve].accept(assignment, result, performance.now() - startedAt);
      onProgress?.(sum(runs.map((run) => run.progress)) / pointCount);
      return true;
    }
    return false;
  }

  async function keepBusy(): Promise<void> {
    for (let more = true; more && !failed; ) more = await runNextBatch();
  }

  try {
    await Promise.all(range(workers).map(keepBusy));
  } catch (error) {
    failed = true;
    throw error;
  } finally {
    await executor.destroy();
  }
  return runs.map((run, place) => ({ scenario: curves[place].scenario, points: run.report() }));
}
