import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { asBuffer } from '../support/bytes.js';
import { statOf } from '../support/files.js';

/** What a file held, and a quick way to tell that it still does. */
export interface FileFingerprint {
  hash: string;
  /** Its size, times and inode. While these stay the same, so has the content, and the file need not be read. */
  status?: string;
}

/** Git takes a file for text, and may change its line ends, if this many first bytes hold no zero. */
const TEXT_TEST_BYTES = 8000;
const CHUNK_BYTES = 2 ** 24;
/** File times are coarse, so a change this soon after another could leave them as they were. */
const TIME_RESOLUTION_MS = { fine: 50, wholeSeconds: 2000 };

/** SHA-256, in hexadecimal. */
export function hashOf(content: Uint8Array | string): string {
  return createHash('sha256').update(content).digest('hex');
}

function isText(bytes: Uint8Array): boolean {
  return !bytes.subarray(0, TEXT_TEST_BYTES).includes(0);
}

/** As `hashOf`, but text counts with LF line ends, so the hash is the same in every git checkout. */
export function contentHash(bytes: Uint8Array): string {
  const buffer = asBuffer(bytes);
  if (!isText(bytes) || !buffer.includes('\r\n')) return hashOf(bytes);
  return hashOf(Buffer.from(buffer.toString('latin1').replace(/\r+\n/g, '\n'), 'latin1'));
}

/** The `contentHash` of a file. A large video is never held in memory whole. */
export function hashOfFile(file: string): string {
  if (fs.statSync(file).size <= CHUNK_BYTES) return contentHash(fs.readFileSync(file));
  const descriptor = fs.openSync(file, 'r');
  try {
    const [hash, buffer] = [createHash('sha256'), Buffer.allocUnsafe(CHUNK_BYTES)];
    const next = (): Buffer => buffer.subarray(0, fs.readSync(descriptor, buffer));
    let chunk = next();
    if (isText(chunk)) return contentHash(fs.readFileSync(file));
    for (; chunk.length > 0; chunk = next()) hash.update(chunk);
    return hash.digest('hex');
  } finally {
    fs.closeSync(descriptor);
  }
}

/** False also for a file that is missing or cannot be read. */
export function hasHash(file: string, hash: string): boolean {
  try {
    return fs.statSync(file).isFile() && hashOfFile(file) === hash;
  } catch {
    return false;
  }
}

/** Changes whenever the file is written or replaced. Undefined if there is no such file. */
export function statusOf(file: string): string | undefined {
  const stats = statOf(file);
  return stats && [stats.size, stats.mtimeMs, stats.ctimeMs, stats.ino].join();
}

/** Whether two statuses could belong to one file that was moved: a move keeps the time of modification. */
export function haveSameModificationTime(status: string | undefined, other: string | undefined): boolean {
  return status !== undefined && status.split(',')[1] === other?.split(',')[1];
}

/** The file's present fingerprint if it still has the given hash, and otherwise undefined. */
export function verified(file: string, known: FileFingerprint): FileFingerprint | undefined {
  const status = statusOf(file);
  if (status !== undefined && status === known.status) return known;
  const changedAt = statOf(file)?.ctimeMs ?? Infinity;
  const isSettled = Date.now() - changedAt > TIME_RESOLUTION_MS[changedAt % 1000 === 0 ? 'wholeSeconds' : 'fine'];
  return hasHash(file, known.hash) ? { hash: known.hash, status: isSettled ? status : undefined } : undefined;
}
