import path from 'node:path';
import { outputPrefix } from '../batch/jobs.js';
import { covers } from '../batch/list-files.js';
import { contains, fileKey } from '../output/paths.js';
import type { RigbakeError } from '../support/errors.js';
import { foldName } from '../support/names.js';
import type { Cache, Entry } from './cache.js';
import { lostSourceError } from './lost-source.js';
import type { Plan, PlannedTask } from './plan.js';

export interface Obsolete {
  /** By id: the entries whose source is known to be gone, or that no job is known to make. */
  entries: Map<string, Entry>;
  /** One for each source that is neither usable nor gone. */
  errors: RigbakeError[];
  /** Whether a task that is not baked yet could write this file. */
  isContested(file: string): boolean;
}

/** What a rig keeps of its name when it moves, or is exported in another form. */
function stemOf(file: string): string {
  return foldName(path.basename(file)).split('.')[0];
}

/** Finds the entries of no task, and leaves out those whose outputs may still be all there is of a rig. */
export async function findObsolete(plan: Plan, cache: Cache, isCheck: boolean): Promise<Obsolete> {
  const current = new Set([...plan.tasks.map(({ id }) => id), ...plan.orphanIds]);
  const found = new Set(plan.tasks.map(({ task }) => path.resolve(task.input.file)));
  const unbaked = plan.tasks.filter(({ fresh }) => !fresh);
  // A check tells what a build would remove after it has baked this shard's rigs.
  const inDoubt = unbaked.filter(({ isMine }) => !isCheck || !isMine);
  const stemsInDoubt = new Set(inDoubt.map(({ task }) => stemOf(task.input.file)));
  const entries = new Map<string, Entry>();
  const errors: RigbakeError[] = [];
  for (const [id, entry] of [...cache.entries].filter(([key]) => !current.has(key))) {
    const [rig, out] = [entry.rig, entry.out].map((file) => cache.absolute(file));
    const job = found.has(rig) ? undefined : plan.jobs.find(({ inputs }) => inputs.some((one) => covers(one, rig)));
    if (job && plan.awaited.includes(rig)) continue;
    const isSource = job && cache.outputsAt(rig).length === 0;
    const error = isSource ? await lostSourceError(rig, job.settings.limits) : undefined;
    const lacksInput = plan.missingInputs.some((missing) => !found.has(rig) || contains(out, missing.job.settings.out));
    if (error) errors.push(error);
    else if (!lacksInput && !stemsInDoubt.has(stemOf(rig))) entries.set(id, entry);
  }
  return { entries, errors, isContested: contestedBy(entries.size > 0 ? inDoubt : []) };
}

function contestedBy(tasks: PlannedTask[]): (file: string) => boolean {
  const prefixes = tasks.map(({ task }) => outputPrefix(task)).map(({ folder, name }) => folder + name);
  return (file) => {
    const key = fileKey(file);
    return prefixes.some((prefix) => key.startsWith(prefix));
  };
}
