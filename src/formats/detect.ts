import { basename, posix } from 'node:path';
import { isBackup } from '../support/backups.js';
import { quoteAll, RigbakeError } from '../support/errors.js';
import { readFile } from '../support/files.js';
import type { RigFolder } from '../support/folder.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import type { FileTree } from '../support/storage.js';
import { isZip, sniffSyntax, sniffText } from '../support/text.js';
import type { Format } from './format.js';
import { FORMATS } from './list.js';
import { outdatedForm } from './near-miss.js';
import { dropTwins } from './twins.js';

/** Files of these kinds are never a rig's main file, so a search does not open them. */
const NEVER_MAIN =
  /\.(png|jpe?g|webp|gif|apng|svg|psd|kra|aseprite|mp[34]|webm|mov|ogg|wav|md|html|css|[cm]?[jt]s|meta)$/i;

/** Whether a search should look at a file of this name. */
export function couldBeMain(name: string): boolean {
  return !NEVER_MAIN.test(name) && !name.startsWith('.') && !isBackup(name);
}

export function detectFormat(name: string, bytes: Uint8Array): Format | undefined {
  const markup = sniffSyntax(bytes);
  const glance = { name, bytes, json: '', xml: '', ...(markup && { [markup]: sniffText(bytes) }) };
  return FORMATS.find((format) => format.detect(glance));
}

export function promisesRig(name: string): boolean {
  return FORMATS.some(({ names }) => names.test(name));
}

/** Whether a file that no format recognises was meant to be a main file, so that the error should be about it. */
function isMeantAsMain(path: string, read: (path: string) => Uint8Array): boolean {
  const name = posix.basename(path);
  if (FORMATS.some(({ archive }) => archive?.main === name.toLowerCase())) return true;
  return promisesRig(name) ? !isZip(read(path)) : outdatedForm(read(path)) !== undefined;
}

export function stemOf(name: string): string {
  return posix.parse(name).name;
}

/** Undefined if the folder or archive that holds the file names the rig. Without a format, the name says which it is. */
export function rigName(name: string, format: Format | undefined): string | undefined {
  const { nameOf } = format ?? FORMATS.find(({ names }) => names.test(name)) ?? {};
  return nameOf ? nameOf(name) : stemOf(name);
}

/** Undefined also for a file that cannot be read. */
function formatOf(name: string, read: () => Uint8Array): Format | undefined {
  try {
    return detectFormat(name, read());
  } catch {
    return undefined;
  }
}

/** Of main files on disk that hold one skeleton in several forms, keeps the preferred form. */
export function withoutTwins<Item>(items: Item[], pathOf: (item: Item) => string): Item[] {
  return dropTwins(items, pathOf, (file) => formatOf(basename(file), () => readFile(file, DEFAULT_LIMITS)));
}

/** The main files among `paths`. */
export function mainFilesAmong(paths: string[], read: (path: string) => Uint8Array): string[] {
  const candidates = paths.filter((path) => couldBeMain(posix.basename(path)) && !/\.zip$/i.test(path));
  const formats = new Map(candidates.map((path) => [path, detectFormat(posix.basename(path), read(path))]));
  return dropTwins(
    candidates.filter((path) => formats.get(path)),
    (path) => path,
    (path) => formats.get(path),
  );
}

/** The main files that another of a rig's files, such as its atlas, may belong to. */
export function mainFilesBeside(folder: RigFolder, name: string): string[] {
  const peek = (path: string): Uint8Array => folder.peek(path);
  const formatAt = (path: string): Format | undefined => formatOf(posix.basename(path), () => peek(path));
  const claims = FORMATS.flatMap((format) => (format.mainFilesFor?.(name) ?? []).map((path) => ({ format, path })));
  for (const { format, path } of claims) {
    const found = path === '*' ? undefined : folder.find(path);
    if (found !== undefined && (formatAt(found) === format || isMeantAsMain(found, peek))) return [found];
  }
  const owners = new Set<Format | undefined>(claims.filter(({ path }) => path === '*').map(({ format }) => format));
  if (owners.size === 0) return [];
  const mains = folder.list().filter((path) => couldBeMain(path) && owners.has(formatAt(path)));
  return dropTwins(mains, (path) => path, formatAt);
}

/** The one rig of an archive, or of files held in memory. */
export function onlyMainFile(files: FileTree): string {
  const read = (path: string): Uint8Array => files.get(path)?.() ?? new Uint8Array();
  const mains = mainFilesAmong([...files.keys()], read);
  if (mains.length > 1)
    throw new RigbakeError(`it holds several rigs: ${quoteAll(mains)}`, 'Unzip it and give the folder.');
  const main = mains[0] ?? [...files.keys()].find((path) => isMeantAsMain(path, read));
  if (main === undefined) throw new RigbakeError('it holds no rig', 'Export the rig again from its editor.');
  return main;
}
