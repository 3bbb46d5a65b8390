import path from 'node:path';
import { outputPrefixes } from '../batch/jobs.js';
import { covers } from '../batch/list-files.js';
import { fileKey } from '../output/paths.js';
import type { StoredRecord } from '../output/record.js';
import type { RigbakeError } from '../support/errors.js';
import { foldName } from '../support/names.js';
import { lostSourceError } from './lost-source.js';
import { heldByMissingInput } from './missing-inputs.js';
import type { Plan, PlannedTask } from './plan.js';
import type { ProjectRecords } from './project-records.js';

export interface Obsolete {
  /** The records whose source is known to be gone, or whose files no job is known to make. */
  obsolete: StoredRecord[];
  /** One for each source that is neither usable nor gone. */
  errors: RigbakeError[];
  /** Whether a task that is not baked yet could write this file. */
  isContested(file: string): boolean;
}

/** What a rig keeps of its name when it moves, or is exported in another form. */
function stemOf(file: string): string {
  return foldName(path.basename(file)).split('.')[0];
}

function mainFilesOf(tasks: PlannedTask[]): string[] {
  return tasks.flatMap(({ task }) => task.rigs.map(({ input }) => path.resolve(input.file)));
}

function contestedBy(tasks: PlannedTask[]): (file: string) => boolean {
  const prefixes = tasks.flatMap(({ task }) => outputPrefixes(task)).map(({ folder, name }) => folder + name);
  return (file) => {
    const key = fileKey(file);
    return prefixes.some((prefix) => key.startsWith(prefix));
  };
}

/** Finds the records of no task, and leaves out those whose outputs may still be all there is of a rig. */
export async function findObsolete(plan: Plan, records: ProjectRecords, isCheck: boolean): Promise<Obsolete> {
  const current = new Set([...plan.tasks.map(({ id }) => id), ...plan.orphanIds]);
  const found = new Set(mainFilesOf(plan.tasks));
  // A check tells what a build would remove after it has baked this shard's rigs.
  const inDoubt = plan.tasks.filter(({ fresh, isMine }) => !fresh && !(isCheck && isMine));
  const stemsInDoubt = new Set(mainFilesOf(inDoubt).map(stemOf));
  const isHeld = heldByMissingInput(plan, records, found);
  const errors: RigbakeError[] = [];

  const mayComeBack = async (rig: string): Promise<boolean> => {
    const job = found.has(rig) ? undefined : plan.jobs.find(({ inputs }) => inputs.some((one) => covers(one, rig)));
    if (job && plan.awaited.includes(rig)) return true;
    const isSource = job && records.listing(rig).length === 0;
    const error = isSource ? await lostSourceError(rig, job.settings.limits) : undefined;
    if (error) errors.push(error);
    return error !== undefined || stemsInDoubt.has(stemOf(rig));
  };
  const obsolete: StoredRecord[] = [];
  for (const stored of [...records.own.values()].filter(({ file }) => !current.has(file))) {
    const verdicts = await Promise.all(records.rigsOf(stored).map(mayComeBack));
    if (!verdicts.includes(true) && !isHeld(stored)) obsolete.push(stored);
  }
  return { obsolete, errors, isContested: contestedBy(obsolete.length > 0 ? inDoubt : []) };
}
