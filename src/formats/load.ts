import fs from 'node:fs';
import path from 'node:path';
import { enforce, type Limits } from '../rig/limits.js';
import type { Rig } from '../rig/rig.js';
import { validateRig } from '../rig/validate.js';
import { withFile } from '../support/errors.js';
import { detectFormat, mainFileBeside, onlyMainFile, promisesRig, rigName, stemOf } from './detect.js';
import type { Format, Located, Source } from './format.js';
import { RigFolder } from './support/folder.js';
import { isImage } from './support/image.js';
import { refuseNonRig } from './support/near-miss.js';
import { diskStorage, memoryStorage, readFile, Trace } from './support/storage.js';
import { isZip } from './support/text.js';

const IMAGE_FOLDER_DEPTH = 4;

export interface LoadOptions {
  limits: Limits;
  atlas?: string[];
  art?: string;
  imageRoot?: string;
}

export type FileTree = Map<string, () => Uint8Array>;

export interface LoadedRig {
  rig: Rig;
  name: string;
  warnings: string[];
  format: Format;
  source: Source;
  trace: Trace;
  /** For a rig that came as one archive: all its entries, and the rig's folder among them. */
  archive?: { bytes: Uint8Array; files: FileTree; base: string };
}

function onDisk(file: string, options: LoadOptions, trace: Trace): Located {
  // The user named this file, so wherever a link to it leads is allowed too.
  const linked = fs.existsSync(file) ? [path.dirname(fs.realpathSync(file))] : [];
  const roots = options.imageRoot === undefined ? linked : [...linked, options.imageRoot];
  const storage = diskStorage(path.dirname(file), roots, options.limits, trace);
  return { folder: new RigFolder(storage), path: path.basename(file) };
}

function inTree(files: FileTree, main: string, prefix: string): Located {
  const folder = new RigFolder(memoryStorage(files, path.posix.dirname(main), prefix));
  return { folder, path: path.posix.basename(main) };
}

async function read(given: Located, container: string, options: LoadOptions, trace: Trace): Promise<LoadedRig> {
  const { limits } = options;
  let { folder, path: main } = given;
  let archive: LoadedRig['archive'];
  const isProject = /\.dbproj$/i.test(main);
  if (isZip(folder.read(main)) && !isProject) {
    const files = (await import('./support/zip.js')).openZip(folder.read(main), limits);
    const entry = onlyMainFile(files);
    archive = { bytes: folder.read(main), files, base: path.posix.dirname(entry) };
    ({ folder, path: main } = inTree(files, entry, `${given.folder.label(given.path)}/`));
  }

  const bytes = folder.read(main);
  const format = (isProject ? undefined : detectFormat(main, bytes)) ?? refuseNonRig(main, bytes);
  const warnings = new Set<string>();
  const source: Source = {
    folder,
    path: main,
    bytes,
    name: rigName(main, format) ?? container,
    limits,
    atlases: (options.atlas ?? []).map((file) => onDisk(file, options, trace)),
    art: options.art === undefined ? undefined : onDisk(options.art, options, trace),
    warn: (message) => warnings.add(message),
  };
  const rig = await format.read(source);
  validateRig(rig, limits);
  const name = archive ? container : source.name;
  return { rig, name, warnings: [...warnings], format, source, trace, archive };
}

/** A rig on disk: where its main file is, and what it is called. */
export interface RigFile {
  file: string;
  name: string;
  /** Its main file has a fixed name, so the rig is named after the folder. */
  isFolder?: boolean;
}

function named(file: string, format: Format | undefined): RigFile {
  const name = rigName(path.basename(file), format);
  return name === undefined
    ? { file, name: path.basename(path.dirname(path.resolve(file))), isFolder: true }
    : { file, name };
}

/** Finds the rig that a file belongs to. A file that belongs to none is returned as it is, and fails when loaded. */
export function identify(file: string, limits: Limits): RigFile {
  const name = path.basename(file);
  if (promisesRig(name)) return named(file, undefined);
  const bytes = readFile(file, limits);
  const format = detectFormat(name, bytes);
  if (format || isZip(bytes)) return named(file, format);
  // A loose image belongs to the rig that its folder, or one above that, is named for.
  for (
    let part = file, level = 0;
    level < (isImage(bytes) ? IMAGE_FOLDER_DEPTH : 1);
    part = path.dirname(part), level++
  ) {
    const main = mainFileBeside(onDisk(part, { limits }, new Trace()).folder, path.basename(part));
    const mainFile = main === undefined ? undefined : path.join(path.dirname(part), main);
    if (mainFile) return named(mainFile, detectFormat(path.basename(mainFile), readFile(mainFile, limits)));
  }
  return named(file, undefined);
}

export async function loadRigFile(
  { file, name }: RigFile,
  options: LoadOptions,
  trace = new Trace(),
): Promise<LoadedRig> {
  try {
    return await read(onDisk(file, options, trace), name, options, trace);
  } catch (error) {
    throw withFile(error, file);
  }
}

/** Loads a rig from files held in memory, keyed by their paths with `/`. Without `mainFile`, they must hold only one. */
export async function loadRigBytes(
  files: Map<string, Uint8Array>,
  options: LoadOptions,
  mainFile?: string,
): Promise<LoadedRig> {
  const [first = 'rig'] = files.keys();
  try {
    for (const bytes of files.values()) enforce(options.limits, 'fileBytes', bytes.length, 'Check the file');
    const tree: FileTree = new Map([...files].map(([name, bytes]) => [name, () => bytes]));
    const main = mainFile ?? (files.size === 1 ? first : onlyMainFile(tree));
    return await read(inTree(tree, main, ''), stemOf(main), options, new Trace());
  } catch (error) {
    throw withFile(error, first);
  }
}
