// Describes a task as its record does: in terms that are the same on every machine and from every working folder.
import path from 'node:path';
import type { Task } from '../commands/command.js';
import type { Settings } from '../options/options.js';
import { looksLikePath } from '../options/parse.js';
import { PATH_OPTIONS } from '../options/paths.js';
import { contentHash, hashOf } from '../output/fingerprints.js';
import { folderName } from '../output/names.js';
import { foldersAbove, portablePath, realPath } from '../output/paths.js';
import {
  type Hashes,
  type OutputRecord,
  RECORD_EXTENSION,
  RECORD_VERSION,
  RECORDS_FOLDER,
  type StoredRecord,
} from '../output/record.js';
import { isWithin } from '../support/files.js';
import { safeName } from '../support/names.js';
import { packageVersion } from '../support/package.js';
import type { FileAccessLog } from '../support/storage.js';

/** These say where and whether files are written, and change none of their bytes. */
const UNHASHED_OPTIONS = ['out', 'overwrite'];

/** The absolute path of the folder that holds a task's record: the job's output folder, or that of its one file. */
export function outputFolderOf({ settings, folder, fileName }: Task): string {
  return path.resolve(fileName === undefined ? settings.out : folder);
}

/** How a record in the folder `out` names its config. */
export function buildOf(configFile: string, out: string): NonNullable<OutputRecord['build']> {
  const base = path.dirname(configFile);
  const config = portablePath(path.join(realPath(base), path.basename(configFile)), realPath(out));
  return { config, out: portablePath(out, base) };
}

/** A path in another top-level folder, such as /usr/bin/ffmpeg, does not move with the project and so stays absolute. */
function portableOption(file: string, base: string): string {
  const top = foldersAbove(path.join(base, 'file')).at(-2) ?? base;
  return isWithin(top, file) ? portablePath(file, base) : path.resolve(file);
}

/** Paths among the options count from `base`. */
export function optionsHash(allSettings: Settings[], base: string): string {
  const portable = (settings: Settings): unknown[] =>
    Object.entries(settings)
      .filter(([key, value]) => !UNHASHED_OPTIONS.includes(key) && value !== undefined)
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .map(([key, value]) => {
        const isPath = PATH_OPTIONS.some((name) => name === key) || (key === 'ffmpeg' && looksLikePath(String(value)));
        return [key, isPath ? [value as string | string[]].flat().map((file) => portableOption(file, base)) : value];
      });
  return hashOf(JSON.stringify([...new Set(allSettings)].map(portable)));
}

function hashesOf(files: [string, string][], folder: string): Hashes {
  const relative = files.map(([file, hash]) => [portablePath(file, folder), hash]);
  return Object.fromEntries(relative.sort(([one], [other]) => (one < other ? -1 : 1)));
}

/** The record of a task that has read and written nothing yet. `configFile` is given in a `build`. */
export function blankRecord(task: Task, configFile?: string): StoredRecord {
  const { command, settings, rigs, folder, fileName, combinedName } = task;
  const out = outputFolderOf(task);
  const base = path.dirname(configFile ?? rigs[0].input.file);
  const record: OutputRecord = {
    version: RECORD_VERSION,
    rigbake: packageVersion(),
    command,
    build: configFile === undefined ? undefined : buildOf(configFile, out),
    options: optionsHash([settings, ...rigs.map((rig) => rig.settings)], base),
    rigs: rigs.map(({ input }) => ({ file: portablePath(input.file, base), sources: {} })),
    files: {},
  };
  // A rig's name and its {folder} may come from above the config, where relative paths do not show them.
  const names = rigs.map(({ input, settings: { name, frameName } }) => [
    input.name,
    `${name} ${frameName}`.includes('{folder}') && folderName(input),
  ]);
  // Jobs of a build may differ in nothing but their options. A plain command replaces its record, whatever its options.
  const job = record.build && [record.build.config, record.options];
  const identity = [command, job, record.rigs, names, portablePath(folder, out), fileName, combinedName];
  const name = `${safeName(combinedName ?? rigs[0].input.name)}-${hashOf(JSON.stringify(identity)).slice(0, 12)}`;
  return { file: path.join(realPath(out), RECORDS_FOLDER, name + RECORD_EXTENSION), out, record };
}

/** What a task has read and staged. Files are pairs of a path and a hash. */
export interface TaskFiles {
  /** One for each rig. */
  accessLogs: FileAccessLog[];
  written: [string, string][];
  reused: [string, string][];
}

export function recordOf(task: Task, { accessLogs, written, reused }: TaskFiles, configFile?: string): StoredRecord {
  const { file, out, record } = blankRecord(task, configFile);
  const rigs = record.rigs.map((rig, index) => {
    const { read, peeked } = accessLogs[index];
    const parts = [...read].filter(([part]) => !peeked.has(part));
    const sources = parts.map(([part, bytes]): [string, string] => [part, contentHash(bytes)]);
    return { ...rig, sources: hashesOf(sources, path.dirname(task.rigs[index].input.file)) };
  });
  const files = hashesOf(written, out);
  return { file, out, record: { ...record, rigs, files, ...(reused.length > 0 && { reused: hashesOf(reused, out) }) } };
}
