import { posix } from 'node:path';
import { quote, quoteAll, RigbakeError } from '../../support/errors.js';
import { foldName } from '../../support/names.js';
import type { FileLocation, Source } from '../format.js';
import { type AtlasPage, parseAtlas } from './atlas.js';
import { ATLAS_ENDINGS, atlasStem, atlasStemsFor, IMAGE_ENDINGS, isAtlasName } from './names.js';

export interface Atlas extends FileLocation {
  pages: AtlasPage[];
}

function openAtlas({ folder, path }: FileLocation): Atlas {
  const atlas = { folder, path, pages: parseAtlas(folder.read(path), folder.label(path)) };
  // Pages that the skeleton never shows are its files too, since Spine loads an atlas only whole.
  for (const image of atlas.pages.flatMap((page) => findPage(atlas, page) ?? [])) folder.read(image);
  return atlas;
}

/** A region's name began as a file's, so it may differ from an attachment's as file paths do. */
export function foldRegionName(name: string): string {
  return foldName(name.replaceAll('\\', '/').trim());
}

function countHeld({ folder, path }: FileLocation, wanted: string[]): number {
  const pages = parseAtlas(folder.peek(path), folder.label(path));
  const names = new Set(pages.flatMap(({ regions }) => regions.map(({ name }) => foldRegionName(name))));
  return wanted.filter((name) => names.has(foldRegionName(name))).length;
}

/** The atlas beside the skeleton that holds most of its regions, whatever its name. */
function atlasByContent({ folder, warn }: Source, wanted: string[]): string | undefined {
  const paths = folder.list().filter(isAtlasName);
  const held = paths.map((path) => {
    try {
      return countHeld({ folder, path }, wanted);
    } catch (error) {
      // Among several, a broken one may well be another rig's.
      if (paths.length === 1 || !(error instanceof RigbakeError)) throw error;
      return 0;
    }
  });
  const most = held.reduce((best, count) => Math.max(best, count), 1);
  const [path, ...rivals] = paths.filter((_, index) => held[index] === most);
  if (rivals.length > 0)
    warn(`no atlas is named like the rig; using ${quote(path)}, though ${quoteAll(rivals)} would fit too: see --atlas`);
  return path;
}

/** Those that the user gave, or else one beside the skeleton. `wanted` holds the names of the skeleton's regions. */
export function findAtlases(source: Source, wanted: string[]): Atlas[] {
  const { atlases, folder, name } = source;
  if (atlases.length > 0) return atlases.map(openAtlas);
  for (const candidate of atlasStemsFor(name).flatMap((stem) => ATLAS_ENDINGS.map((ending) => stem + ending))) {
    const path = folder.find(candidate);
    // One that has none of the regions may be a baked sheet's, which is named after the rig too.
    if (path !== undefined && countHeld({ folder, path }, wanted) > 0) return [openAtlas({ folder, path })];
  }
  const path = atlasByContent(source, wanted);
  return path === undefined ? [] : [openAtlas({ folder, path })];
}

/** The path of a page's image. The stated one goes stale when files are renamed, moved or converted. */
export function findPage({ folder, path, pages }: Atlas, { file }: AtlasPage): string | undefined {
  const name = posix.basename(file.replaceAll('\\', '/'));
  const stems = [posix.parse(name).name, ...(pages.length === 1 ? [atlasStem(path) ?? posix.parse(path).name] : [])];
  return folder.findFirst([file, name, ...stems.flatMap((stem) => IMAGE_ENDINGS.map((ending) => stem + ending))]);
}
