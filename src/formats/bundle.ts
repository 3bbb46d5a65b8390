import { posix } from 'node:path';
import { asBuffer } from '../support/bytes.js';
import { quote, RigbakeError } from '../support/errors.js';
import { decodeText } from '../support/text.js';
import { writeZip } from '../support/zip.js';
import { detectFormat, rigName } from './detect.js';
import { dropDuplicateExports } from './duplicate-exports.js';
import type { Format } from './format.js';
import type { LoadedRig } from './load.js';
import { binaryVersion } from './spine/version.js';

const TEXT_FILE = /\.(json|xml|svg|atlas|txt|bytes)$/i;
const IMAGE_FILE = /\.(png|webp|jpe?g)$/i;

/** All files that make up a rig, by their paths with `/`. */
export interface Bundle {
  main: string;
  files: Map<string, Uint8Array>;
}

/** Removes the other exports of the skeleton that would be read in place of `main`. They are not baked. */
function removePreferredExports(files: Map<string, Uint8Array>, main: string): void {
  const formatAt = (path: string): Format | undefined =>
    detectFormat(posix.basename(path), files.get(path) ?? new Uint8Array());
  for (const path of files.keys()) {
    if (!dropDuplicateExports([path, main], (file) => file, formatAt).includes(main)) files.delete(path);
  }
}

/**
 * Collects the rig's files as they were read, with `replacement` as the main file if given, and its `companions` in place of the files of those paths. A rig that was read from an
 * archive gives an archive.
 */
export function bundleOf(
  loaded: LoadedRig,
  fileName: string,
  replacement?: { path: string; bytes: Uint8Array; companions?: Map<string, Uint8Array> },
): Bundle {
  const { source, archive, format } = loaded;
  const single = (main: string, bytes: Uint8Array): Bundle => ({ main, files: new Map([[main, bytes]]) });
  if (archive && !replacement) return single(fileName, archive.bytes);

  const base = archive?.base ?? '';
  const folders = [source, ...source.atlases, source.art].flatMap((located) =>
    located ? [...located.folder.used] : [],
  );
  const files = new Map(archive ? [...archive.files].map(([path, read]) => [path, read()]) : folders);
  if (replacement) {
    if (replacement.path !== source.path) files.delete(posix.join(base, source.path));
    files.set(posix.join(base, replacement.path), replacement.bytes);
    for (const [path, bytes] of replacement.companions ?? []) files.set(posix.join(base, path), bytes);
    if (archive) removePreferredExports(files, posix.join(base, replacement.path));
  }
  if (archive) return single(fileName, writeZip(files));

  const outside = [...files.keys()].find((path) => path.startsWith('../'));
  if (outside !== undefined)
    throw new RigbakeError(
      `its image ${quote(outside)} lies outside its folder, so it cannot come along`,
      'Move it beside the rig.',
    );
  if (!format.archive) return { main: replacement?.path ?? source.path, files };
  for (const extra of format.archive.extras.flatMap((name) => source.folder.find(name) ?? []))
    if (!files.has(extra)) files.set(extra, source.folder.read(extra));
  return single(loaded.name + format.archive.extension, writeZip(files));
}

/** Returns an empty string if the file is not text, whatever its extension. */
function textOf(bytes: Uint8Array): string {
  try {
    return decodeText(bytes);
  } catch {
    return '';
  }
}

/** Whether a skeleton holds this name: in quotes if it is JSON, and after its length plus one if it is a binary. */
function holdsName(skeleton: Uint8Array, name: string): boolean {
  if (binaryVersion(skeleton) === undefined) return textOf(skeleton).includes(`"${name}"`);
  return asBuffer(skeleton).includes(Buffer.concat([Buffer.of(Buffer.byteLength(name) + 1), Buffer.from(name)]));
}

/**
 * Renames the main file, and the files that are found by the rig's name. A file that another file refers to, such as an
 * atlas page, keeps its name.
 */
export function renameBundle({ main, files }: Bundle, fileName: string, { format, name }: LoadedRig): Bundle {
  const newName = rigName(fileName, format) ?? name;
  const texts = [...files].filter(([path]) => TEXT_FILE.test(path)).map(([, bytes]) => textOf(bytes));
  // A skeleton refers to a loose image without its extension.
  const isReferenced = (path: string): boolean =>
    texts.some((text) => text.includes(path)) ||
    (IMAGE_FILE.test(path) && holdsName(files.get(main) ?? new Uint8Array(), path.replace(IMAGE_FILE, '')));
  const pathOf = (path: string): string => {
    if (path === main) return fileName;
    const isNamedAfterRig = /^[_.]/.test(path.slice(name.length)) && path.startsWith(name) && !isReferenced(path);
    return isNamedAfterRig ? newName + path.slice(name.length) : path;
  };
  return { main: fileName, files: new Map([...files].map(([path, bytes]) => [pathOf(path), bytes])) };
}
