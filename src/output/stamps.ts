import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { statOf } from '../support/files.js';

/** What a file held. */
export interface Stamp {
  hash: string;
  /** Its size and times. While these stay, so has the content, and the file need not be read. */
  status?: string;
}

/** File times are coarse, so a change this soon after another could leave them as they were. */
const TIME_GRAIN_MS = { fine: 50, wholeSeconds: 2000 };

export function hashOf(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('base64url');
}

export function hashOfFile(file: string): string {
  return hashOf(fs.readFileSync(file));
}

/** Changes whenever the file is written or replaced. Undefined if there is no such file. */
export function statusOf(file: string): string | undefined {
  const stats = statOf(file);
  return stats && [stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino].join();
}

/** Whether this could be the very file that was stamped elsewhere: a move keeps the time of modification. */
export function couldBeMoved(file: string, { status }: Stamp): boolean {
  const timeIn = (text?: string): string | undefined => text?.split(',')[1];
  return status === undefined || timeIn(status) === timeIn(statusOf(file));
}

export function isUnchanged(file: string, { hash, status }: Stamp): boolean {
  try {
    return (
      (status !== undefined && statusOf(file) === status) || (fs.statSync(file).isFile() && hashOfFile(file) === hash)
    );
  } catch {
    return false;
  }
}

/** `bytes` were read a while ago. The file's status stands for them only if it still holds them. */
export function inputStamp(file: string, bytes: Uint8Array): Stamp {
  const hash = hashOf(bytes);
  const status = statusOf(file);
  const changedAt = statOf(file)?.ctimeMs ?? Infinity;
  const isSettled = Date.now() - changedAt > TIME_GRAIN_MS[changedAt % 1000 === 0 ? 'wholeSeconds' : 'fine'];
  return isSettled && isUnchanged(file, { hash }) ? { hash, status } : { hash };
}
