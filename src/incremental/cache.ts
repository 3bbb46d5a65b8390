// The cache only saves time. What a build has written is known from the records in its output folders.
import path from 'node:path';
import type { TaskResult } from '../batch/task-result.js';
import { hashOf, statusOf, verified } from '../output/fingerprints.js';
import { portablePath, realPath } from '../output/paths.js';
import { outputsOf, recordText, resolveHashes, type StoredRecord } from '../output/record.js';
import { messageOf } from '../support/errors.js';
import { type Dependencies, type Fingerprints, searchOf } from './dependencies.js';
import { EntryStore } from './entry-store.js';

const DEFAULT_FOLDER = '.rigbake-cache';

/** What one machine knows about a record, beyond the record itself. Paths are relative to the config's folder. */
export interface Entry extends Dependencies {
  /** The folder that holds the record. */
  out: string;
  outputs: Fingerprints;
  /** The warnings of each rig, which are repeated while the task is up to date. */
  warnings?: string[][];
  frameNames?: string[];
}

/** Where a config's cache entries lie. Several projects may share the folder. */
export interface CachePlace {
  /** The folder that `--cache-dir` names. */
  root: string;
  folder: string;
  /** The config's path from `root`, which tells this project's entries from those of others. */
  project: string;
  /** The config's folder, as an absolute path. */
  base: string;
}

export function cachePlaceOf(
  configFile: string,
  root = path.join(path.dirname(configFile), DEFAULT_FOLDER),
): CachePlace {
  const base = path.resolve(path.dirname(configFile));
  const project = portablePath(path.join(realPath(base), path.basename(configFile)), realPath(root));
  return { root, folder: path.join(root, path.parse(configFile).name), project, base };
}

/** An entry is named for its record's content, so it never describes a record that a pull has changed. */
function nameOf({ record }: StoredRecord): string {
  return hashOf(recordText(record)).slice(0, 32);
}

/** Holds an entry for each record of one config. */
export class Cache {
  private readonly store: EntryStore<Entry>;
  private readonly base: string;
  private entries = new Map<string, Entry>();

  constructor({ folder, project, base }: CachePlace) {
    this.base = base;
    this.store = new EntryStore(folder, `.${hashOf(project).slice(0, 12)}.task`);
  }

  /** Reads the entries again, including those that other shards have written. */
  read(): void {
    this.entries = this.store.readAll();
  }

  /** The folders that have held records, as absolute paths. */
  outputFolders(): string[] {
    return [...new Set([...this.entries.values()].map(({ out }) => path.resolve(this.base, out)))];
  }

  /** The record's entry or, if the cache has none, as much of one as the record tells. */
  entryOf(stored: StoredRecord): Entry {
    return this.entries.get(nameOf(stored)) ?? this.entryFromRecord(stored);
  }

  /** Remembers a task that has just been committed. An input's status is kept only if it still has the recorded hash. */
  add(stored: StoredRecord, { accessLogs, messages, frameNames }: TaskResult): void {
    const { out, inputs, outputs } = this.entryFromRecord(stored);
    for (const [file, fingerprint] of inputs)
      fingerprint.status = verified(path.resolve(this.base, file), fingerprint)?.status;
    for (const [file, fingerprint] of outputs) fingerprint.status = statusOf(path.resolve(this.base, file));
    const warnings = messages.map((rig) => rig.warnings);
    this.save(stored, { out, inputs, search: searchOf(accessLogs, this.base), outputs, warnings, frameNames });
  }

  save(stored: StoredRecord, entry: Entry): void {
    const name = nameOf(stored);
    if (JSON.stringify(entry) !== JSON.stringify(this.entries.get(name))) this.store.write(name, entry);
  }

  /** Removes the entries of records that are gone. `records` must have been read after the entries. */
  keepOnly(records: StoredRecord[]): void {
    const names = new Set(records.map(nameOf));
    for (const name of this.entries.keys()) if (!names.has(name)) this.store.remove(name);
  }

  /** One warning if the cache could not be changed. */
  warnings(configFile: string): string[] {
    const { failure } = this.store;
    if (failure === undefined) return [];
    return [
      `${configFile}: the cache cannot be written (${messageOf(failure)}), so the next build is slower; --cache-dir moves it`,
    ];
  }

  private entryFromRecord(stored: StoredRecord): Entry {
    const sources = stored.record.rigs.flatMap(({ file, sources }) =>
      resolveHashes(path.dirname(path.resolve(this.base, file)), sources),
    );
    return {
      out: portablePath(stored.out, this.base),
      // A task also depends on the files that it found in place of its copies.
      inputs: this.fingerprintsOf([...sources, ...resolveHashes(stored.out, stored.record.reused)]),
      outputs: this.fingerprintsOf(outputsOf(stored)),
    };
  }

  private fingerprintsOf(hashes: [string, string][]): Fingerprints {
    return hashes.map(([file, hash]) => [portablePath(file, this.base), { hash }]);
  }
}
