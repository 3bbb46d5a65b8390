import path from 'node:path';
import type { Task } from '../commands/command.js';
import { looksLikePath } from '../options/parse.js';
import { foldersAbove, portablePath } from '../output/paths.js';
import { PATH_OPTIONS } from '../output/source-files.js';
import { hashOf } from '../output/stamps.js';

/** Stands for everything about a task that decides its output, but for the content of files. */
export function taskId({ command, input, folder, fileName, settings }: Task, base: string): string {
  const portable = (file: string): string => portablePath(file, base);
  const options = Object.entries(settings)
    .filter(([key, value]) => key !== 'out' && value !== undefined)
    .sort(([one], [other]) => (one < other ? -1 : 1))
    .map(([key, value]) => {
      const isPath = PATH_OPTIONS.some((name) => name === key) || (key === 'ffmpeg' && looksLikePath(String(value)));
      return [key, isPath ? [value as string | string[]].flat().map(portable) : value];
    });
  // These names may come from above the config, where relative paths do not reach.
  const usesFolder = [settings.name, settings.frameName].some((template) => template?.includes('{folder}'));
  const parent = path.basename(foldersAbove(input.file)[input.isFolder ? 1 : 0] ?? '');
  const names = [input.name, ...(usesFolder ? [portablePath(input.subfolder, '.') || parent] : [])];
  const hash = hashOf(JSON.stringify([command, portable(input.file), portable(folder), fileName, names, options]));
  return Buffer.from(hash, 'base64url').toString('hex', 0, 16);
}
