// Releases 0.1.0 and 0.2.0 wrote no records, and listed their outputs in the cache. Each such entry stands in for a
// record until the files that it lists are baked again or removed.
import fs from 'node:fs';
import path from 'node:path';
import { contentHash, type FileFingerprint, hasHash, hashOf } from '../output/fingerprints.js';
import { portablePath, realPath } from '../output/paths.js';
import { RECORD_VERSION, type StoredRecord } from '../output/record.js';
import { readHeadOrEmpty } from '../support/files.js';
import type { CachePlace, Entry } from './cache.js';
import type { Fingerprints } from './dependencies.js';
import { EntryStore } from './entry-store.js';

/** Paths are relative to the config's folder. Hashes are of the raw bytes, in base64url. */
interface OldEntry {
  version: string;
  /** As in `CachePlace`. Entries of 0.1.0 lack it. */
  project?: string;
  rig: string;
  out: string;
  inputs: Fingerprints;
  /** A build that was stopped may list a file twice, with its earlier and its coming hash. */
  outputs: Fingerprints;
}

/** An old entry, in the present terms. */
export interface ConvertedEntry {
  name: string;
  stored: StoredRecord;
  entry: Entry;
}

/** The old hash counted a text's line ends, so a text that still has that hash is hashed again. */
function converted(file: string, { hash, status }: FileFingerprint): FileFingerprint {
  const rawHash = Buffer.from(hash, 'base64url').toString('hex');
  const head = readHeadOrEmpty(file);
  const text = head.length === 0 || head.includes(0) ? undefined : fs.readFileSync(file);
  return { hash: text && hashOf(text) === rawHash ? contentHash(text) : rawHash, status };
}

export class OldCache {
  /** By the path of the entry's file. */
  readonly entries = new Map<string, ConvertedEntry>();
  private readonly store: EntryStore<OldEntry>;

  constructor(private readonly place: CachePlace) {
    this.store = new EntryStore(place.folder, '.entry');
    for (const [name, old] of this.store.readAll()) {
      if (this.isOfAnotherProject(old)) continue;
      const entry = { out: old.out, inputs: this.convert(old.inputs), outputs: this.convert(old.outputs) };
      // An entry that names no living project is this one's only if what it wrote is here.
      if (!this.isOfThisProject(old) && !entry.outputs.some((output) => this.isOnDisk(output))) continue;
      const stored = this.recordOf(name, old, entry);
      this.entries.set(stored.file, { name, stored, entry });
    }
  }

  forget({ name, stored }: ConvertedEntry): void {
    this.entries.delete(stored.file);
    this.store.remove(name);
  }

  private isOfThisProject({ project }: OldEntry): boolean {
    const isCacheBesideConfig = path.posix.dirname(this.place.project) === '..';
    return project === undefined ? isCacheBesideConfig : project === this.place.project;
  }

  private isOfAnotherProject({ project }: OldEntry): boolean {
    if (project === undefined || project === this.place.project) return false;
    return fs.existsSync(path.resolve(realPath(this.place.root), project));
  }

  private isOnDisk([file, { hash }]: Fingerprints[number]): boolean {
    return hasHash(this.absolute(file), hash);
  }

  private convert(files: Fingerprints): Fingerprints {
    return files.map(([file, fingerprint]) => [file, converted(this.absolute(file), fingerprint)]);
  }

  private recordOf(name: string, old: OldEntry, { outputs }: Entry): StoredRecord {
    const out = this.absolute(old.out);
    const files: Record<string, string> = {};
    for (const output of outputs) {
      const file = portablePath(this.absolute(output[0]), out);
      if (!Object.hasOwn(files, file) || this.isOnDisk(output)) files[file] = output[1].hash;
    }
    const record = { version: RECORD_VERSION, rigbake: old.version, rigs: [{ file: old.rig, sources: {} }], files };
    return { file: this.store.fileOf(name), out, record };
  }

  private absolute(file: string): string {
    return path.resolve(this.place.base, file);
  }
}
