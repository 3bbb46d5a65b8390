import fs from 'node:fs';
import { codeOf, messageOf, RigbakeError } from '../support/errors.js';

/** The error codes that Windows gives while an editor or a virus scanner holds a file open. */
const BUSY_CODES = ['EPERM', 'EBUSY', ...(process.platform === 'win32' ? ['EACCES'] : [])];
const RETRY_WAITS_MS = [10, 20, 50, 100, 200, 300, 400, 500];

const CLOSE_IT = 'Close the program that uses it, such as the editor of an engine, and run it again.';
const CAUSES: Record<string, [string, string]> = {
  ENOSPC: ['the disk is full', 'Free some space and run it again.'],
  EDQUOT: ['the disk quota is used up', 'Free some space and run it again.'],
  EFBIG: ['it is larger than this system allows a file to be', 'Raise that limit, or make a smaller output.'],
  EACCES: ['permission is denied', 'Choose another output folder, or change its permissions.'],
  EPERM: ['another program holds it open, or it is write-protected (EPERM)', CLOSE_IT],
  EBUSY: ['another program holds it open (EBUSY)', CLOSE_IT],
  EROFS: ['the disk is read-only', 'Choose another output folder.'],
  ENOTDIR: ['a part of its path is a file', 'Choose another output folder.'],
  EEXIST: ['a file is in the way of its folder', 'Choose another output folder.'],
  ENAMETOOLONG: ['its name is too long', 'Choose a shorter one with --name.'],
};

export function fileError(error: unknown, file: string, action: 'written' | 'removed' = 'written'): RigbakeError {
  if (error instanceof RigbakeError) return error;
  const [cause, remedy] = CAUSES[codeOf(error) ?? ''] ?? [
    messageOf(error),
    'Check the output folder and run it again.',
  ];
  return new RigbakeError(`it cannot be ${action}: ${cause}`, remedy, file);
}

/** Repeats a rename or removal while its file is busy. It blocks, so that nothing comes between the steps of a commit. */
export function retryWhileBusy(change: () => void): void {
  for (const waitMs of RETRY_WAITS_MS) {
    try {
      change();
      return;
    } catch (error) {
      if (!BUSY_CODES.includes(codeOf(error) ?? '')) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, waitMs);
    }
  }
  change();
}

/** Removes without throwing, so that a failed clean-up never hides the result of the work itself. */
export function removeQuietly(fileOrFolder: string): void {
  try {
    fs.rmSync(fileOrFolder, { recursive: true, force: true, maxRetries: 3 });
  } catch {
    // A leftover temporary file does no harm.
  }
}

/** Returns whether the folder was removed. */
export function removeIfEmpty(folder: string): boolean {
  try {
    fs.rmdirSync(folder);
    return true;
  } catch {
    return false;
  }
}
