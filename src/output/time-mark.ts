// A baked rig looks like a source, and a plain command keeps no cache. So the last digits of a baked file's
// modification time are set to a checksum of its bytes. That adds nothing to the file or its folder, and any edit
// destroys it.
import fs from 'node:fs';
import { hashOfFile } from './stamps.js';

/** In microseconds. The time is set back by less than this, and one file in this many is marked by chance. */
const PERIOD = 100_000;

function checksumOf(hash: string): number {
  const checksum = Buffer.from(hash, 'base64url').readUInt32BE(0) % PERIOD;
  // Archives and coarse file systems give times in whole milliseconds.
  return checksum % 1000 === 0 ? checksum + 1 : checksum;
}

export function setTimeMark(file: string, hash: string): void {
  const now = Date.now() * 1000;
  const microseconds = now - ((now - checksumOf(hash)) % PERIOD);
  // The half keeps rounding from crossing into another microsecond.
  const seconds = (microseconds + 0.5) / 1e6;
  try {
    fs.utimesSync(file, seconds, seconds);
  } catch {
    // Some shared folders forbid it. The file is whole without the mark.
  }
}

export function hasTimeMark(file: string): boolean {
  try {
    const stats = fs.lstatSync(file, { bigint: true });
    return stats.isFile() && Number(stats.mtimeNs / 1000n) % PERIOD === checksumOf(hashOfFile(file));
  } catch {
    return false;
  }
}
