// Gives a task's files their names, and keeps its record true at every step on the way.
import fs from 'node:fs';
import path from 'node:path';
import { removeIfEmpty, removeQuietly } from './file-errors.js';
import { hashOf } from './fingerprints.js';
import { realPath } from './paths.js';
import { type OutputRecord, outputsOf, RECORD_EXTENSION, readRecord, recordText, type StoredRecord } from './record.js';
import type { RecordIndex } from './record-index.js';
import { type Staging, writeWhole } from './staging.js';

/** The record is written from the output folder, so that an empty records folder is never left behind. */
function writeRecord({ file, out }: StoredRecord, record: OutputRecord, target = file): void {
  const realOut = realPath(out);
  writeWhole(realOut, path.relative(realOut, target), recordText(record));
}

/** Whether no later `build` can need the record: a plain `bake-ik` wrote it, or its config is gone. */
function isOwnerless({ out, record: { build, command } }: StoredRecord): boolean {
  return command !== undefined && (!build || !fs.existsSync(path.resolve(realPath(out), build.config)));
}

/** Removes the ownerless records that list nothing but files which `stored` now lists. */
function removeRedundantRecords(stored: StoredRecord, records: RecordIndex): void {
  const sharedFiles = new Map<StoredRecord, number>();
  for (const { stored: other } of outputsOf(stored).flatMap(([file]) => records.listing(file)))
    sharedFiles.set(other, (sharedFiles.get(other) ?? 0) + 1);
  for (const [other, count] of sharedFiles) {
    const isRedundant = other.file !== stored.file && count === Object.keys(other.record.files).length;
    if (isRedundant && isOwnerless(other)) removeQuietly(other.file);
  }
}

/**
 * The new record is written first, and the earlier one is kept under another name until the files are in place. So
 * however the process ends, each file on disk is listed with its hash. If the earlier record lists files that the
 * task no longer writes, it stays, and `build` removes both it and them.
 */
export function commitWithRecord(staging: Staging, stored: StoredRecord, records: RecordIndex): string[] {
  const { file, record } = stored;
  const earlier = readRecord(file);
  const isNew = !earlier || recordText(earlier) !== recordText(record);
  const suffix = earlier && `.${hashOf(recordText(earlier)).slice(0, 8)}${RECORD_EXTENSION}`;
  const superseded = isNew && suffix ? file.slice(0, -RECORD_EXTENSION.length) + suffix : undefined;
  let files: string[];
  try {
    if (earlier && superseded) writeRecord(stored, earlier, superseded);
    if (isNew) writeRecord(stored, record);
    files = staging.commit();
  } catch (error) {
    if (superseded) restore(superseded, file);
    else if (isNew) removeQuietly(file);
    removeIfEmpty(path.dirname(file));
    throw error;
  }
  const hasLeftovers = Object.keys(earlier?.files ?? {}).some((name) => !Object.hasOwn(record.files, name));
  if (superseded && !(hasLeftovers && record.build)) removeQuietly(superseded);
  removeRedundantRecords(stored, records);
  records.add(stored);
  return files;
}

function restore(superseded: string, file: string): void {
  try {
    fs.renameSync(superseded, file);
  } catch {
    // Both records stay, as they would after a crash.
  }
}
