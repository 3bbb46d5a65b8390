// A folder may hold thousands of rigs, so they share its listing, and no lookup goes through all of its names.
import { listFolder, statOf } from './files.js';
import { getOrCreate } from './get-or-create.js';
import { foldName } from './names.js';

/** A folder that changed this recently, in milliseconds, could change again without its time showing it. */
const UNSETTLED_MS = 20;

/** Gives the same array for a folder for as long as the folder's times stay the same. */
export class FolderListings {
  private readonly byFolder = new Map<string, { status: string; names: string[] }>();

  /** Sorted; empty if there is no such folder. */
  of(folder: string): string[] {
    const stats = statOf(folder);
    const status = `${stats?.ino} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
    const known = this.byFolder.get(folder);
    if (known?.status === status) return known.names;
    const isSettled = Math.abs(Date.now() - (stats?.ctimeMs ?? 0)) > UNSETTLED_MS;
    const names = listFolder(folder);
    if (isSettled) this.byFolder.set(folder, { status, names });
    return names;
  }
}

/** For each listing: its names with their folded forms, sorted by the folded form. */
const indexes = new WeakMap<string[], { folded: string; name: string }[]>();

/** The names of a listing that begin with `prefix`, in any letter case and any form of an accent. */
export function namesStartingWith(listing: string[], prefix: string): string[] {
  const index = getOrCreate(indexes, listing, () =>
    listing
      .map((name) => ({ folded: foldName(name), name }))
      .sort((first, second) => Number(first.folded > second.folded) - Number(first.folded < second.folded)),
  );
  const wanted = foldName(prefix);
  let start = 0;
  for (let end = index.length; start < end; ) {
    const middle = (start + end) >> 1;
    if (index[middle].folded < wanted) start = middle + 1;
    else end = middle;
  }
  const names: string[] = [];
  for (let at = start; index[at]?.folded.startsWith(wanted); at++) names.push(index[at].name);
  return names;
}

/** The names of a listing that Windows or macOS would take for `name`. */
export function namesLike(listing: string[], name: string): string[] {
  return namesStartingWith(listing, name).filter((other) => foldName(other) === foldName(name));
}
