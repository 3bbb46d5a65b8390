import { withoutBackupEnding } from '../../support/backups.js';
import type { Source } from '../format.js';
import { binaryVersion } from './version.js';

/** Unity takes a file as data only if it ends in `.txt` or `.bytes`. */
export const SKELETON_ENDINGS = ['.json', '.json.txt', '.txt', '.skel', '.skel.bytes', '.bytes'];
export const ATLAS_ENDINGS = ['.atlas', '.atlas.txt', '.atlas.bytes', '_atlas.txt'];
export const IMAGE_ENDINGS = ['.png', '.webp', '.jpg', '.jpeg'];
/** Matches the names that only a binary skeleton has. */
export const BINARY_NAME = /\.skel(\.bytes)?$/i;

/** The file name without its ending. Undefined unless it has one of `endings`. */
function stemBefore(file: string, endings: string[]): string | undefined {
  const ending = endings.find((known) => file.toLowerCase().endsWith(known));
  return ending === undefined ? undefined : file.slice(0, -ending.length);
}

export function atlasStem(file: string): string | undefined {
  return stemBefore(file, ATLAS_ENDINGS);
}

export function isAtlasName(file: string): boolean {
  return !file.startsWith('.') && atlasStem(file) !== undefined;
}

export function skeletonStem(file: string): string {
  return withoutBackupEnding(file).replace(/(?<=.)(\.(json|skel))?\.\w+$/i, '');
}

/** The possible stems of a skeleton's atlas, best first. Spine's examples share one atlas between `-pro` and `-ess`. */
export function atlasStemsFor(stem: string): string[] {
  const base = stem.replace(/-(pro|ess)$/i, '');
  return [...new Set([stem, base, `${base}-pma`, `${stem}-pma`])];
}

/** The possible skeleton files for an atlas, a page or a folder of loose images. `*` means any skeleton beside it. */
export function skeletonsFor(file: string): string[] {
  const stem = atlasStem(file) ?? stemBefore(file, IMAGE_ENDINGS);
  if (stem === undefined) return /^images$/i.test(file) ? ['*'] : [];
  // Later pages are numbered: hero2.png up to Spine 3.8, then hero_2.png.
  const firstPage = isAtlasName(file) ? stem : stem.replace(/_?\d+$/, '');
  const stems = new Set([stem, firstPage, firstPage.replace(/-pma$/i, '')]);
  return [...[...stems].flatMap((name) => SKELETON_ENDINGS.map((ending) => name + ending)), '*'];
}

/** The name of the binary that a JSON skeleton becomes. A name for Unity stays one. Godot's JSON is `.spine-json`. */
export function binaryNameOf(file: string): string {
  const stem = skeletonStem(file.replace(/\.spine-json$/i, '.json'));
  return stem + (/\.(txt|bytes)$/i.test(file) ? '.skel.bytes' : '.skel');
}

/** A skeleton keeps its name unless it changes between JSON and binary. */
export function bakedPath({ path, bytes }: Source, asBinary: boolean): string {
  const isBinary = binaryVersion(bytes) !== undefined;
  if (isBinary === asBinary) return path;
  return asBinary ? binaryNameOf(path) : `${skeletonStem(path)}.json`;
}
