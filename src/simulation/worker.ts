import { workerData } from 'piscina';
import { type Batch, type BatchResult, runBatch } from './batch.js';
import { planCurve } from './experiments/index.js';
import type { Curve } from './scenario.js';

export interface WorkerTask {
  /** Its place among the curves in the worker's data. */
  curve: number;
  batch: Batch;
}

const plans = (workerData as Curve[]).map(planCurve);

export default function runTask({ curve, batch }: WorkerTask): BatchResult {
  return runBatch(plans[curve], batch);
}
