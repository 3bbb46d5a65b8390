import fs from 'node:fs';
import path from 'node:path';
import type { Task } from '../commands/command.js';
import {
  couldBeMain,
  detectFormat,
  looksLikeJson,
  mainFilesAmong,
  promisesRig,
  withoutTwins,
} from '../formats/detect.js';
import { identify } from '../formats/load.js';
import { isWithin, readFile, statOf } from '../formats/support/storage.js';
import { isZip } from '../formats/support/text.js';
import type { Limits } from '../rig/limits.js';
import { messageOf, RigbakeError, withFile } from '../support/errors.js';

type FoundRig = Task['input'];

const SKIPPED_FOLDERS = /^(\..*|node_modules|__MACOSX)$/;

function headOf(file: string): Uint8Array {
  const descriptor = fs.openSync(file, 'r');
  try {
    const head = Buffer.alloc(1024);
    return head.subarray(0, fs.readSync(descriptor, head));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** Whether a file that nobody named is a rig's main file. */
async function isRig(file: string, limits: Limits): Promise<boolean> {
  const name = path.basename(file);
  if (!couldBeMain(name)) return false;
  if (promisesRig(name)) return true;
  try {
    const head = headOf(file);
    if (!isZip(head)) return detectFormat(name, looksLikeJson(head) ? readFile(file, limits) : head) !== undefined;
    if (!/\.zip$/i.test(name)) return false;
    const entries = (await import('../formats/support/zip.js')).openZip(readFile(file, limits), limits);
    return mainFilesAmong([...entries.keys()], (entry) => entries.get(entry)?.() ?? head).length > 0;
  } catch {
    // Nothing says that this file was meant to be a rig.
    return false;
  }
}

/** Links are followed, but no folder is entered twice. */
function filesUnder(folder: string, isExcluded: (folder: string) => boolean, seen = new Set<string>()): string[] {
  let entries: fs.Dirent[];
  try {
    if (seen.size === seen.add(fs.realpathSync(folder)).size) return [];
    entries = fs.readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    throw new RigbakeError(`the folder cannot be read (${messageOf(error)})`, 'Check its permissions.', folder);
  }
  return entries.flatMap((entry) => {
    const file = path.join(folder, entry.name);
    const stats = entry.isSymbolicLink() ? statOf(file) : entry;
    if (stats?.isDirectory())
      return SKIPPED_FOLDERS.test(entry.name) || isExcluded(file) ? [] : filesUnder(file, isExcluded, seen);
    return stats?.isFile() ? file : [];
  });
}

/** The folder in which a glob's search begins: its longest leading part that exists, whatever characters it holds. */
function splitGlob(pattern: string): { base: string; glob: string } {
  let base = path.dirname(pattern);
  while (!fs.existsSync(base) && base !== path.dirname(base)) base = path.dirname(base);
  return { base, glob: path.relative(base, pattern).split(path.sep).join('/') };
}

/** The files that a folder or glob stands for, and the folder from which sub-folders count. */
async function search(input: string, outputs: string[]): Promise<{ base: string; files: string[] }> {
  const { base, glob } = fs.existsSync(input) ? { base: input, glob: undefined } : splitGlob(input);
  const excluded = outputs.filter((output) => !isWithin(output, base));
  const isExcluded = (file: string): boolean => excluded.some((output) => isWithin(output, file));
  if (glob === undefined) return { base, files: filesUnder(base, isExcluded) };

  const { glob: match, isDynamicPattern } = await import('tinyglobby');
  if (!isDynamicPattern(glob)) throw new RigbakeError('there is no such file or folder', 'Check the path.', input);
  const settings = {
    cwd: base,
    caseSensitiveMatch: false,
    onlyFiles: false,
    expandDirectories: false,
    ignore: ['**/node_modules/**', '**/__MACOSX/**'],
  };
  const matches = (await match(glob, settings))
    .map((file) => path.join(base, file))
    .filter((file) => !isExcluded(file));
  return { base, files: matches.flatMap((file) => (file.endsWith(path.sep) ? filesUnder(file, isExcluded) : file)) };
}

async function rigsOf(input: string, limits: Limits, outputs: string[]): Promise<FoundRig[]> {
  const stats = statOf(input);
  if (stats && !stats.isDirectory()) return [{ ...identify(input, limits), subfolder: '' }];
  const { base, files } = await search(input, outputs);
  const rigs: FoundRig[] = [];
  for (const file of new Set(files.sort())) {
    if (!(await isRig(file, limits))) continue;
    const rig = identify(file, limits);
    // A rig that is a whole folder is named after it, so the folder does not appear a second time.
    const folder = rig.isFolder ? path.join(file, '..', '..') : path.dirname(file);
    rigs.push({ ...rig, subfolder: isWithin(base, folder) ? path.relative(base, folder) : '' });
  }
  if (rigs.length === 0)
    throw new RigbakeError(
      'no rig was found there',
      'Check the path, or name a file to learn why it is no rig.',
      input,
    );
  return rigs;
}

/** The rigs that files, folders and globs stand for, each once. Searches stay out of the `outputs` folders. */
export async function findRigs(
  inputs: readonly string[],
  limits: Limits,
  outputs: string[] = [],
): Promise<{ rigs: FoundRig[]; errors: RigbakeError[] }> {
  const rigs = new Map<string, FoundRig>();
  const errors: RigbakeError[] = [];
  for (const input of inputs) {
    try {
      for (const rig of await rigsOf(input, limits, outputs))
        if (!rigs.has(path.resolve(rig.file))) rigs.set(path.resolve(rig.file), rig);
    } catch (error) {
      errors.push(withFile(error, input));
    }
  }
  return { rigs: withoutTwins([...rigs.values()], ({ file }) => path.resolve(file)), errors };
}
