import fs from 'node:fs';
import path from 'node:path';
import { isWithin } from '../support/files.js';
import { getOrCreate } from '../support/get-or-create.js';
import { foldName } from '../support/names.js';

const MAX_LINKS = 40;

function targetOfLink(file: string): string | undefined {
  try {
    return fs.readlinkSync(file);
  } catch {
    return undefined;
  }
}

/** Resolves symbolic links. Unlike `fs.realpath`, it also works for a path that does not exist yet. */
export function realPath(file: string, links = 0): string {
  const absolute = path.resolve(file);
  try {
    return fs.realpathSync.native(absolute);
  } catch {
    if (path.dirname(absolute) === absolute) return absolute;
    const folder = realPath(path.dirname(absolute), links);
    const target = links < MAX_LINKS ? targetOfLink(absolute) : undefined;
    return target === undefined
      ? path.join(folder, path.basename(absolute))
      : realPath(path.resolve(folder, target), links + 1);
  }
}

/** Equal for paths that name one folder on any system: through links, and in any letter case. */
export function folderKey(folder: string): string {
  return foldName(realPath(folder));
}

/** Like `folderKey`, for a file. A link to a file has its own key, since writing there replaces the link. */
export function fileKey(file: string): string {
  return fileKeys([file])[0];
}

/** The `fileKey` of each file. The links of each folder are resolved only once. */
export function fileKeys(files: string[]): string[] {
  const folders = new Map<string, string>();
  return files.map((file) => {
    const folder = getOrCreate(folders, path.dirname(file), folderKey);
    return path.join(folder, foldName(path.basename(file)));
  });
}

/** Whether `file` is `folder` or lies below it on this system, through links. */
export function contains(folder: string, file: string): boolean {
  return isWithin(realPath(folder), realPath(file));
}

/** Equal for every path that leads to one existing file on this system; undefined if there is none. */
function fileIdentity(file: string): string | undefined {
  try {
    const { dev, ino } = fs.statSync(file, { bigint: true });
    // Some network drives report no inode numbers.
    return ino === 0n ? realPath(file) : `${dev} ${ino}`;
  } catch {
    return undefined;
  }
}

export function isSameFile(file: string, other: string): boolean {
  return fileIdentity(file) === fileIdentity(other);
}

/** Gives a test of whether a path leads to one of the `files` that exist now. */
export function sameFileTest(files: string[]): (file: string) => boolean {
  const identities = new Set<string | undefined>(files.flatMap((file) => fileIdentity(file) ?? []));
  return (file) => identities.has(fileIdentity(file));
}

/** The status of a link itself. Undefined where there is nothing, or nothing that can be reached. */
export function lstatOf(file: string): fs.Stats | undefined {
  try {
    return fs.lstatSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

/** The absolute paths of the folders above a file, the nearest first. */
export function foldersAbove(file: string): string[] {
  const folder = path.dirname(path.resolve(file));
  return folder === path.resolve(file) ? [] : [folder, ...foldersAbove(folder)];
}

/** How messages name a file: by its path from the working folder. */
export function displayPath(file: string): string {
  return path.relative('.', file);
}

/** The path from `base` with `/` as the separator, which is the same on every operating system. */
export function portablePath(file: string, base: string): string {
  return path.relative(base, file).split(path.sep).join('/');
}
