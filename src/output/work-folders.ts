import { createHash } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { codeOf } from '../support/errors.js';
import { listFolder, statOf } from '../support/files.js';
import { removeQuietly } from './file-errors.js';

const PREFIX = '.rigbake-partial-';
/** A process id of another machine or container cannot be checked, so such a work folder is abandoned at this age. */
const ABANDONED_MS = 24 * 3600 * 1000;

const inUse = new Set<string>();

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

function removeAllInUse(): void {
  for (const workFolder of inUse) removeWorkFolder(workFolder);
}

function release(workFolder: string): void {
  if (inUse.delete(workFolder) && inUse.size === 0) process.off('exit', removeAllInUse);
}

/** A hidden folder for unfinished files, as an absolute path. It is removed even if the process exits in mid-bake. */
export function makeWorkFolder(folder: string): string {
  fs.mkdirSync(folder, { recursive: true });
  const workFolder = fs.mkdtempSync(path.resolve(folder, `${PREFIX}${machineTag()}-${process.pid}-`));
  if (inUse.size === 0) process.on('exit', removeAllInUse);
  inUse.add(workFolder);
  return workFolder;
}

export function removeWorkFolder(workFolder: string): void {
  release(workFolder);
  removeQuietly(workFolder);
}

/** Renames a work folder so that no clean-up removes it. Returns its path, which is the old one if renaming fails. */
export function keepWorkFolder(workFolder: string): string {
  release(workFolder);
  const kept = path.join(path.dirname(workFolder), path.basename(workFolder).replace(PREFIX, '.rigbake-earlier-'));
  try {
    fs.renameSync(workFolder, kept);
    return kept;
  } catch {
    return workFolder;
  }
}

/** Removes the work folders of runs that were killed. */
export function removeAbandoned(folder: string): void {
  for (const name of listFolder(folder).filter((entry) => entry.startsWith(PREFIX))) {
    const [machine, pid] = name.slice(PREFIX.length).split('-');
    const workFolder = path.join(folder, name);
    const age = Date.now() - (statOf(workFolder)?.mtimeMs ?? 0);
    if (age > ABANDONED_MS || (machine === machineTag() && !isAlive(Number(pid)))) removeWorkFolder(workFolder);
  }
}
