import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { couldBeMainFile, withoutDuplicateExports } from '../formats/detect.js';
import { identifyRig } from '../formats/load.js';
import { beginsLikeJson, probeFile } from '../formats/probe.js';
import { type NamedRig, parentFolderOf } from '../output/names.js';
import { contains, realPath } from '../output/paths.js';
import { isUnedited, type RecordedFile, RecordIndex } from '../output/record-index.js';
import { RigbakeError, withFile } from '../support/errors.js';
import { isWithin, statOf } from '../support/files.js';
import type { Limits } from '../support/limits.js';
import { uniqueBy } from '../support/lists.js';
import { listFiles, type SkipTest } from './list-files.js';

/** A search lets the event loop turn after this many files, so that a signal can stop it. */
const FILES_PER_TURN = 64;

export interface SearchOptions {
  /** Gives what the search of one input passes over. */
  skipsFor?(input: string): SkipTest;
  /** Tells which rigs `bake-ik` wrote. */
  records?: RecordIndex;
  signal?: AbortSignal;
}

export interface FoundRigs {
  rigs: NamedRig[];
  /** One for each input that gave no rig. */
  errors: RigbakeError[];
  /** Files that are left out although they may be sources: those too damaged to tell, and edited baked rigs. */
  passedOver: RigbakeError[];
}

/** A project is full of JSON with comments, so JSON that merely fails to parse is not worth a word. */
function isWorthReporting(brokenFile: string): boolean {
  return /\.(json|zip)$/i.test(brokenFile) && !beginsLikeJson(brokenFile);
}

/** Leaves out the rigs that `bake-ik` wrote, unless the input is their output folder or holds no other rig. */
function withoutBakedRigs(files: string[], input: string, records: RecordIndex, found: FoundRigs): string[] {
  const isBaked = ({ stored }: RecordedFile): boolean =>
    stored.record.command === 'bake-ik' && !contains(stored.out, input);
  const listings = files.map((file) => ({ file, baked: records.listing(file).filter(isBaked) }));
  const sources = listings.filter(({ baked }) => baked.length === 0).map(({ file }) => file);
  if (sources.length === 0) return files;
  for (const { file, baked } of listings) {
    if (baked.length === 0 || baked.some(isUnedited)) continue;
    const reason = 'bake-ik wrote a rig there, which has since been edited or replaced';
    found.passedOver.push(new RigbakeError(reason, 'To bake it, name it as an input or move it.', file));
  }
  return sources;
}

async function search(input: string, limits: Limits, options: SearchOptions, found: FoundRigs): Promise<void> {
  const { records = new RecordIndex(), signal } = options;
  const skips = options.skipsFor?.(input) ?? ((): boolean => false);
  const { base, files } = await listFiles(input, skips);
  const candidates = [...new Set(files.filter((file) => couldBeMainFile(path.basename(file))))].sort();
  const mainFiles: string[] = [];
  for (const [index, file] of candidates.entries()) {
    if ((index + 1) % FILES_PER_TURN === 0) await nextTurn().then(() => signal?.throwIfAborted());
    const probe = await probeFile(file, limits);
    if (probe.kind === 'other' || skips(file)) continue;
    if (probe.kind === 'rig') mainFiles.push(file);
    else if (isWorthReporting(file)) found.passedOver.push(probe.error);
  }
  if (mainFiles.length === 0) {
    const remedy = 'Check the path, or name a file to learn why it is no rig.';
    throw new RigbakeError('no rig was found there', remedy, input);
  }
  for (const file of withoutBakedRigs(mainFiles, input, records, found)) {
    const rig = identifyRig(file, limits);
    const folder = parentFolderOf(rig);
    found.rigs.push({ ...rig, subfolder: isWithin(base, folder) ? path.relative(base, folder) : '' });
  }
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
  const found: FoundRigs = { rigs: [], errors: [], passedOver: [] };
  for (const input of inputs) {
    try {
      if (statOf(input)?.isDirectory() === false) found.rigs.push({ ...identifyRig(input, limits), subfolder: '' });
      else await search(input, limits, options, found);
    } catch (error) {
      options.signal?.throwIfAborted();
      found.errors.push(withFile(error, input));
    }
  }
  return { ...found, rigs: withoutDuplicateExports(withoutRepeats(found.rigs), ({ file }) => path.resolve(file)) };
}

export function passedOverWarning({ file, reason, remedy }: RigbakeError): string {
  return `${file}: it is passed over, though it could be a rig: ${reason}. ${remedy}`;
}
