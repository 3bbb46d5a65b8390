import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Task } from '../commands/command.js';
import { listFolder, type Trace } from '../formats/support/storage.js';
import { portablePath } from '../output/paths.js';
import { foldName } from '../support/names.js';
import { packageVersion } from '../support/package.js';
import { hashOf, inputStamp, isUnchanged, outputStamp, type Stamp } from './stamps.js';

/** One task's last bake. Paths are relative to the config, so a project can move. */
export interface Entry {
  version: string;
  rig: string;
  /** The job's output folder, up to which emptied folders are removed. */
  out: string;
  inputs: [string, Stamp][];
  /** A folder, the names that were looked for in it (null for all), and a hash of what answered to them. */
  lookups: [string, string[] | null, string][];
  outputs: [string, Stamp][];
}

/**
 * Remembers what each task read and wrote, in a file of its own, so that shards never write the same one.
 * A file that is damaged counts as missing.
 */
export class Cache {
  /** By task id. */
  readonly entries = new Map<string, Entry>();
  readonly base: string;
  private readonly folder: string;
  private readonly listings = new Map<string, string[]>();
  private readonly openedAt = Date.now();

  constructor(configFile: string, root = path.join(path.dirname(configFile), '.rigbake-cache')) {
    this.base = path.resolve(path.dirname(configFile));
    this.folder = path.join(root, path.parse(configFile).name);
    for (const name of listFolder(this.folder).filter((file) => file.endsWith('.entry'))) {
      try {
        const [checksum, text] = fs.readFileSync(path.join(this.folder, name), 'utf8').split('\n');
        if (checksum === hashOf(text)) this.entries.set(path.parse(name).name, JSON.parse(text));
      } catch {
        // Its task is baked again.
      }
    }
  }

  /** Stands for everything about a task that decides its output, but for the content of files. */
  idOf({ command, input, folder, fileName, settings }: Task): string {
    const { out: _out, ffmpeg: _ffmpeg, atlas, art, imageRoot, ...rest } = settings;
    const paths = [input.file, folder, art, imageRoot, ...(atlas ?? [])].map(
      (file) => file && portablePath(file, this.base),
    );
    const hash = hashOf(
      JSON.stringify([command, fileName, paths, Object.entries(rest).sort(([one], [other]) => (one < other ? -1 : 1))]),
    );
    return Buffer.from(hash, 'base64url').toString('hex', 0, 16);
  }

  absolute(file: string): string {
    return path.resolve(this.base, file);
  }

  outputsOf(entry: Entry): string[] {
    return entry.outputs.map(([file]) => this.absolute(file));
  }

  isFresh(entry: Entry): boolean {
    return (
      entry.version === packageVersion() &&
      [...entry.inputs, ...entry.outputs].every(([file, stamp]) => isUnchanged(this.absolute(file), stamp)) &&
      entry.lookups.every(([folder, names, answer]) => this.lookUp(this.absolute(folder), names) === answer)
    );
  }

  record(task: Task, trace: Trace, outputs: string[]): void {
    const relative = (file: string): string => portablePath(file, this.base);
    const entry: Entry = {
      version: packageVersion(),
      rig: relative(task.input.file),
      out: relative(task.fileName === undefined ? task.settings.out : task.folder),
      inputs: [...trace.read].map(([file, bytes]) => [relative(file), inputStamp(file, bytes, this.openedAt)]),
      lookups: [...trace.missed].map(([folder, missed]) => {
        const names = missed === 'all' ? null : [...missed].map(foldName);
        return [relative(folder), names, this.lookUp(folder, names)];
      }),
      outputs: outputs.map((file) => [relative(file), outputStamp(file)]),
    };
    const id = this.idOf(task);
    this.entries.set(id, entry);
    if (fs.mkdirSync(this.folder, { recursive: true })) fs.writeFileSync(path.join(this.folder, '.gitignore'), '*\n');
    const text = JSON.stringify(entry);
    const temporary = path.join(this.folder, randomUUID());
    fs.writeFileSync(temporary, `${hashOf(text)}\n${text}\n`);
    fs.renameSync(temporary, path.join(this.folder, `${id}.entry`));
  }

  forget(id: string): void {
    this.entries.delete(id);
    fs.rmSync(path.join(this.folder, `${id}.entry`), { force: true });
  }

  private lookUp(folder: string, names: string[] | null): string {
    const listing = this.listings.get(folder) ?? listFolder(folder).filter((name) => !name.startsWith('.'));
    this.listings.set(folder, listing);
    const wanted = names && new Set(names);
    return hashOf(listing.filter((name) => !wanted || wanted.has(foldName(name))).join('/'));
  }
}
