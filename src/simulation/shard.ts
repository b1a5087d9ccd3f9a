import { invalidField } from '../core/errors.js';

/** One of `count` shares of a sweep's points. `index` starts at 0, as a Kubernetes completion index does. */
export interface Shard {
  index: number;
  count: number;
}

export function checkShard({ index, count }: Shard): void {
  if (Number.isInteger(index) && Number.isSafeInteger(count) && index >= 0 && index < count) return;
  throw invalidField(
    'shard',
    `shard is ${index}/${count}, but shards count from 0: of n, the first is 0/n and the last (n-1)/n`,
  );
}

/**
 * Which shard runs a point. A point is never split, so it stops where it would in one run. Points are dealt out axis value
 * by axis value, which spreads the slow ones at the end of each curve. Stored shards depend on this rule.
 */
export function shardOf(curve: number, point: number, curveCount: number, shardCount: number): number {
  return (point * curveCount + curve) % shardCount;
}
