import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Bake } from '../batch/bake-tasks.js';
import type { Task } from '../commands/command.js';
import type { RecordedFile } from '../output/ownership.js';
import { fileKey, fileKeys, portablePath, realPath } from '../output/paths.js';
import type { Staging } from '../output/staging.js';
import { hashOf, hashOfFile, isUnchanged, type Stamp, statusOf } from '../output/stamps.js';
import { messageOf } from '../support/errors.js';
import { getOrCreate } from '../support/get-or-create.js';
import { packageVersion } from '../support/package.js';
import { type Dependencies, dependenciesOf } from './dependencies.js';
import { EntryStore } from './entry-store.js';

const DEFAULT_FOLDER = '.rigbake-cache';

/** One task's last bake. Paths are relative to the config, so a project can move. */
export interface Entry extends Dependencies {
  version: string;
  /** The config, from the cache's folder. Entries of rigbake 0.1.0 lack it, and are never fresh. */
  project?: string;
  rig: string;
  /** The job's output folder, up to which emptied folders are removed. */
  out: string;
  outputs: [string, Stamp][];
  warnings?: string[];
  frameNames?: string[];
}

/** A file as one entry wrote it. Paths are absolute. */
export interface EarlierOutput extends RecordedFile {
  out: string;
}

/** Remembers what each task of one config read and wrote. Other configs may share the folder. */
export class Cache {
  /** By task id, as of the last `read`. An entry under any other id holds outputs that may have to be removed. */
  readonly entries = new Map<string, Entry>();
  readonly base: string;
  private readonly project: string;
  private readonly store: EntryStore<Entry>;
  /** By id: the name of its entry in the store. */
  private readonly names = new Map<string, string>();
  /** The names of entries that another path of this project, or an older rigbake, wrote. */
  private readonly inherited = new Set<string>();
  /** By task id: the entry that `noteOutputs` made, and the hashes of the new files. */
  private readonly noted = new Map<string, { id: string; files: string[]; hashes: Map<string, string> }>();
  private outputsByKey?: Map<string, EarlierOutput[]>;

  constructor(
    private readonly configFile: string,
    private readonly root = path.join(path.dirname(configFile), DEFAULT_FOLDER),
  ) {
    this.base = path.resolve(path.dirname(configFile));
    this.project = portablePath(path.join(realPath(this.base), path.basename(configFile)), realPath(root));
    this.store = new EntryStore(path.join(root, path.parse(configFile).name));
  }

  /** Reads the entries again, with those that other shards have written. */
  read(): void {
    this.entries.clear();
    this.names.clear();
    this.outputsByKey = undefined;
    const stored = this.store.readAll();
    for (const [name, entry] of stored) {
      const isOwn = entry.project === this.project;
      if (!isOwn && !this.inherited.has(name) && !this.mayInherit(entry)) continue;
      if (!isOwn) this.inherited.add(name);
      const [taskId] = name.split('.');
      const isSuperseded = !isOwn && (stored.has(this.nameFor(taskId)) || this.entries.has(taskId));
      const id = isSuperseded ? `inherited ${name}` : taskId;
      this.entries.set(id, entry);
      this.names.set(id, name);
    }
  }

  absolute(file: string): string {
    return path.resolve(this.base, file);
  }

  outputsOf({ inputs, outputs, out }: Entry): EarlierOutput[] {
    const sources = new Map(inputs.map(([, stamp]) => [stamp.hash, stamp]));
    const folder = this.absolute(out);
    return outputs.map(([file, stamp]) => ({
      file: this.absolute(file),
      out: folder,
      stamp,
      original: sources.get(stamp.hash),
    }));
  }

  /** What any entry wrote at this path. */
  outputsAt(file: string): EarlierOutput[] {
    if (!this.outputsByKey) {
      const outputs = [...this.entries.values()].flatMap((entry) => this.outputsOf(entry));
      const keys = fileKeys(outputs.map((output) => output.file));
      this.outputsByKey = new Map();
      for (const [index, key] of keys.entries())
        getOrCreate(this.outputsByKey, key, (): EarlierOutput[] => []).push(outputs[index]);
    }
    return this.outputsByKey.get(fileKey(file)) ?? [];
  }

  /**
   * Notes a task's earlier and coming outputs in an entry of no task, before any of them changes. However the build
   * ends, a later one can then tell that they are its own, and remove those that no job makes.
   */
  noteOutputs(taskId: string, task: Task, staging: Staging): void {
    const hashes = new Map(staging.entries().map(([file, temporary]) => [this.relative(file), hashOfFile(temporary)]));
    const earlier = this.entries.get(taskId);
    const outputs = [
      ...(earlier?.outputs ?? []),
      ...[...hashes].map(([file, hash]): [string, Stamp] => [file, { hash }]),
    ];
    const id = `${taskId}-${randomUUID()}`;
    this.save(id, { ...this.headOf(task), inputs: earlier?.inputs ?? [], lookups: [], outputs });
    this.noted.set(taskId, { id, files: outputs.map(([file]) => file), hashes });
  }

  /** Follows `noteOutputs`, once the files have their names. */
  record(taskId: string, { task, accessLog, warnings, frameNames }: Bake): void {
    const noted = this.noted.get(taskId);
    if (!noted) return;
    this.noted.delete(taskId);
    const outputs = [...noted.hashes]
      .sort(([one], [other]) => (one < other ? -1 : 1))
      .map(([file, hash]): [string, Stamp] => [file, { hash, status: statusOf(this.absolute(file)) }]);
    this.save(taskId, { ...this.headOf(task), ...dependenciesOf(accessLog, this.base), outputs, warnings, frameNames });
    if (noted.files.every((file) => noted.hashes.has(file))) this.forget(noted.id);
  }

  save(id: string, entry: Entry): void {
    const [earlierName, name] = [this.names.get(id), this.nameFor(id)];
    this.store.write(name, { ...entry, project: this.project });
    if (earlierName !== undefined && earlierName !== name) this.store.remove(earlierName);
    this.names.set(id, name);
  }

  forget(id: string): void {
    this.store.remove(this.names.get(id) ?? this.nameFor(id));
  }

  /** Says so if the cache could not be changed. */
  warnings(): string[] {
    const { failure } = this.store;
    if (failure === undefined) return [];
    return [
      `${this.configFile}: the cache cannot be written (${messageOf(failure)}), so the next build starts over; --cache-dir moves it`,
    ];
  }

  private relative(file: string): string {
    return portablePath(file, this.base);
  }

  private headOf({ input, settings, folder, fileName }: Task): Pick<Entry, 'version' | 'rig' | 'out'> {
    const out = fileName === undefined ? settings.out : folder;
    return { version: packageVersion(), rig: this.relative(input.file), out: this.relative(out) };
  }

  private nameFor(id: string): string {
    return `${id}.${Buffer.from(hashOf(this.project), 'base64url').toString('hex', 0, 6)}`;
  }

  /** An entry that no living project claims is this one's, if what it wrote is here. */
  private mayInherit({ project, outputs }: Entry): boolean {
    if (project === undefined && this.project === `../${path.basename(this.configFile)}`) return true;
    if (project !== undefined && fs.existsSync(path.resolve(realPath(this.root), project))) return false;
    return outputs.some(([file, stamp]) => isUnchanged(this.absolute(file), stamp));
  }
}
