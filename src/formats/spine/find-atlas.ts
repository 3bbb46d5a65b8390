import { quote, quoteAll, RigbakeError } from '../../support/errors.js';
import type { Located, Source } from '../format.js';
import { type AtlasPage, parseAtlas } from './atlas.js';
import { ATLAS_ENDINGS, atlasStems, isAtlasName } from './names.js';

export interface Atlas extends Located {
  pages: AtlasPage[];
}

function openAtlas({ folder, path }: Located): Atlas {
  return { folder, path, pages: parseAtlas(folder.read(path), folder.label(path)) };
}

function countHeld(pages: AtlasPage[], wanted: string[]): number {
  const names = new Set(pages.flatMap(({ regions }) => regions.map(({ name }) => name)));
  return wanted.filter((name) => names.has(name)).length;
}

/** Those that the user gave, or else the one that is named like the skeleton. */
export function namedAtlases({ atlases, folder, name }: Source): Atlas[] {
  if (atlases.length > 0) return atlases.map(openAtlas);
  const path = folder.findFirst(atlasStems(name).flatMap((stem) => ATLAS_ENDINGS.map((ending) => stem + ending)));
  return path === undefined ? [] : [openAtlas({ folder, path })];
}

/** The atlas beside the skeleton that holds most of its regions, whatever its name. */
export function atlasByContent({ folder, warn }: Source, wanted: string[]): Atlas | undefined {
  const paths = folder.list().filter(isAtlasName);
  const held = paths.map((path) => {
    try {
      return countHeld(parseAtlas(folder.peek(path), folder.label(path)), wanted);
    } catch (error) {
      // Among several, a broken one may well be another rig's.
      if (paths.length === 1 || !(error instanceof RigbakeError)) throw error;
      return 0;
    }
  });
  const most = held.reduce((best, count) => Math.max(best, count), 1);
  const [path, ...rivals] = paths.filter((_, index) => held[index] === most);
  if (path === undefined) return undefined;
  if (rivals.length > 0)
    warn(`no atlas is named like the rig; using ${quote(path)}, though ${quoteAll(rivals)} would fit too: see --atlas`);
  return openAtlas({ folder, path });
}
