import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { listFolder, statOf } from '../formats/support/storage.js';
import { codeOf, messageOf, RigbakeError } from '../support/errors.js';

const PREFIX = '.rigbake-partial-';
/** Process ids mean nothing on another machine or in another container, so its leftovers must be this old. */
const ABANDONED_MS = 24 * 3600 * 1000;

const CAUSES: Record<string, [string, string]> = {
  ENOSPC: ['the disk is full', 'Free some space and run it again.'],
  EDQUOT: ['the disk quota is used up', 'Free some space and run it again.'],
  EACCES: ['permission is denied', 'Choose another output folder, or change its permissions.'],
  EROFS: ['the disk is read-only', 'Choose another output folder.'],
  ENOTDIR: ['a part of its path is a file', 'Choose another output folder.'],
  EEXIST: ['a file is in the way of its folder', 'Choose another output folder.'],
  ENAMETOOLONG: ['its name is too long', 'Choose a shorter one with --name.'],
};

export function writeError(error: unknown, file: string): RigbakeError {
  if (error instanceof RigbakeError) return error;
  const [cause, remedy] = CAUSES[codeOf(error) ?? ''] ?? [
    messageOf(error),
    'Check the output folder and run it again.',
  ];
  return new RigbakeError(`it cannot be written: ${cause}`, remedy, file);
}

function machineTag(): string {
  return createHash('sha1').update(os.hostname()).digest('hex').slice(0, 8);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/** Removes the unfinished files of runs that were killed. */
export function sweepLeftovers(folder: string): void {
  for (const name of listFolder(folder).filter((entry) => entry.startsWith(PREFIX))) {
    const [machine, pid] = name.slice(PREFIX.length).split('-');
    const leftover = path.join(folder, name);
    const age = Date.now() - (statOf(leftover)?.mtimeMs ?? 0);
    const isAbandoned = age > ABANDONED_MS || (machine === machineTag() && !isAlive(Number(pid)));
    if (isAbandoned) fs.rm(leftover, { recursive: true, force: true }, () => undefined);
  }
}

/** One bake's files. They are written under other names, and take their own together once all are whole. */
export class Staging {
  private readonly files = new Map<string, string>();
  private workFolder?: string;
  private count = 0;

  /** `folder` is where the files will be. */
  constructor(readonly folder: string) {}

  /** An absolute path at which to write the file. Files take their names in the order in which they were added. */
  reserve(name: string): string {
    const file = path.join(this.folder, name);
    try {
      if (this.workFolder === undefined) {
        fs.mkdirSync(this.folder, { recursive: true });
        this.workFolder = fs.mkdtempSync(path.resolve(this.folder, `${PREFIX}${machineTag()}-${process.pid}-`));
      }
    } catch (error) {
      throw writeError(error, file);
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
      throw writeError(error, path.join(this.folder, name));
    }
  }

  drop(name: string): void {
    this.files.delete(path.join(this.folder, name));
  }

  /** Pairs of a final path and the place where its content waits. */
  entries(): [string, string][] {
    return [...this.files];
  }

  /** If a file cannot take its name, the earlier output is put back. */
  commit(): string[] {
    const undo: (() => void)[] = [];
    let current = this.folder;
    const move = (from: string, to: string): void => {
      fs.renameSync(from, to);
      undo.push(() => fs.renameSync(to, from));
    };
    try {
      // Old metadata goes first and new metadata comes last, so none ever stands beside the pages of another bake.
      for (const [file, temporary] of this.files.size > 1 ? this.entries().reverse() : []) {
        current = file;
        const existing = fs.lstatSync(file, { throwIfNoEntry: false });
        if (existing && !existing.isDirectory()) move(file, `${temporary}-old`);
      }
      for (const [file, temporary] of this.files) {
        current = file;
        if (fs.lstatSync(file, { throwIfNoEntry: false })?.isDirectory())
          throw new RigbakeError('a folder of that name is in the way', 'Move it.', file);
        fs.mkdirSync(path.dirname(file), { recursive: true });
        move(temporary, file);
      }
    } catch (error) {
      for (const step of undo.reverse()) step();
      throw writeError(error, current);
    }
    return [...this.files.keys()];
  }

  /** Drops whatever has not been committed. */
  clear(): void {
    if (this.workFolder !== undefined) fs.rmSync(this.workFolder, { recursive: true, force: true });
    this.workFolder = undefined;
    this.files.clear();
  }
}
