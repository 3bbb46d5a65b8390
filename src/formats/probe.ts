import path from 'node:path';
import { type RigbakeError, withFile } from '../support/errors.js';
import { readFile, readHead, readHeadOrEmpty } from '../support/files.js';
import type { Limits } from '../support/limits.js';
import { isZip, sniffSyntax } from '../support/text.js';
import { couldBeMainFile, detectFormat, hasRigFileName, mainFilesAmong } from './detect.js';
import { refuseIfBroken } from './unsupported.js';

/** How a folder search classifies a file. */
export type ProbeResult =
  /** A rig, judging by its content or its name. It may still fail to load. */
  | { kind: 'rig' }
  /** An intact file that is not a rig. */
  | { kind: 'other' }
  /** Unreadable, empty, truncated or a Git LFS pointer, so its format is unknown. */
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

export async function probeFile(file: string, limits: Limits): Promise<ProbeResult> {
  const name = path.basename(file);
  if (!couldBeMainFile(name)) return { kind: 'other' };
  try {
    return { kind: hasRigFileName(name) || (await holdsRig(file, limits)) ? 'rig' : 'other' };
  } catch (error) {
    return { kind: 'broken', error: withFile(error, file) };
  }
}

export function beginsLikeJson(file: string): boolean {
  return sniffSyntax(readHeadOrEmpty(file)) === 'json';
}
