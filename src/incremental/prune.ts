import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../formats/support/storage.js';
import { fileKey } from '../output/paths.js';
import type { Cache, Entry } from './cache.js';
import { isUnchanged } from './stamps.js';

export interface Leftover {
  file: string;
  /** The output folder that it lies in. */
  out: string;
  /** Someone has changed it, so it is no longer rigbake's to remove. */
  isEdited: boolean;
}

/** The files of `superseded` entries that still exist and that no `current` entry writes or reads. */
export function leftoversOf(cache: Cache, superseded: Entry[], current: Entry[]): Leftover[] {
  if (superseded.length === 0) return [];
  const kept = new Set(
    current.flatMap(({ inputs, outputs }) => [...inputs, ...outputs].map(([file]) => cache.absolute(file))),
  );
  const keptKeys = new Map([...kept].map((file) => [fileKey(file), file]));
  const inode = (file: string | undefined): bigint | undefined =>
    file === undefined ? undefined : fs.statSync(file, { bigint: true, throwIfNoEntry: false })?.ino;
  const leftovers = new Map<string, Leftover>();
  for (const entry of superseded) {
    const out = cache.absolute(entry.out);
    for (const [relative, stamp] of entry.outputs) {
      const file = cache.absolute(relative);
      // After a rename that changes only case, the old name may be the new file.
      if (
        kept.has(file) ||
        !isWithin(out, file) ||
        [undefined, inode(keptKeys.get(fileKey(file)))].includes(inode(file))
      )
        continue;
      if (leftovers.get(file)?.isEdited !== false)
        leftovers.set(file, { file, out, isEdited: !isUnchanged(file, stamp) });
    }
  }
  return [...leftovers.values()];
}

/** Also removes the sub-folders that this leaves empty. */
export function removeLeftover({ file, out }: Leftover): void {
  fs.rmSync(file, { force: true });
  for (let folder = path.dirname(file); folder !== out; folder = path.dirname(folder)) {
    try {
      fs.rmdirSync(folder);
    } catch {
      return;
    }
  }
}
