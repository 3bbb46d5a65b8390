import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

function numbersIn(file: string): number[] {
  try {
    return fs.readFileSync(file, 'utf8').trim().split(' ').map(Number);
  } catch {
    return [];
  }
}

/** A container's CPU limit in cores, from cgroup v2 or v1. Infinity if there is none. */
export function cpuQuota(root = '/sys/fs/cgroup'): number {
  const files = ['cpu.max', 'cpu/cpu.cfs_quota_us', 'cpu/cpu.cfs_period_us'];
  const [quota, period] = files.flatMap((file) => numbersIn(path.join(root, file)));
  return quota > 0 && period > 0 ? Math.ceil(quota / period) : Infinity;
}

/** The cores that this process may use. Node 20 alone would count the host's, ignoring a container's limit. */
export function availableCores(): number {
  return Math.min(os.availableParallelism(), cpuQuota());
}
