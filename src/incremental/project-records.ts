import fs from 'node:fs';
import path from 'node:path';
import { outputFolderOfJob } from '../batch/jobs.js';
import { blankRecord, buildOf } from '../batch/task-record.js';
import type { Task } from '../commands/command.js';
import { retryWhileBusy } from '../output/file-errors.js';
import { haveSameModificationTime, statusOf } from '../output/fingerprints.js';
import { portablePath } from '../output/paths.js';
import type { StoredRecord } from '../output/record.js';
import { isUnedited, type RecordedFile, RecordIndex } from '../output/record-index.js';
import { getOrCreate } from '../support/get-or-create.js';
import { Cache, cachePlaceOf, type Entry } from './cache.js';
import type { Config } from './config.js';
import { OldCache } from './old-cache.js';
import { findRecordFolders } from './record-folders.js';

/**
 * Records are also searched for below the config, to find the outputs of a job that has left it. A config may lie at
 * the top of a huge repository, so that search ends after this many folders.
 */
const MAX_SEARCHED_FOLDERS = 2000;

/** What earlier builds of one config have written, as of the last `read`. */
export class ProjectRecords {
  /** The config's folder, as an absolute path. */
  readonly base: string;
  readonly cache: Cache;
  /** It also knows the records of other configs and of plain commands, which a build respects and never removes. */
  index = new RecordIndex();
  /** This config's records by their paths, which serve as task ids. */
  readonly own = new Map<string, StoredRecord>();
  private readonly oldCache: OldCache;
  private readonly foundFolders: string[];
  private readonly ids = new WeakMap<Task, string>();

  constructor(
    readonly config: Config,
    cacheDir?: string,
  ) {
    const place = cachePlaceOf(config.file, cacheDir);
    this.base = place.base;
    this.cache = new Cache(place);
    this.oldCache = new OldCache(place);
    this.foundFolders = findRecordFolders(this.base, MAX_SEARCHED_FOLDERS);
  }

  /** Reads the cache and then the records, including what other shards have written. */
  read(): void {
    this.cache.read();
    this.index = new RecordIndex();
    this.own.clear();
    for (const job of this.config.jobs) this.readFolder(outputFolderOfJob(job), true);
    for (const folder of [...this.cache.outputFolders(), ...this.foundFolders]) this.readFolder(folder, false);
    for (const { stored } of this.oldCache.entries.values()) {
      this.own.set(stored.file, stored);
      this.index.add(stored);
    }
  }

  /** The path of the task's record. It changes with the task's options, but not with the content of any file. */
  idOf(task: Task): string {
    return getOrCreate(this.ids, task, () => blankRecord(task, this.config.file).file);
  }

  entryOf(stored: StoredRecord): Entry {
    return this.oldCache.entries.get(stored.file)?.entry ?? this.cache.entryOf(stored);
  }

  absolute(file: string): string {
    return path.resolve(this.base, file);
  }

  /** The absolute paths of the main files that a record's task read. */
  rigsOf({ record }: StoredRecord): string[] {
    return record.rigs.map(({ file }) => this.absolute(file));
  }

  /** What this config's records say about a file. */
  listing(file: string): RecordedFile[] {
    return this.index.listing(file).filter(({ stored }) => this.own.has(stored.file));
  }

  /** Whether an output is still the file that was written, and so may be removed once no job makes it. */
  isRemovable(recorded: RecordedFile): boolean {
    return isUnedited(recorded) && !this.isMovedSource(recorded);
  }

  forget(stored: StoredRecord): void {
    const old = this.oldCache.entries.get(stored.file);
    if (old) this.oldCache.forget(old);
    else retryWhileBusy(() => fs.rmSync(stored.file, { force: true }));
  }

  /** A folder that no job names may be a backup of an output folder, so there the records must name the folder too. */
  private readFolder(folder: string, isJobFolder: boolean): void {
    const { config, out } = buildOf(this.config.file, folder);
    for (const stored of this.index.inFolder(folder)) {
      const { build } = stored.record;
      if (build?.config === config && (isJobFolder || build.out === out)) this.own.set(stored.file, stored);
    }
  }

  /** A source that was moved over its own copy has the recorded bytes. Only its time of modification gives it away. */
  private isMovedSource({ file, hash, stored }: RecordedFile): boolean {
    if ((stored.record.command ?? 'bake-ik') !== 'bake-ik') return false;
    const { inputs, outputs } = this.entryOf(stored);
    const [name, status] = [portablePath(file, this.base), statusOf(file)];
    return (
      inputs.some(([, source]) => source.hash === hash && haveSameModificationTime(source.status, status)) &&
      !outputs.some(([output, copy]) => output === name && haveSameModificationTime(copy.status, status))
    );
  }
}
