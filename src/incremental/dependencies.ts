import path from 'node:path';
import { contentHash, type FileFingerprint, hashOf, verified } from '../output/fingerprints.js';
import { portablePath } from '../output/paths.js';
import { listFolder } from '../support/files.js';
import { namesLike } from '../support/folder-listings.js';
import { getOrCreate } from '../support/get-or-create.js';
import { foldName } from '../support/names.js';
import type { FileAccessLog } from '../support/storage.js';

/** Files by their paths from the config's folder, so that a project can move. */
export type Fingerprints = [file: string, fingerprint: FileFingerprint][];

/** What a reader met while it searched for a rig's files. If that changes, the reader may choose other files. */
export interface Search {
  /** The files that the reader opened and turned down. */
  peeks: Fingerprints;
  /** A folder, the names that were looked for in it (null for all), and a hash of the entries that matched. */
  lookups: [folder: string, names: string[] | null, hash: string][];
}

/** What a task found on disk. */
export interface Dependencies {
  /** The files that the task used. */
  inputs: Fingerprints;
  /** Absent where only the task's record is known. */
  search?: Search;
}

/** Many rigs may list one large folder, so its hash is kept with the listing. */
const listingHashes = new WeakMap<string[], string>();

function hashOfMatches(listing: string[], names: string[] | null): string {
  if (names) return hashOf(names.flatMap((name) => namesLike(listing, name)).join('/'));
  return getOrCreate(listingHashes, listing, () => hashOf(listing.filter((name) => !name.startsWith('.')).join('/')));
}

/** The hashes are of the bytes that were read. A file's status is kept only if the file still holds those bytes. */
function fingerprintsOf(accessLogs: FileAccessLog[], arePeeks: boolean, base: string): Fingerprints {
  return accessLogs
    .flatMap(({ read, peeked }) => [...read].filter(([file]) => peeked.has(file) === arePeeks))
    .map(([file, bytes]) => {
      const known = { hash: contentHash(bytes) };
      return [portablePath(file, base), verified(file, known) ?? known];
    });
}

export function searchOf(accessLogs: FileAccessLog[], base: string): Search {
  const lookups = accessLogs.flatMap(({ missed, listings }): Search['lookups'] =>
    [...missed].map(([folder, wanted]) => {
      const names = wanted === 'all' ? null : [...wanted].map(foldName);
      return [portablePath(folder, base), names, hashOfMatches(listings.get(folder) ?? [], names)];
    }),
  );
  return { peeks: fingerprintsOf(accessLogs, true, base), lookups };
}

/** The dependencies as the task saw them, whatever has changed since. */
export function dependenciesOf(accessLogs: FileAccessLog[], base: string): Required<Dependencies> {
  return { inputs: fingerprintsOf(accessLogs, false, base), search: searchOf(accessLogs, base) };
}

/** The files and folders in which a change could matter, as absolute paths. */
export function pathsOf({ inputs, search }: Dependencies, base: string): string[] {
  return [...inputs, ...(search?.peeks ?? []), ...(search?.lookups ?? [])].map(([file]) => path.resolve(base, file));
}

/** Compares dependencies with the disk at one moment. It lists no folder twice. */
export class DependencyCheck {
  private readonly listings = new Map<string, string[]>();

  constructor(private readonly base: string) {}

  /** The files' present fingerprints, or undefined if the content of any has changed. */
  verify(files: Fingerprints): Fingerprints | undefined {
    const present: Fingerprints = [];
    for (const [file, known] of files) {
      const fingerprint = verified(path.resolve(this.base, file), known);
      if (!fingerprint) return undefined;
      present.push([file, fingerprint]);
    }
    return present;
  }

  /** Whether a reader would meet the same files again. */
  findsTheSame({ peeks, lookups }: Search): boolean {
    return (
      this.verify(peeks) !== undefined &&
      lookups.every(([folder, names, hash]) => hashOfMatches(this.listing(folder), names) === hash)
    );
  }

  private listing(folder: string): string[] {
    return getOrCreate(this.listings, folder, () => listFolder(path.resolve(this.base, folder)));
  }
}
