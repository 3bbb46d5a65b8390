import { basename, posix } from 'node:path';
import { isBackup } from '../support/backups.js';
import { quoteAll, RigbakeError } from '../support/errors.js';
import { readFile } from '../support/files.js';
import type { RigFolder } from '../support/folder.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import type { FileTree } from '../support/storage.js';
import { isZip, sniffSyntax, sniffText } from '../support/text.js';
import { dropDuplicateExports } from './duplicate-exports.js';
import type { Format } from './format.js';
import { FORMATS } from './list.js';
import { describeOutdatedFormat } from './unsupported.js';

/** Files of these kinds are never a rig's main file, so a search does not open them. */
const NEVER_MAIN =
  /\.(png|jpe?g|webp|gif|apng|svg|psd|kra|aseprite|mp[34]|webm|mov|ogg|wav|md|html|css|[cm]?[jt]s|meta)$/i;

/** Whether a search should look at a file of this name. */
export function couldBeMainFile(name: string): boolean {
  return !NEVER_MAIN.test(name) && !name.startsWith('.') && !isBackup(name);
}

export function detectFormat(name: string, bytes: Uint8Array): Format | undefined {
  const syntax = sniffSyntax(bytes);
  const header = { name, bytes, json: '', xml: '', ...(syntax && { [syntax]: sniffText(bytes) }) };
  return FORMATS.find((format) => format.detect(header));
}

export function hasRigFileName(name: string): boolean {
  return FORMATS.some(({ fileNamePattern }) => fileNamePattern.test(name));
}

/**
 * Whether a file that no format recognises is a damaged or outdated main file. If so, the error should name that file.
 */
function isUnreadableMainFile(path: string, read: (path: string) => Uint8Array): boolean {
  const name = posix.basename(path);
  if (FORMATS.some(({ archive }) => archive?.main === name.toLowerCase())) return true;
  return hasRigFileName(name) ? !isZip(read(path)) : describeOutdatedFormat(read(path)) !== undefined;
}

export function stemOf(name: string): string {
  return posix.parse(name).name;
}

/**
 * The rig's name, from its main file's name. Undefined if the rig is named after its folder or archive. Without
 * `format`, the format is guessed from the file name.
 */
export function rigName(name: string, format: Format | undefined): string | undefined {
  const { nameOf } = format ?? FORMATS.find(({ fileNamePattern }) => fileNamePattern.test(name)) ?? {};
  return nameOf ? nameOf(name) : stemOf(name);
}

/** Undefined if no format recognises the file, or if the file cannot be read. */
function formatOf(name: string, read: () => Uint8Array): Format | undefined {
  try {
    return detectFormat(name, read());
  } catch {
    return undefined;
  }
}

/** The format of a main file on disk. Undefined for an archive, and for a file that is no rig or cannot be read. */
export function formatOnDisk(file: string): Format | undefined {
  return formatOf(basename(file), () => readFile(file, DEFAULT_LIMITS));
}

/** Applies `dropDuplicateExports` to main files on disk. */
export function withoutDuplicateExports<Item>(items: Item[], pathOf: (item: Item) => string): Item[] {
  return dropDuplicateExports(items, pathOf, formatOnDisk);
}

/** The main files among `paths`. */
export function mainFilesAmong(paths: string[], read: (path: string) => Uint8Array): string[] {
  const candidates = paths.filter((path) => couldBeMainFile(posix.basename(path)) && !/\.zip$/i.test(path));
  const formats = new Map(candidates.map((path) => [path, detectFormat(posix.basename(path), read(path))]));
  return dropDuplicateExports(
    candidates.filter((path) => formats.get(path)),
    (path) => path,
    (path) => formats.get(path),
  );
}

/** The main files that a companion file, such as an atlas, may belong to. */
export function mainFilesBeside(folder: RigFolder, name: string): string[] {
  const peek = (path: string): Uint8Array => folder.peek(path);
  const formatAt = (path: string): Format | undefined => formatOf(posix.basename(path), () => peek(path));
  const candidates = FORMATS.flatMap((format) => (format.mainFilesFor?.(name) ?? []).map((path) => ({ format, path })));
  for (const { format, path } of candidates) {
    const found = path === '*' ? undefined : folder.find(path);
    if (found !== undefined && (formatAt(found) === format || isUnreadableMainFile(found, peek))) return [found];
  }
  const owners = new Set<Format | undefined>(candidates.filter(({ path }) => path === '*').map(({ format }) => format));
  if (owners.size === 0) return [];
  const mainFiles = folder.list().filter((path) => couldBeMainFile(path) && owners.has(formatAt(path)));
  return dropDuplicateExports(mainFiles, (path) => path, formatAt);
}

/** The main file of an archive or of in-memory files. Throws unless they hold exactly one rig. */
export function onlyMainFile(files: FileTree): string {
  const read = (path: string): Uint8Array => files.get(path)?.() ?? new Uint8Array();
  const mainFiles = mainFilesAmong([...files.keys()], read);
  if (mainFiles.length > 1)
    throw new RigbakeError(`it holds several rigs: ${quoteAll(mainFiles)}`, 'Unzip it and give the folder.');
  const main = mainFiles[0] ?? [...files.keys()].find((path) => isUnreadableMainFile(path, read));
  if (main === undefined) throw new RigbakeError('it holds no rig', 'Export the rig again from its editor.');
  return main;
}
