import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { posix } from 'node:path';

function contents(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return '';
  }
}

/** A group and all above it, since the tightest limit binds. */
function lineage(group: string): string[] {
  const parent = posix.dirname(group);
  return parent === group ? [group] : [group, ...lineage(parent)];
}

/** CPUs allowed by one cgroup folder. NaN or negative where it sets no limit. */
function quotaIn(folder: string): number {
  const v2 = contents(`${folder}/cpu.max`);
  const [quota, period] = v2
    ? v2.split(' ')
    : [contents(`${folder}/cpu.cfs_quota_us`), contents(`${folder}/cpu.cfs_period_us`)];
  return Number.parseFloat(quota) / Number.parseFloat(period);
}

/** The CPUs that cgroup v1 or v2 allows this process, or Infinity. `root` is where /proc and /sys are. */
export function cpuQuota(root: string = '/'): number {
  const groups = contents(posix.join(root, 'proc/self/cgroup'))
    .split('\n')
    .flatMap((line) => /^\d+:(?:|(?:[^:]*,)?cpu(?:,[^:]*)?):(\/.*)$/.exec(line)?.[1] ?? []);
  const quotas = ['', 'cpu', 'cpu,cpuacct'].flatMap((mount) =>
    ['/', ...groups].flatMap(lineage).map((group) => quotaIn(posix.join(root, 'sys/fs/cgroup', mount, group))),
  );
  return Math.min(...quotas.filter((quota) => quota > 0));
}

/** One per CPU that this process may use, rounded up. */
export function defaultWorkers(): number {
  return Math.min(availableParallelism(), Math.ceil(cpuQuota()));
}
