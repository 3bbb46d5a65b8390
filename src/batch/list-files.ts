import fs from 'node:fs';
import path from 'node:path';
import { portablePath } from '../output/paths.js';
import { messageOf, RigbakeError } from '../support/errors.js';
import { isWithin, statOf } from '../support/files.js';
import { require } from '../support/package.js';

export const SKIPPED_FOLDERS = /^(\..*|node_modules|__MACOSX)$/;

/** Whether a search passes over a file or a folder. */
export type SkipTest = (file: string) => boolean;

/** Links are followed, but no folder is entered twice. A dead link counts as a file. */
function filesUnder(folder: string, skips: SkipTest, seen = new Set<string>()): string[] {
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
    if (!stats?.isDirectory()) return stats === undefined || stats.isFile() ? file : [];
    return SKIPPED_FOLDERS.test(entry.name) || skips(file) ? [] : filesUnder(file, skips, seen);
  });
}

/** The folder in which a glob's search begins: its longest leading part that exists, whatever characters it holds. */
function splitGlob(pattern: string): { base: string; glob: string } {
  let base = path.dirname(pattern);
  while (!fs.existsSync(base) && base !== path.dirname(base)) base = path.dirname(base);
  return { base, glob: portablePath(pattern, base) };
}

/** The files that a folder or glob stands for, and the folder from which sub-folders count. */
export async function listFiles(input: string, skipsFolder: SkipTest): Promise<{ base: string; files: string[] }> {
  if (fs.existsSync(input)) return { base: input, files: filesUnder(input, skipsFolder) };
  const { base, glob } = splitGlob(input);
  const { glob: match, isDynamicPattern } = await import('tinyglobby');
  if (!isDynamicPattern(glob)) throw new RigbakeError('there is no such file or folder', 'Check the path.', input);
  const matches = await match(glob, {
    cwd: base,
    caseSensitiveMatch: false,
    onlyFiles: false,
    expandDirectories: false,
    ignore: ['**/node_modules/**', '**/__MACOSX/**'],
  });
  const files = matches
    .map((file) => path.join(base, file))
    .flatMap((file) => {
      if (!statOf(file)?.isDirectory()) return file;
      return skipsFolder(file) ? [] : filesUnder(file, skipsFolder);
    });
  return { base, files };
}

/** Whether a file at this path would match the input. The file need not exist. */
export function covers(input: string, file: string): boolean {
  if (isWithin(input, file)) return true;
  const { base, glob } = splitGlob(input);
  const picomatch = require('picomatch') as typeof import('picomatch');
  return !fs.existsSync(input) && picomatch([glob, `${glob}/**`], { nocase: true })(portablePath(file, base));
}
