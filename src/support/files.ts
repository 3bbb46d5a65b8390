import fs from 'node:fs';
import path from 'node:path';
import { codeOf, messageOf, RigbakeError } from './errors.js';
import { enforce, type Limits } from './limits.js';

export function isWithin(folder: string, file: string): boolean {
  const relative = path.relative(folder, file);
  return relative !== '..' && !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative);
}

/** Undefined if the path does not exist or cannot be accessed. */
export function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function listFolder(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch {
    return [];
  }
}

function readRegularFile(file: string, read: (stats: fs.Stats) => Uint8Array): Uint8Array {
  try {
    const stats = fs.statSync(file);
    if (!stats.isFile()) throw new RigbakeError('it is not a regular file', 'Check the path.');
    return read(stats);
  } catch (error) {
    if (error instanceof RigbakeError) throw new RigbakeError(error.reason, error.remedy, file);
    if (codeOf(error) !== 'ENOENT')
      throw new RigbakeError(`it cannot be read (${messageOf(error)})`, 'Check its permissions.', file);
    if (fs.lstatSync(file, { throwIfNoEntry: false }))
      throw new RigbakeError(
        'it is a link to a file that is not there',
        'Restore that file, or remove the link.',
        file,
      );
    throw new RigbakeError('there is no such file', 'Check the path.', file);
  }
}

export function readFile(file: string, limits: Limits): Uint8Array {
  return readRegularFile(file, ({ size }) => {
    enforce(limits, 'fileBytes', size, 'Check the file');
    return fs.readFileSync(file);
  });
}

/** The first 1024 bytes. */
export function readHead(file: string): Uint8Array {
  return readRegularFile(file, () => {
    const descriptor = fs.openSync(file, 'r');
    try {
      const head = Buffer.alloc(1024);
      return head.subarray(0, fs.readSync(descriptor, head));
    } finally {
      fs.closeSync(descriptor);
    }
  });
}

/** Like `readHead`, but returns no bytes if the file cannot be read. */
export function readHeadOrEmpty(file: string): Uint8Array {
  try {
    return readHead(file);
  } catch {
    return new Uint8Array();
  }
}
