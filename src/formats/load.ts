import fs from 'node:fs';
import path from 'node:path';
import type { Rig } from '../rig/rig.js';
import { validateRig } from '../rig/validate.js';
import { quote, quoteAll, RigbakeError, withFile } from '../support/errors.js';
import { readFile } from '../support/files.js';
import { RigFolder } from '../support/folder.js';
import type { FolderListings } from '../support/folder-listings.js';
import { isImage } from '../support/image.js';
import { enforce, type Limits } from '../support/limits.js';
import { diskStorage, FileAccessLog, type FileTree, memoryStorage } from '../support/storage.js';
import { isZip } from '../support/text.js';
import { detectFormat, hasRigFileName, mainFilesBeside, onlyMainFile, rigName, stemOf } from './detect.js';
import type { FileLocation, Format, Source } from './format.js';
import { describeOutdatedFormat, isEditorProject, refuseNonRig } from './unsupported.js';

const IMAGE_FOLDER_DEPTH = 4;

export interface LoadSettings {
  limits: Limits;
  atlas?: string[];
  art?: string;
  imageRoot?: string;
}

export interface LoadedRig {
  rig: Rig;
  name: string;
  warnings: string[];
  format: Format;
  source: Source;
  accessLog: FileAccessLog;
  /** For a rig that came as one archive: all its entries, and the rig's folder among them. */
  archive?: { bytes: Uint8Array; files: FileTree; base: string };
}

function locateOnDisk(file: string, options: LoadSettings, accessLog: FileAccessLog): FileLocation {
  // The user named this file, so if it is a symbolic link, the folder of its target is allowed too.
  const linked = fs.existsSync(file) ? [path.dirname(fs.realpathSync(file))] : [];
  const roots = options.imageRoot === undefined ? linked : [...linked, options.imageRoot];
  const storage = diskStorage(path.dirname(file), roots, options.limits, accessLog);
  return { folder: new RigFolder(storage), path: path.basename(file) };
}

function locateInTree(files: FileTree, main: string, prefix: string): FileLocation {
  const folder = new RigFolder(memoryStorage(files, path.posix.dirname(main), prefix));
  return { folder, path: path.posix.basename(main) };
}

function warnOfUnusedFiles({ atlases, art, warn }: Source, { format }: Rig): void {
  const isUnused = ({ folder, path }: FileLocation): boolean => !folder.used.has(path);
  if (atlases.some(isUnused)) warn(`--atlas does not apply to this ${format} rig, and is ignored`);
  if (art && isUnused(art)) warn(`--art does not apply to this ${format} rig, and is ignored`);
}

async function readRig(
  main: FileLocation,
  containerName: string,
  options: LoadSettings,
  accessLog: FileAccessLog,
): Promise<LoadedRig> {
  const bytes = main.folder.read(main.path);
  const format =
    (isEditorProject(main.path) ? undefined : detectFormat(main.path, bytes)) ?? refuseNonRig(main.path, bytes);
  const warnings = new Set<string>();
  const source: Source = {
    ...main,
    bytes,
    name: rigName(main.path, format) ?? containerName,
    limits: options.limits,
    atlases: (options.atlas ?? []).map((file) => locateOnDisk(file, options, accessLog)),
    art: options.art === undefined ? undefined : locateOnDisk(options.art, options, accessLog),
    warn: (message) => warnings.add(message),
  };
  const rig = await format.read(source);
  validateRig(rig, options.limits);
  warnOfUnusedFiles(source, rig);
  return { rig, name: source.name, warnings: [...warnings], format, source, accessLog };
}

async function readArchive(
  given: FileLocation,
  containerName: string,
  options: LoadSettings,
  accessLog: FileAccessLog,
): Promise<LoadedRig> {
  const bytes = given.folder.read(given.path);
  const files = (await import('../support/zip.js')).openZip(bytes, options.limits);
  const entry = onlyMainFile(files);
  const base = path.posix.dirname(entry);
  const main = locateInTree(files, entry, `${given.folder.label(given.path)}/`);
  // A file that seems to be missing may be in the zip, with its name in a code page other than the assumed one.
  const encodingHints = (): string[] =>
    files.legacyNames
      .filter((name) => !main.folder.used.has(path.posix.relative(base, name)))
      .slice(0, 1)
      .map((name) => `the zip's names, such as ${quote(name)}, may be misread: unzip it, or zip it with UTF-8 names`);
  try {
    const loaded = await readRig(main, containerName, options, accessLog);
    const warnings = loaded.warnings.length > 0 ? [...loaded.warnings, ...encodingHints()] : [];
    return { ...loaded, name: containerName, warnings, archive: { bytes, files, base } };
  } catch (error) {
    const [hint] = encodingHints();
    if (!(error instanceof RigbakeError) || hint === undefined) throw error;
    throw new RigbakeError(`${error.reason} (${hint})`, error.remedy, error.file);
  }
}

function readRigOrArchive(
  given: FileLocation,
  containerName: string,
  options: LoadSettings,
  accessLog: FileAccessLog,
): Promise<LoadedRig> {
  const isArchive = isZip(given.folder.read(given.path)) && !isEditorProject(given.path);
  return (isArchive ? readArchive : readRig)(given, containerName, options, accessLog);
}

/** A rig on disk: where its main file is, and what it is called. */
export interface RigFile {
  file: string;
  name: string;
  /** Set if the main file has a fixed name, so that the rig is named after its folder. */
  isFolder?: boolean;
}

function rigFileOf(file: string, format: Format | undefined): RigFile {
  const name = rigName(path.basename(file), format);
  return name === undefined
    ? { file, name: path.basename(path.dirname(path.resolve(file))), isFolder: true }
    : { file, name };
}

/** Finds the rig that a file belongs to. A file that belongs to none is returned as it is, and fails when loaded. */
export function identifyRig(file: string, limits: Limits, listings?: FolderListings): RigFile {
  const name = path.basename(file);
  if (hasRigFileName(name)) return rigFileOf(file, undefined);
  const bytes = readFile(file, limits);
  const format = detectFormat(name, bytes);
  if (format || isZip(bytes) || describeOutdatedFormat(bytes)) return rigFileOf(file, format);
  // A loose image belongs to the rig that its folder, or an ancestor folder, is named after.
  for (
    let part = file, level = 0;
    level < (isImage(bytes) ? IMAGE_FOLDER_DEPTH : 1);
    part = path.dirname(part), level++
  ) {
    const mains = mainFilesBeside(
      locateOnDisk(part, { limits }, new FileAccessLog(listings)).folder,
      path.basename(part),
    );
    if (mains.length > 1)
      throw new RigbakeError(`it may belong to any of the rigs ${quoteAll(mains)}`, 'Give one of those.', file);
    const mainFile = mains.length === 0 ? undefined : path.join(path.dirname(part), mains[0]);
    if (mainFile) return rigFileOf(mainFile, detectFormat(path.basename(mainFile), readFile(mainFile, limits)));
  }
  return rigFileOf(file, undefined);
}

export async function loadRigFile(
  { file, name }: RigFile,
  options: LoadSettings,
  accessLog = new FileAccessLog(),
): Promise<LoadedRig> {
  try {
    return await readRigOrArchive(locateOnDisk(file, options, accessLog), name, options, accessLog);
  } catch (error) {
    throw withFile(error, file);
  }
}

/**
 * Loads a rig from in-memory files, keyed by their paths with `/`. Without `mainFile`, they must hold exactly one rig.
 */
export async function loadRigBytes(
  files: Map<string, Uint8Array>,
  options: LoadSettings,
  mainFile?: string,
): Promise<LoadedRig> {
  let [main = 'rig'] = files.keys();
  try {
    for (const bytes of files.values()) enforce(options.limits, 'fileBytes', bytes.length, 'Check the file');
    const tree: FileTree = new Map([...files].map(([name, bytes]) => [name, () => bytes]));
    main = mainFile ?? (files.size === 1 ? main : onlyMainFile(tree));
    return await readRigOrArchive(locateInTree(tree, main, ''), stemOf(main), options, new FileAccessLog());
  } catch (error) {
    throw withFile(error, main);
  }
}
