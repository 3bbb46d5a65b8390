import fs from 'node:fs';
import path from 'node:path';
import { RigbakeError } from './errors.js';
import { isWithin, readFile } from './files.js';
import { FolderListings } from './folder-listings.js';
import { getOrCreate } from './get-or-create.js';
import type { Limits } from './limits.js';

/** The files of an archive or of an in-memory rig: a function that reads each file, by its path with `/`. */
export type FileTree = Map<string, () => Uint8Array>;

/**
 * Access to a rig's files, on disk or in memory. Paths match exactly, use `/`, and are relative to the rig's folder,
 * which is ''.
 */
export interface Storage {
  /** The names in a folder; none if it does not exist. */
  list(folder: string): string[];
  /** `isPeek` marks a speculative read: the file may turn out not to belong to the rig. */
  read(file: string, isPeek?: boolean): Uint8Array;
  /** Whether the rig may use this path. */
  allows(file: string): boolean;
  /** How messages name a file. */
  label(file: string): string;
  /**
   * Records a failed lookup, since creating that file later would change the rig. Without `name`, any new file in the
   * folder could.
   */
  missed?(folder: string, name?: string): void;
}

/** Everything on disk that a rig's content depends on, by absolute path. */
export class FileAccessLog {
  readonly read = new Map<string, Uint8Array>();
  /** The files in `read` that were only read speculatively, and are not part of the rig. */
  readonly peeked = new Set<string>();
  /** By folder: the names that were looked up and not found, or 'all' if any new name could matter. */
  readonly missed = new Map<string, Set<string> | 'all'>();
  /** By folder: its entries when it was first listed. Every lookup uses this snapshot. */
  readonly listings = new Map<string, string[]>();

  /** `shared` lets the rigs of one run use one listing of a folder. */
  constructor(private readonly shared = new FolderListings()) {}

  list(folder: string): string[] {
    return getOrCreate(this.listings, folder, () => this.shared.of(folder));
  }

  /** The files that the rig consists of: all that were read, except those only peeked at. */
  parts(): string[] {
    return [...this.read.keys()].filter((file) => !this.peeked.has(file));
  }
}

export function outsideFolderError(file: string): RigbakeError {
  return new RigbakeError(
    `it refers to ${JSON.stringify(file)}, outside its own folder`,
    'Move that file beside the rig, or allow its folder with --image-root.',
  );
}

function realPath(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    return path.resolve(file);
  }
}

/**
 * Storage in the folder `base`. `roots` are further folders that the rig may read. A symbolic link is checked by its
 * target.
 */
export function diskStorage(base: string, roots: string[], limits: Limits, accessLog: FileAccessLog): Storage {
  const allowed = [base, ...roots].flatMap((root) => [path.resolve(root), realPath(root)]);
  const isAllowed = (file: string): boolean => allowed.some((root) => isWithin(root, file));
  const label = (file: string): string => path.join(base, file);
  return {
    label,
    list: (folder) => accessLog.list(path.resolve(base, folder)),
    allows: (file) => isAllowed(path.resolve(base, file)),
    read(file, isPeek) {
      const absolute = path.resolve(base, file);
      if (!isAllowed(realPath(absolute))) throw outsideFolderError(realPath(absolute));
      const bytes = accessLog.read.get(absolute) ?? readFile(label(file), limits);
      if (!isPeek) accessLog.peeked.delete(absolute);
      else if (!accessLog.read.has(absolute)) accessLog.peeked.add(absolute);
      accessLog.read.set(absolute, bytes);
      return bytes;
    },
    missed(folder, name) {
      const absolute = path.resolve(base, folder);
      const known = accessLog.missed.get(absolute) ?? new Set();
      accessLog.missed.set(absolute, name === undefined || known === 'all' ? 'all' : known.add(name));
    },
  };
}

/** Storage in a FileTree. `base` is the rig's folder within the tree. `prefix` goes before each path in messages. */
export function memoryStorage(files: FileTree, base: string, prefix: string): Storage {
  const folders = new Map<string, Set<string>>();
  for (const file of files.keys()) {
    for (let entry = file; entry !== '.' && entry !== '/'; entry = path.posix.dirname(entry)) {
      const folder = path.posix.dirname(entry);
      folders.set(folder, (folders.get(folder) ?? new Set<string>()).add(path.posix.basename(entry)));
    }
  }
  const fromRoot = (file: string): string => path.posix.join(base, file);
  const label = (file: string): string => prefix + fromRoot(file);
  return {
    label,
    list: (folder) => [...(folders.get(fromRoot(folder)) ?? [])].sort(),
    allows: (file) => !/^\.\.(\/|$)/.test(fromRoot(file)),
    read(file) {
      const read = files.get(fromRoot(file));
      if (!read) throw new RigbakeError('there is no such file', 'Check the path.', label(file));
      return read();
    },
  };
}
