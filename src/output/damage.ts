// Tells a damaged output, which may be replaced, from someone's work, which may not.
import fs from 'node:fs';
import path from 'node:path';
import { detectFormat } from '../formats/detect.js';
import { probeFile } from '../formats/probe.js';
import { readHeadOrEmpty, statOf } from '../support/files.js';
import { isImage } from '../support/image.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { isZip, sniffText } from '../support/text.js';

/** Whether a recorded file that has changed is only cut off, or no longer holds a rig or an image at all. */
export function isDamagedCopy(file: string, replacement: string): boolean {
  try {
    const [bytes, wanted] = [file, replacement].map((one) => fs.readFileSync(one));
    const shorter = Math.min(bytes.length, wanted.length);
    if (bytes.subarray(0, shorter).equals(wanted.subarray(0, shorter))) return true;
    const isArt = (content: Buffer): boolean =>
      isZip(content) || isImage(content) || detectFormat(path.basename(file), content) !== undefined;
    return isArt(wanted) && !isArt(bytes);
  } catch {
    return false;
  }
}

/**
 * Whether a file is too damaged to show that it is no rig. A plain `sheet` keeps no record, so JSON that opens with
 * the same key as the new `metadata` counts as damaged metadata.
 */
export async function couldBeBrokenRig(file: string, metadata?: string): Promise<boolean> {
  const mayHoldRig = /\.(json|zip)$/i.test(file) && statOf(file)?.size !== 0;
  if (!mayHoldRig || (await probeFile(file, DEFAULT_LIMITS)).kind !== 'broken') return false;
  const openingOf = (json: string): string => sniffText(readHeadOrEmpty(json)).replace(/\s/g, '').slice(0, 8);
  return metadata === undefined || !openingOf(file).startsWith('{') || !openingOf(metadata).startsWith(openingOf(file));
}
