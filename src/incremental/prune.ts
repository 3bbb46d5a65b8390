// Rule 5 of docs/outputs.md: a build removes only recorded, unedited files that no job makes any more.

import fs from 'node:fs';
import path from 'node:path';
import { outputFolderOf } from '../batch/task-record.js';
import { probeFile } from '../formats/probe.js';
import { pathsInOptions } from '../options/paths.js';
import { fileError, removeIfEmpty, retryWhileBusy } from '../output/file-errors.js';
import { displayPath, folderKey, lstatOf, sameFileTest } from '../output/paths.js';
import { outputsOf, RECORDS_FOLDER, type StoredRecord } from '../output/record.js';
import { isUnedited, type RecordedFile } from '../output/record-index.js';
import type { RigbakeError } from '../support/errors.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { findObsolete } from './obsolete.js';
import type { Plan } from './plan.js';
import type { ProjectRecords } from './project-records.js';

export interface Pruned {
  /** In a check, the files that a build would remove. */
  removed: string[];
  /** Files or records were removed, so the plan is outdated. */
  hasChanged: boolean;
  warnings: string[];
  errors: RigbakeError[];
}

/** The files of one obsolete record that nothing else needs. */
interface Leftovers {
  stored: StoredRecord;
  removable: string[];
  edited: string[];
  /** The record must stay, since a task that is not baked yet could write one of its files. */
  isContested: boolean;
}

/** Every file that a task reads or writes, or that a record which stays lists. */
function filesInUse(plan: Plan, records: ProjectRecords, obsolete: Set<StoredRecord>): string[] {
  const taskIds = new Set(plan.tasks.map(({ id }) => id));
  const staying = [...records.own.values()].filter((stored) => !obsolete.has(stored));
  return [
    ...staying.flatMap(outputsOf).map(([file]) => file),
    ...staying.filter(({ file }) => taskIds.has(file)).flatMap((stored) => inputsOf(stored, records)),
    ...plan.tasks.flatMap(({ task }) => task.rigs.map(({ input }) => input.file)),
    ...plan.jobs.flatMap(({ settings }) => pathsInOptions(settings)),
  ];
}

function inputsOf(stored: StoredRecord, records: ProjectRecords): string[] {
  return records.entryOf(stored).inputs.map(([file]) => records.absolute(file));
}

/** The record's files that are still there, and that neither this config nor another one needs. */
function unusedFilesOf(
  stored: StoredRecord,
  records: ProjectRecords,
  isInUse: (file: string) => boolean,
): RecordedFile[] {
  // Through a new link, an output's path may lead to the very source that it was copied from.
  const isSource = sameFileTest(inputsOf(stored, records));
  const isOfOthers = (file: string): boolean =>
    records.index.listing(file).some((other) => !records.own.has(other.stored.file) && isUnedited(other));
  return outputsOf(stored)
    .filter(([file]) => lstatOf(file) && !isInUse(file) && !isSource(file))
    .filter(([file]) => !isOfOthers(file))
    .map(([file, hash]) => ({ file, hash, stored }));
}

/** An edited rig is someone's work, and is of no use without its atlas and images. */
async function partsOfEditedRigs(leftovers: Leftovers[]): Promise<Set<string>> {
  const parts = new Set<string>();
  for (const { edited, removable } of leftovers) {
    for (const file of edited)
      if ((await probeFile(file, DEFAULT_LIMITS)).kind === 'rig') for (const part of removable) parts.add(part);
  }
  return parts;
}

/** Also removes the sub-folders of `out` that this leaves empty. */
function removeFile(file: string, out: string): void {
  retryWhileBusy(() => fs.rmSync(file, { force: true }));
  let folder = path.dirname(file);
  while (folder !== out && lstatOf(folder)?.isDirectory() && removeIfEmpty(folder)) folder = path.dirname(folder);
}

/** Another shard may be about to write a record, so the folder stays wherever a task writes. */
function removeEmptyRecordFolders(outs: string[], { tasks }: Plan): void {
  const inUse = new Set([...new Set(tasks.map(({ task }) => outputFolderOf(task)))].map(folderKey));
  for (const out of new Set(outs)) if (!inUse.has(folderKey(out))) removeIfEmpty(path.join(out, RECORDS_FOLDER));
}

/** Removes the outputs that no job makes any more. A record is removed only once all its files are dealt with. */
export async function prune(plan: Plan, records: ProjectRecords, isCheck: boolean): Promise<Pruned> {
  const { obsolete, errors, isContested } = await findObsolete(plan, records, isCheck);
  const isInUse = sameFileTest(obsolete.length > 0 ? filesInUse(plan, records, new Set(obsolete)) : []);
  const leftovers = obsolete.map((stored): Leftovers => {
    const unused = unusedFilesOf(stored, records, isInUse);
    const free = unused.filter(({ file }) => !isContested(file));
    const removable = new Set(free.filter((recorded) => records.isRemovable(recorded)).map(({ file }) => file));
    const edited = free.map(({ file }) => file).filter((file) => !removable.has(file) && lstatOf(file));
    return { stored, removable: [...removable], edited, isContested: free.length < unused.length };
  });
  // Two records may list one file with different hashes. The file is unedited if either is right.
  const unedited = new Set(leftovers.flatMap(({ removable }) => removable));
  for (const one of leftovers) one.edited = one.edited.filter((file) => !unedited.has(file));
  const kept = await partsOfEditedRigs(leftovers);

  const attempt = (file: string, remove: () => void): boolean => {
    try {
      if (!isCheck) remove();
      return true;
    } catch (error) {
      errors.push(fileError(error, displayPath(file), 'removed'));
      return false;
    }
  };
  const removed = new Set<string>();
  const forgotten: StoredRecord[] = [];
  for (const { stored, removable, isContested } of leftovers) {
    const files = removable.filter((file) => !kept.has(file));
    for (const file of files) if (attempt(file, () => removeFile(file, stored.out))) removed.add(file);
    const isDone = !isContested && files.every((file) => removed.has(file));
    if (isDone && attempt(stored.file, () => records.forget(stored))) forgotten.push(stored);
  }
  if (!isCheck && forgotten.length > 0)
    removeEmptyRecordFolders(
      forgotten.map(({ out }) => out),
      plan,
    );
  const warnings = [...new Set(leftovers.flatMap(({ edited }) => edited))].map(
    (file) => `${displayPath(file)}: no job makes it any more, but it was edited or replaced, so it stays`,
  );
  return { removed: [...removed], hasChanged: !isCheck && removed.size + forgotten.length > 0, warnings, errors };
}
