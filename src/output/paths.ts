import path from 'node:path';
import { foldName } from '../support/names.js';

/** One file on Windows and macOS has one key. */
export function fileKey(file: string): string {
  return foldName(path.resolve(file));
}

/** Names a file alike on every machine that has the same files under `base`. */
export function portablePath(file: string, base: string): string {
  return path.relative(base, file).split(path.sep).join('/');
}
