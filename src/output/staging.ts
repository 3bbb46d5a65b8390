import fs from 'node:fs';
import path from 'node:path';
import { RigbakeError } from '../support/errors.js';
import { safeName } from '../support/names.js';
import { counted } from '../support/words.js';
import { fileError, removeQuietly, retryWhileBusy } from './file-errors.js';
import { lstatOf } from './paths.js';
import { keepWorkFolder, makeWorkFolder, removeWorkFolder } from './work-folders.js';

interface Move {
  from: string;
  to: string;
}

function move({ from, to }: Move): void {
  retryWhileBusy(() => fs.renameSync(from, to));
}

/** Undoes the moves in reverse order, and returns those that could not be undone. */
function undo(moves: Move[]): Move[] {
  return moves.reverse().filter(({ from, to }) => {
    try {
      move({ from: to, to: from });
      return false;
    } catch {
      return true;
    }
  });
}

/** One task's files. They are written under temporary names, and renamed together once all are complete. */
export class Staging {
  private readonly files = new Map<string, string>();
  private readonly unchanged = new Set<string>();
  private workFolder?: string;
  private count = 0;

  /** `folder` is where the files will be. */
  constructor(readonly folder: string) {}

  /** Returns the absolute temporary path for a file. Files are renamed in the order in which they were reserved. */
  reserve(name: string): string {
    const file = path.join(this.folder, name);
    try {
      this.workFolder ??= makeWorkFolder(this.folder);
    } catch (error) {
      throw fileError(error, file);
    }
    const temporary = path.join(this.workFolder, String(this.count++));
    this.files.delete(file);
    this.files.set(file, temporary);
    return temporary;
  }

  /** Returns the file's size. */
  write(name: string, pieces: (Uint8Array | string)[]): number {
    try {
      const descriptor = fs.openSync(this.reserve(name), 'w');
      try {
        for (const piece of pieces) fs.writeFileSync(descriptor, piece);
        return fs.fstatSync(descriptor).size;
      } finally {
        fs.closeSync(descriptor);
      }
    } catch (error) {
      throw fileError(error, path.join(this.folder, name));
    }
  }

  drop(name: string): void {
    this.files.delete(path.join(this.folder, name));
  }

  /** Marks a file that already has the new bytes. It is never moved aside, since another shard may be reading it. */
  noteUnchanged(file: string): void {
    this.unchanged.add(file);
  }

  /** Pairs of a final path and its temporary path. */
  entries(): [string, string][] {
    return [...this.files];
  }

  /** Renames all files to their final paths. If one rename fails, the earlier output is restored. */
  commit(): string[] {
    const done: Move[] = [];
    let current = this.folder;
    const apply = (step: Move): void => {
      move(step);
      done.push(step);
    };
    try {
      // Old metadata is moved aside first and new metadata arrives last, so metadata never describes the wrong pages.
      for (const [file, temporary] of this.files.size > 1 ? this.entries().reverse() : []) {
        current = file;
        const aside = `${temporary}-${safeName(path.basename(file))}`;
        if (lstatOf(file)?.isDirectory() === false && !this.unchanged.has(file)) apply({ from: file, to: aside });
      }
      for (const [file, temporary] of this.files) {
        current = file;
        if (lstatOf(file)?.isDirectory())
          throw new RigbakeError('a folder of that name is in the way', 'Move it.', file);
        fs.mkdirSync(path.dirname(file), { recursive: true });
        (this.unchanged.has(file) ? move : apply)({ from: temporary, to: file });
      }
    } catch (error) {
      throw this.withUndoFailures(fileError(error, current), undo(done));
    }
    return [...this.files.keys()];
  }

  /** Drops whatever has not been committed. It never fails. */
  clear(): void {
    if (this.workFolder !== undefined) removeWorkFolder(this.workFolder);
    this.workFolder = undefined;
    this.files.clear();
  }

  /** Adds the failed undos to the first error. Earlier files that are stuck in the work folder are kept there. */
  private withUndoFailures(first: RigbakeError, stuck: Move[]): RigbakeError {
    if (stuck.length === 0 || this.workFolder === undefined) return first;
    const earlier = stuck.filter(({ from }) => this.files.has(from));
    let outcome = `${counted(stuck.length, 'new file')} could not be taken back`;
    if (earlier.length > 0) {
      for (const temporary of this.files.values()) removeQuietly(temporary);
      outcome = `${counted(earlier.length, 'earlier file')} could not be put back from ${keepWorkFolder(this.workFolder)}`;
      this.workFolder = undefined;
    }
    return new RigbakeError(`${first.reason}; then ${outcome}`, first.remedy, first.file);
  }
}

/** Writes one file, which is never seen half-written. `name` is its path from `folder`. */
export function writeWhole(folder: string, name: string, content: Uint8Array | string): void {
  const staging = new Staging(folder);
  try {
    staging.write(name, [content]);
    staging.commit();
  } finally {
    staging.clear();
  }
}
