import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { statOf } from '../formats/support/storage.js';

/** What a file held. */
export interface Stamp {
  hash: string;
  /** Its size and times. While these stay, so has the content, and the file need not be read. */
  status?: string;
}

/** File times are coarse, so a change this soon after another could leave them as they were. */
const TIME_GRAIN_MS = 50;

export function hashOf(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('base64url');
}

function statusOf({ size, mtimeMs, ctimeMs, ino }: fs.Stats): string {
  return [size, mtimeMs, ctimeMs, ino].join();
}

/** `bytes` were read after `readAfter`. If the file has changed since, its times say nothing about them. */
export function inputStamp(file: string, bytes: Uint8Array, readAfter: number): Stamp {
  const stats = statOf(file);
  return {
    hash: hashOf(bytes),
    status: stats && stats.ctimeMs < readAfter - TIME_GRAIN_MS ? statusOf(stats) : undefined,
  };
}

export function outputStamp(file: string): Stamp {
  return { status: statusOf(fs.statSync(file)), hash: hashOf(fs.readFileSync(file)) };
}

export function isUnchanged(file: string, { hash, status }: Stamp): boolean {
  try {
    const stats = fs.statSync(file);
    return stats.isFile() && (statusOf(stats) === status || hashOf(fs.readFileSync(file)) === hash);
  } catch {
    return false;
  }
}
