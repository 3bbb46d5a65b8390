import type { BakeOutcome, Task } from '../commands/command.js';
import type { RigbakeError } from '../support/errors.js';
import type { FileAccessLog } from '../support/storage.js';
import type { Commit } from './commit-task.js';
import { type RigResult, resultOf } from './report.js';

/** What the user is told about one rig. Warnings lack the rig's file, which is put in front of them later. */
export interface RigMessages {
  notes: string[];
  warnings: string[];
}

/** How one task ended: with a commit, or with an error. */
export interface TaskResult extends Omit<BakeOutcome, 'bakedRigs'> {
  task: Task;
  /** One for each rig whose load has begun. */
  accessLogs: FileAccessLog[];
  /** One for each rig. */
  messages: RigMessages[];
  commit?: Commit;
  error?: RigbakeError;
}

export function emptyResult(task: Task): TaskResult {
  return { task, accessLogs: [], messages: task.rigs.map(() => ({ notes: [], warnings: [] })) };
}

/** A result for each of the task's rigs. They share their outputs, and they fail together. */
export function rigResultsOf({ task, messages, commit, summaries, error }: TaskResult): RigResult[] {
  return task.rigs.map(({ input }, index) => {
    const { notes } = messages[index];
    const warnings = messages[index].warnings.concat((index === 0 && commit?.warnings) || []);
    const details = { outputs: commit?.outputs, notes, warnings, baked: summaries?.[index], error };
    return resultOf(input.file, error ? 'failed' : 'written', details);
  });
}
