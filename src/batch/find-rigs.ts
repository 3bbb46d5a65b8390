import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { couldBeMain, withoutTwins } from '../formats/detect.js';
import { identify } from '../formats/load.js';
import { probeFile } from '../formats/probe.js';
import type { NamedRig } from '../output/names.js';
import { realPath } from '../output/paths.js';
import { beginsLikeJson } from '../output/source-files.js';
import { RigbakeError, withFile } from '../support/errors.js';
import { isWithin, statOf } from '../support/files.js';
import type { Limits } from '../support/limits.js';
import { uniqueBy } from '../support/lists.js';
import { listFiles, type SkipTest } from './list-files.js';

/** A search lets the event loop turn after this many files, so that a signal can stop it. */
const FILES_A_TURN = 64;

export interface SearchOptions {
  /** Gives what the search of one input passes over. */
  skipsFor?(input: string): SkipTest;
  signal?: AbortSignal;
}

export interface FoundRigs {
  rigs: NamedRig[];
  /** One for each input that gave no rig. */
  errors: RigbakeError[];
  /** Files that could be rigs, but are too damaged to tell. */
  unreadable: RigbakeError[];
}

/** A project is full of JSON with comments, so JSON that merely fails to parse is not worth a word. */
function isWorthReporting(brokenFile: string): boolean {
  return /\.(json|zip)$/i.test(brokenFile) && !beginsLikeJson(brokenFile);
}

async function search(input: string, limits: Limits, options: SearchOptions, found: FoundRigs): Promise<void> {
  const skips = options.skipsFor?.(input) ?? ((): boolean => false);
  const { base, files } = await listFiles(input, skips);
  const candidates = [...new Set(files.filter((file) => couldBeMain(path.basename(file))))].sort();
  const before = found.rigs.length;
  for (const [index, file] of candidates.entries()) {
    if ((index + 1) % FILES_A_TURN === 0) await nextTurn().then(() => options.signal?.throwIfAborted());
    const probe = await probeFile(file, limits);
    if (probe.kind === 'other' || skips(file)) continue;
    if (probe.kind === 'broken') {
      if (isWorthReporting(file)) found.unreadable.push(probe.error);
      continue;
    }
    const rig = identify(file, limits);
    // A rig that is a whole folder is named after it, so the folder does not appear a second time.
    const folder = rig.isFolder ? path.join(file, '..', '..') : path.dirname(file);
    found.rigs.push({ ...rig, subfolder: isWithin(base, folder) ? path.relative(base, folder) : '' });
  }
  if (found.rigs.length === before)
    throw new RigbakeError(
      'no rig was found there',
      'Check the path, or name a file to learn why it is no rig.',
      input,
    );
}

/** Two paths to one rig count as two only if they give its outputs different places. */
function withoutRepeats(rigs: NamedRig[]): NamedRig[] {
  return uniqueBy(
    uniqueBy(rigs, ({ file }) => path.resolve(file)),
    ({ file, name, subfolder }) => [realPath(file), name, subfolder].join('\0'),
  );
}

/** The rigs that files, folders and globs stand for, each once. */
export async function findRigs(
  inputs: readonly string[],
  limits: Limits,
  options: SearchOptions = {},
): Promise<FoundRigs> {
  const found: FoundRigs = { rigs: [], errors: [], unreadable: [] };
  for (const input of inputs) {
    try {
      if (statOf(input)?.isDirectory() === false) found.rigs.push({ ...identify(input, limits), subfolder: '' });
      else await search(input, limits, options, found);
    } catch (error) {
      options.signal?.throwIfAborted();
      found.errors.push(withFile(error, input));
    }
  }
  return { ...found, rigs: withoutTwins(withoutRepeats(found.rigs), ({ file }) => path.resolve(file)) };
}

export function passedOverWarning({ file, reason, remedy }: RigbakeError): string {
  return `${file}: it is passed over, though it could be a rig: ${reason}. ${remedy}`;
}
