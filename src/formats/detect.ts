import { posix } from 'node:path';
import { quoteAll, RigbakeError } from '../support/errors.js';
import { foldName } from '../support/names.js';
import type { Format } from './format.js';
import { FORMATS } from './list.js';
import type { RigFolder } from './support/folder.js';
import { glanceAt } from './support/text.js';

/** Files of these kinds are never a rig's main file, so a search does not open them. */
const NEVER_MAIN =
  /\.(png|jpe?g|webp|gif|apng|svg|psd|kra|aseprite|mp[34]|webm|mov|ogg|wav|md|html|css|[cm]?[jt]s|meta)$/i;

export function couldBeMain(name: string): boolean {
  return !NEVER_MAIN.test(name) && !name.startsWith('.');
}

export function looksLikeJson(bytes: Uint8Array): boolean {
  return /^\s*[[{]/.test(glanceAt(bytes.subarray(0, 1024)));
}

export function detectFormat(name: string, bytes: Uint8Array): Format | undefined {
  const glance = { name, bytes, json: looksLikeJson(bytes) ? glanceAt(bytes) : '' };
  return FORMATS.find((format) => format.detect(glance));
}

export function promisesRig(name: string): boolean {
  return FORMATS.some(({ names }) => names.test(name));
}

export function stemOf(name: string): string {
  return posix.parse(name).name;
}

/** Undefined if the folder or archive that holds the file names the rig. Without a format, the name says which it is. */
export function rigName(name: string, format: Format | undefined): string | undefined {
  const { nameOf } = format ?? FORMATS.find(({ names }) => names.test(name)) ?? {};
  return nameOf ? nameOf(name) : stemOf(name);
}

/** Of a skeleton that is there both as JSON and as binary, keeps the JSON. */
export function withoutTwins<Item>(items: Item[], pathOf: (item: Item) => string): Item[] {
  const paths = new Set(items.map((item) => foldName(pathOf(item))));
  return items.filter(
    (item) => !/\.dbbin$/i.test(pathOf(item)) || !paths.has(foldName(pathOf(item)).replace(/dbbin$/, 'json')),
  );
}

/** The main files among `paths`. */
export function mainFilesAmong(paths: string[], read: (path: string) => Uint8Array): string[] {
  const isMain = (path: string): boolean => {
    const name = posix.basename(path);
    return couldBeMain(name) && !/\.(zip|skfe?)$/i.test(name) && detectFormat(name, read(path)) !== undefined;
  };
  return withoutTwins(paths.filter(isMain), (path) => path);
}

/** The main file that goes with another of a rig's files, such as its atlas. A format's `*` means the folder's only rig. */
export function mainFileBeside(folder: RigFolder, name: string): string | undefined {
  const candidates = FORMATS.flatMap((format) => format.mainFilesFor?.(name) ?? []);
  const named = folder.findFirst(candidates.filter((candidate) => candidate !== '*'));
  if (named !== undefined || !candidates.includes('*')) return named;
  const files = folder.list().filter((file) => /\.(json|dbbin)$/i.test(file));
  const mains = mainFilesAmong(files, (file) => folder.peek(file));
  return mains.length === 1 ? mains[0] : undefined;
}

/** The one rig of an archive, or of files held in memory. */
export function onlyMainFile(files: Map<string, () => Uint8Array>): string {
  const mains = mainFilesAmong([...files.keys()], (path) => files.get(path)?.() ?? new Uint8Array());
  if (mains.length > 1)
    throw new RigbakeError(`it holds several rigs: ${quoteAll(mains)}`, 'Unzip it and give the folder.');
  const main = mains[0] ?? [...files.keys()].find((path) => /(^|\/)armature\.json$|_ske\.json$/i.test(path));
  if (main === undefined) {
    throw new RigbakeError('it holds no armature.json and no other rig', 'Export the rig again from its editor.');
  }
  return main;
}
