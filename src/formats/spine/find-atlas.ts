import { posix } from 'node:path';
import { quote, quoteAll, RigbakeError } from '../../support/errors.js';
import { foldName } from '../../support/names.js';
import type { FileLocation, Source } from '../format.js';
import { type AtlasPage, parseAtlas } from './atlas.js';
import { ATLAS_ENDINGS, atlasStem, atlasStemsFor, IMAGE_ENDINGS, isAtlasName } from './file-names.js';

export interface SpineAtlas extends FileLocation {
  pages: AtlasPage[];
}

function openAtlas({ folder, path }: FileLocation): SpineAtlas {
  const atlas = { folder, path, pages: parseAtlas(folder.read(path), folder.label(path)) };
  // Read unused pages too, so that they count as the rig's files: Spine's runtimes load all pages of an atlas.
  for (const image of atlas.pages.flatMap((page) => findPage(atlas, page) ?? [])) folder.read(image);
  return atlas;
}

/**
 * Normalises a region's name for matching. The name comes from a file path, so its case and slashes may differ from the
 * attachment's.
 */
export function foldRegionName(name: string): string {
  return foldName(name.replaceAll('\\', '/').trim());
}

function countWantedRegions({ folder, path }: FileLocation, wanted: string[]): number {
  const pages = parseAtlas(folder.peek(path), folder.label(path));
  const names = new Set(pages.flatMap(({ regions }) => regions.map(({ name }) => foldRegionName(name))));
  return wanted.filter((name) => names.has(foldRegionName(name))).length;
}

/** The atlas beside the skeleton that holds most of its regions, whatever its name. */
function atlasByContent({ folder, warn }: Source, wanted: string[]): string | undefined {
  const paths = folder.list().filter(isAtlasName);
  const counts = paths.map((path) => {
    try {
      return countWantedRegions({ folder, path }, wanted);
    } catch (error) {
      // If there are several atlases, a broken one may belong to another rig.
      if (paths.length === 1 || !(error instanceof RigbakeError)) throw error;
      return 0;
    }
  });
  const most = counts.reduce((best, count) => Math.max(best, count), 1);
  const [path, ...others] = paths.filter((_, index) => counts[index] === most);
  if (others.length > 0)
    warn(`no atlas is named like the rig; using ${quote(path)}, though ${quoteAll(others)} would fit too: see --atlas`);
  return path;
}

/** The atlases that the user gave, or else one beside the skeleton. `wanted` names the skeleton's regions. */
export function findAtlases(source: Source, wanted: string[]): SpineAtlas[] {
  const { atlases, folder, name } = source;
  if (atlases.length > 0) return atlases.map(openAtlas);
  for (const candidate of atlasStemsFor(name).flatMap((stem) => ATLAS_ENDINGS.map((ending) => stem + ending))) {
    const path = folder.find(candidate);
    // Skip an atlas that has none of the regions. It may belong to a baked sheet, which is also named after the rig.
    if (path !== undefined && countWantedRegions({ folder, path }, wanted) > 0) return [openAtlas({ folder, path })];
  }
  const path = atlasByContent(source, wanted);
  return path === undefined ? [] : [openAtlas({ folder, path })];
}

/** Finds a page's image. The name in the atlas goes stale when files are renamed, moved or converted. */
export function findPage({ folder, path, pages }: SpineAtlas, { file }: AtlasPage): string | undefined {
  const name = posix.basename(file.replaceAll('\\', '/'));
  const stems = [posix.parse(name).name, ...(pages.length === 1 ? [atlasStem(path) ?? posix.parse(path).name] : [])];
  return folder.findFirst([file, name, ...stems.flatMap((stem) => IMAGE_ENDINGS.map((ending) => stem + ending))]);
}
