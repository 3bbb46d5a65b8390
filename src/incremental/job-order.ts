import type { Job } from '../batch/jobs.js';
import { pathsInOptions } from '../options/paths.js';
import { contains } from '../output/paths.js';

function readsOutputOf(reader: Job, writer: Job): boolean {
  const paths = [...(writer.command === 'bake-ik' ? reader.inputs : []), ...pathsInOptions(reader.settings)];
  return reader !== writer && paths.some((file) => contains(writer.settings.out, file));
}

/** Sorts jobs into groups, so that a job runs after those whose output it reads. Jobs in a cycle share a group. */
export function inOrder(jobs: Job[]): Job[][] {
  const first = jobs.filter((job) => !jobs.some((other) => readsOutputOf(job, other)));
  if (first.length === 0) return jobs.length === 0 ? [] : [jobs];
  return [first, ...inOrder(jobs.filter((job) => !first.includes(job)))];
}
