import path from 'node:path';
import type { Task } from '../commands/command.js';
import { commitWithRecord } from '../output/commit.js';
import { removeLeftovers, saveEarlierBake } from '../output/earlier-bakes.js';
import { hashOfFile } from '../output/fingerprints.js';
import type { Ownership, StagedTask } from '../output/ownership.js';
import { displayPath } from '../output/paths.js';
import type { StoredRecord } from '../output/record.js';
import type { RecordIndex } from '../output/record-index.js';
import { outputFolderOf, recordOf } from './task-record.js';

export interface CommitContext {
  ownership: Ownership;
  records: RecordIndex;
  /** Given in a `build`, where every command keeps a record. */
  configFile?: string;
  signal?: AbortSignal;
}

export interface Commit {
  /** Absolute and sorted. */
  outputs: string[];
  /** Absent for the commands that keep no record. */
  stored?: StoredRecord;
  /** These are about the files that were in the way, so they hold for this run only. */
  warnings: string[];
}

/** Gives a task's staged files their names, if the rules of ownership allow it. */
export async function commitTask(
  staged: Omit<StagedTask, 'hashes'> & { task: Task },
  { ownership, records, configFile, signal }: CommitContext,
): Promise<Commit> {
  const { task, staging, accessLogs } = staged;
  const keepsRecord = configFile !== undefined || task.command === 'bake-ik';
  const hashes = new Map(keepsRecord ? staging.entries().map(([file, content]) => [file, hashOfFile(content)]) : []);
  const admission = await ownership.admit({ ...staged, hashes });
  signal?.throwIfAborted();

  const isReused = ([file]: [string, string]): boolean => admission.reused.includes(file);
  const [reused, written] = [[...hashes].filter(isReused), [...hashes].filter((entry) => !isReused(entry))];
  for (const [file] of reused) staging.drop(path.relative(staging.folder, file));
  const saved = admission.earlierBakes.map((earlier) => {
    const copy = displayPath(saveEarlierBake(earlier, outputFolderOf(task)));
    return `${earlier.mainFile} had no record but looked like an earlier bake, so it was moved to ${copy} with its files; delete them there if it was one`;
  });
  const stored = keepsRecord ? recordOf(task, { accessLogs, written, reused }, configFile) : undefined;
  const files = stored ? commitWithRecord(staging, stored, records) : staging.commit();
  for (const earlier of admission.earlierBakes) removeLeftovers(earlier, [...hashes.keys()]);
  const outputs = files.map((file) => path.resolve(file)).sort();
  return { outputs, stored, warnings: [...admission.warnings, ...saved] };
}
