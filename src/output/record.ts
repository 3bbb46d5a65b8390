// The record that `build` and `bake-ik` keep of each task, beside its outputs. docs/outputs.md gives the format.
import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../support/files.js';
import { isObject } from '../support/json.js';

export const RECORDS_FOLDER = '.rigbake';
export const RECORD_EXTENSION = '.json';
/** Raised only when a reader of the earlier form could misread the new one. */
export const RECORD_VERSION = 1;

/** The `contentHash` of each file, by its relative path with `/`. */
export type Hashes = Record<string, string>;

/** It holds no time and no absolute path, so every machine writes the same bytes. */
export interface OutputRecord {
  version: number;
  /** The release that wrote the files. */
  rigbake: string;
  /** Absent only in a record that stands for an entry of an old cache. */
  command?: string;
  /** For `build`: the config's path from the output folder, and that folder's path from the config's. */
  build?: { config: string; out: string };
  /** A hash of the task's options. */
  options?: string;
  /** For `build`, `file` counts from the config's folder. `sources` count from the folder of `file`. */
  rigs: { file: string; sources: Hashes }[];
  /** The files that the task wrote, from the output folder. */
  files: Hashes;
  /** Files that the task would have copied, but that were there already as a part of someone else's rig. */
  reused?: Hashes;
}

/** A record and its place on disk. */
export interface StoredRecord {
  /** The real path of the record's own file. */
  file: string;
  /** The absolute path of the output folder. */
  out: string;
  record: OutputRecord;
}

/** Pairs of an absolute path and a hash. */
export function resolveHashes(folder: string, hashes: Hashes = {}): [string, string][] {
  return Object.entries(hashes).map(([file, hash]) => [path.resolve(folder, file), hash]);
}

/** The files that a record lists. A path that leaves the output folder is ignored, since records come through git. */
export function outputsOf({ out, record }: StoredRecord): [file: string, hash: string][] {
  return resolveHashes(out, record.files).filter(([file]) => isWithin(out, file));
}

function areHashes(value: unknown): boolean {
  return isObject(value) && Object.values(value).every((hash) => typeof hash === 'string');
}

function isRecord(value: unknown): value is OutputRecord {
  if (!isObject(value) || value.version !== RECORD_VERSION || typeof value.command !== 'string') return false;
  const { build, rigs, files, reused = {} } = value;
  const isRig = (rig: unknown): boolean => isObject(rig) && typeof rig.file === 'string' && areHashes(rig.sources);
  return (
    (build === undefined || (isObject(build) && typeof build.config === 'string')) &&
    Array.isArray(rigs) &&
    rigs.length > 0 &&
    rigs.every(isRig) &&
    [files, reused].every(areHashes)
  );
}

/** Undefined for a file that is missing, damaged, or of a later version of the format. */
export function readRecord(file: string): OutputRecord | undefined {
  try {
    const value: unknown = JSON.parse(fs.readFileSync(file, 'utf8').trim());
    return isRecord(value) ? value : undefined;
  } catch {
    return undefined;
  }
}

export function recordText(record: OutputRecord): string {
  return `${JSON.stringify(record, null, 2)}\n`;
}
