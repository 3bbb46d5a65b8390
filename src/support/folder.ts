import { posix } from 'node:path';
import { quoteAll, RigbakeError } from './errors.js';
import { namesLike } from './folder-listings.js';
import { getOrCreate } from './get-or-create.js';
import { outsideFolderError, type Storage } from './storage.js';

/**
 * Finds a rig's files as leniently as the artist's machine may: with either slash, in any letter case, and in any
 * Unicode normalisation form.
 */
export class RigFolder {
  /** Every file read so far. */
  readonly used = new Map<string, Uint8Array>();
  private readonly listings = new Map<string, string[]>();

  constructor(private readonly storage: Storage) {}

  label(file: string): string {
    return this.storage.label(file);
  }

  /** The exact path of a file, or undefined if it is missing or lies where the rig may not read. */
  find(wanted: string): string | undefined {
    const path = this.allowedPath(wanted);
    if (path === undefined) return undefined;
    let found = '';
    for (const segment of path.split('/')) {
      const name = segment === '..' ? segment : this.match(found, segment);
      if (name === undefined) return undefined;
      found = posix.join(found, name);
    }
    return found;
  }

  findFirst(candidates: readonly string[]): string | undefined {
    for (const candidate of candidates) {
      const found = this.find(candidate);
      if (found !== undefined) return found;
    }
    return undefined;
  }

  /** Throws if the path lies outside the folders that the rig may read. Call it before reporting a file as missing. */
  refuseIfOutside(wanted: string): void {
    if (this.allowedPath(wanted) === undefined) throw outsideFolderError(wanted);
  }

  list(folder = ''): string[] {
    this.storage.missed?.(folder);
    return this.storage.list(folder);
  }

  read(file: string): Uint8Array {
    const bytes = this.used.get(file) ?? this.storage.read(file);
    this.used.set(file, bytes);
    return bytes;
  }

  /** Reads a file that may turn out to be no part of the rig. */
  peek(file: string): Uint8Array {
    return this.storage.read(file, true);
  }

  private allowedPath(wanted: string): string | undefined {
    const path = posix.normalize(wanted.replaceAll('\\', '/'));
    return /^(\/|[a-z]:\/)/i.test(path) || !this.storage.allows(path) ? undefined : path;
  }

  private match(folder: string, name: string): string | undefined {
    const matches = namesLike(
      getOrCreate(this.listings, folder, () => this.storage.list(folder)),
      name,
    );
    if (matches.includes(name)) return name;
    this.storage.missed?.(folder, name);
    if (matches.length <= 1) return matches[0];
    throw new RigbakeError(
      `${JSON.stringify(name)} could mean any of ${quoteAll(matches)}, which differ only in case or accents`,
      'Remove or rename all but one of them.',
    );
  }
}
