import { createHash, randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { removeQuietly, retryWhileBusy } from '../output/file-errors.js';
import { listFolder } from '../support/files.js';

/** Every release has used this checksum, so one store reads the entries of all. */
function checksumOf(text: string): string {
  return createHash('sha256').update(text).digest('base64url');
}

/**
 * A folder of values, each in a file of its own, so that shards never write the same one. A file that is damaged
 * counts as missing. Where the folder cannot be changed, the changes last as long as this object.
 */
export class EntryStore<Value> {
  /** The first error that a change met. */
  failure?: unknown;
  private readonly unsaved = new Map<string, Value | undefined>();

  /** Only the files whose names end in `ending` belong to this store. */
  constructor(
    private readonly folder: string,
    private readonly ending: string,
  ) {}

  /** The values by name, including those that other processes have written. */
  readAll(): Map<string, Value> {
    const values = new Map<string, Value>();
    for (const file of listFolder(this.folder).filter((name) => name.endsWith(this.ending))) {
      try {
        const [checksum, text] = fs.readFileSync(path.join(this.folder, file), 'utf8').split('\n');
        if (checksum === checksumOf(text)) values.set(path.basename(file, this.ending), JSON.parse(text));
      } catch {
        // A lost entry only costs time.
      }
    }
    for (const [name, value] of this.unsaved) {
      if (value) values.set(name, value);
      else values.delete(name);
    }
    return values;
  }

  fileOf(name: string): string {
    return path.resolve(this.folder, name + this.ending);
  }

  write(name: string, value: Value): void {
    const temporary = path.join(this.folder, randomUUID());
    this.change(name, value, (file) => {
      if (fs.mkdirSync(this.folder, { recursive: true })) fs.writeFileSync(path.join(this.folder, '.gitignore'), '*\n');
      const text = JSON.stringify(value);
      try {
        fs.writeFileSync(temporary, `${checksumOf(text)}\n${text}\n`);
        retryWhileBusy(() => fs.renameSync(temporary, file));
      } catch (error) {
        removeQuietly(temporary);
        throw error;
      }
    });
  }

  remove(name: string): void {
    this.change(name, undefined, (file) => retryWhileBusy(() => fs.rmSync(file, { force: true })));
  }

  private change(name: string, value: Value | undefined, apply: (file: string) => void): void {
    try {
      apply(this.fileOf(name));
      this.unsaved.delete(name);
    } catch (error) {
      this.failure ??= error;
      this.unsaved.set(name, value);
    }
  }
}
