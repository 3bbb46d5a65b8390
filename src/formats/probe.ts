import path from 'node:path';
import { type RigbakeError, withFile } from '../support/errors.js';
import { readFile, readHead, readHeadOrEmpty } from '../support/files.js';
import type { Limits } from '../support/limits.js';
import { isZip, sniffSyntax } from '../support/text.js';
import { couldBeMain, detectFormat, mainFilesAmong, promisesRig } from './detect.js';
import { refuseIfBroken } from './near-miss.js';

/** What a search makes of a file that nobody named. */
export type Probe =
  /** By its content or its name. It may still fail to load. */
  | { kind: 'rig' }
  /** Whole, and no rig. */
  | { kind: 'other' }
  /** Unreadable, empty, cut off or a Git LFS pointer, so nothing says what it was meant to be. */
  | { kind: 'broken'; error: RigbakeError };

async function zipHoldsRig(file: string, limits: Limits): Promise<boolean> {
  const entries = (await import('../support/zip.js')).openZip(readFile(file, limits), limits);
  return mainFilesAmong([...entries.keys()], (entry) => entries.get(entry)?.() ?? new Uint8Array()).length > 0;
}

async function holdsRig(file: string, limits: Limits): Promise<boolean> {
  const name = path.basename(file);
  const head = readHead(file);
  if (isZip(head)) return /\.zip$/i.test(name) && zipHoldsRig(file, limits);
  const bytes = sniffSyntax(head) ? readFile(file, limits) : head;
  if (detectFormat(name, bytes)) return true;
  refuseIfBroken(bytes);
  return false;
}

export async function probeFile(file: string, limits: Limits): Promise<Probe> {
  const name = path.basename(file);
  if (!couldBeMain(name)) return { kind: 'other' };
  try {
    return { kind: promisesRig(name) || (await holdsRig(file, limits)) ? 'rig' : 'other' };
  } catch (error) {
    return { kind: 'broken', error: withFile(error, file) };
  }
}

export function beginsLikeJson(file: string): boolean {
  return sniffSyntax(readHeadOrEmpty(file)) === 'json';
}
