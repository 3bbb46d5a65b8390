import fs from 'node:fs';
import path from 'node:path';
import { listFolder } from '../support/files.js';
import { getOrCreate } from '../support/get-or-create.js';
import { uniqueBy } from '../support/lists.js';
import { foldName } from '../support/names.js';
import { hasHash } from './fingerprints.js';
import { foldersAbove, isSameFile, lstatOf, realPath } from './paths.js';
import { outputsOf, RECORD_EXTENSION, RECORDS_FOLDER, readRecord, type StoredRecord } from './record.js';

/** A file as one record lists it. */
export interface RecordedFile {
  /** The absolute path, as the record spells it. */
  file: string;
  hash: string;
  stored: StoredRecord;
}

/** Whether the file is still as it was written. A link in its place is not. */
export function isUnedited({ file, hash }: RecordedFile): boolean {
  return lstatOf(file)?.isFile() === true && hasHash(file, hash);
}

/** Whether any of the records of one file has its present hash. */
export function isUneditedInAny(listed: RecordedFile[]): boolean {
  return uniqueBy(listed, ({ hash }) => hash).some(isUnedited);
}

/** Finds the records that list a file. It reads each folder's records once, when they are first needed. */
export class RecordIndex {
  /** The files in a records folder that could not be read as records. */
  readonly unreadable: string[] = [];
  private readonly byFolder = new Map<string, StoredRecord[]>();
  /** By a file's key, and then by the record's path. Thousands of baked rigs may share one image. */
  private readonly byFile = new Map<string, Map<string, RecordedFile>>();
  private readonly realFolders = new Map<string, string>();
  private readonly searched = new Set<string>();

  /** The records that were in an output folder when it was first read. */
  inFolder(out: string): StoredRecord[] {
    return getOrCreate(this.byFolder, this.realFolder(out), (real) => this.read(real, path.resolve(out)));
  }

  /** What the records in the folders above a file say about it. */
  listing(file: string): RecordedFile[] {
    const absolute = path.resolve(file);
    const folder = path.dirname(absolute);
    if (!this.searched.has(folder)) {
      this.searched.add(folder);
      const realFile = path.join(this.realFolder(folder), path.basename(file));
      for (const above of [file, realFile].flatMap(foldersAbove)) this.inFolder(above);
    }
    // Keys ignore letter case, which some file systems do not.
    const isThisFile = (other: string): boolean => other === absolute || isSameFile(other, file);
    return [...(this.byFile.get(this.keyOf(file))?.values() ?? [])].filter((recorded) => isThisFile(recorded.file));
  }

  /** Makes `listing` know a record that is new, or that lies in no output folder. */
  add(stored: StoredRecord): void {
    for (const [file, hash] of outputsOf(stored))
      getOrCreate(this.byFile, this.keyOf(file), () => new Map()).set(stored.file, { file, hash, stored });
  }

  private read(realOut: string, out: string): StoredRecord[] {
    const folder = path.join(realOut, RECORDS_FOLDER);
    const names = fs.existsSync(folder) ? listFolder(folder) : [];
    return names
      .filter((name) => name.endsWith(RECORD_EXTENSION) && !name.startsWith('.'))
      .flatMap((name) => {
        const file = path.join(folder, name);
        const record = readRecord(file);
        // Another shard may have removed the file since the folder was listed.
        if (!record && fs.existsSync(file)) this.unreadable.push(file);
        if (!record) return [];
        const stored = { file, out, record };
        this.add(stored);
        return stored;
      });
  }

  private realFolder(folder: string): string {
    return getOrCreate(this.realFolders, folder, () => realPath(folder));
  }

  private keyOf(file: string): string {
    return foldName(path.join(this.realFolder(path.dirname(file)), path.basename(file)));
  }
}
