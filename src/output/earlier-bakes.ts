// Releases before 0.3.0 left baked rigs with no record. Telling one is a guess, so the rig is saved before it goes.
import fs from 'node:fs';
import path from 'node:path';
import { identifyRig, loadRigFile } from '../formats/load.js';
import type { Rig } from '../rig/rig.js';
import { isWithin } from '../support/files.js';
import { FileAccessLog } from '../support/storage.js';
import { removeQuietly } from './file-errors.js';
import { contentHash, hasHash } from './fingerprints.js';
import { parentFolderOf, type RigInput } from './names.js';
import { isSameFile, lstatOf, sameFileTest } from './paths.js';
import { RECORDS_FOLDER } from './record.js';
import type { RigParts } from './rig-parts.js';
import { writeWhole } from './staging.js';

/** A rig that a task has baked. */
export interface BakedRig {
  /** Where its main file will be. */
  file: string;
  source: RigInput;
  /** Whether another rig has the source's skeleton and nothing left to bake. */
  couldBeEarlierBake(other: Rig): boolean;
}

/** A rig in the way that counts as an earlier release's output. */
export interface EarlierBake {
  mainFile: string;
  /** The content of each of its files, by absolute path. */
  files: Map<string, Uint8Array>;
  /** Those of its files that no other rig uses. */
  exclusive: string[];
}

/** Loads the rig that lies where `baked` will be written. Undefined if that rig could be a source. */
export async function findEarlierBake(baked: BakedRig, parts: RigParts): Promise<EarlierBake | undefined> {
  const { file: mainFile, source } = baked;
  const folder = path.resolve(path.dirname(mainFile));
  if (isSameFile(folder, parentFolderOf(source.input))) return undefined;
  const accessLog = new FileAccessLog();
  try {
    const { rig } = await loadRigFile(identifyRig(mainFile, source.settings.limits), source.settings, accessLog);
    if (!baked.couldBeEarlierBake(rig)) return undefined;
  } catch {
    return undefined;
  }
  const own = new Set(accessLog.parts().filter((file) => isWithin(folder, file)));
  const exclusive: string[] = [];
  for (const file of own) {
    const users = await parts.usersOf(file);
    if (users.every((user) => isSameFile(user.mainFile, mainFile))) exclusive.push(file);
  }
  return { mainFile, files: new Map([...accessLog.read].filter(([file]) => own.has(file))), exclusive };
}

/** Copies the rig's files into `.rigbake/replaced` of the output folder, and returns the main file's new path. */
export function saveEarlierBake({ mainFile, files }: EarlierBake, out: string): string {
  const isFree = (folder: string): boolean =>
    [...files].every(([file, bytes]) => {
      const copy = path.join(out, folder, path.relative(out, file));
      return !lstatOf(copy) || hasHash(copy, contentHash(bytes));
    });
  const replaced = path.join(RECORDS_FOLDER, 'replaced');
  // A rig that was saved before keeps its place.
  let folder = replaced;
  for (let number = 2; !isFree(folder); number++) folder = path.join(replaced, String(number));
  for (const [file, bytes] of files) writeWhole(out, path.join(folder, path.relative(out, file)), bytes);
  return path.join(out, folder, path.relative(out, mainFile));
}

/** Removes the saved rig's files that the new rig has no use for. `kept` holds the new rig's absolute paths. */
export function removeLeftovers({ exclusive }: EarlierBake, kept: string[]): void {
  const isKept = sameFileTest(kept);
  for (const file of exclusive) if (fs.existsSync(file) && !isKept(file)) removeQuietly(file);
}
