import { isBackup, withoutBackupEnding } from '../../support/backups.js';
import { quoteAll, RigbakeError } from '../../support/errors.js';
import type { Fields } from '../../support/json.js';
import { uniqueBy } from '../../support/lists.js';
import { foldName } from '../../support/names.js';
import { sniffText } from '../../support/text.js';
import type { FileLocation, Source } from '../format.js';
import { parseText } from './document.js';
import { skeletonStem } from './skeleton-file.js';

export const ATLAS_SUFFIXES = ['.json', '.xml', '.json.txt'];
const ATLAS_SUFFIX = /\.(json\.txt|json|xml)$/i;

export interface AtlasFile extends FileLocation {
  fields: Fields;
  /** The atlas is embedded in the skeleton file, so `path` is the skeleton's. */
  embedded?: boolean;
}

/**
 * Normalises case and slashes. A display's path comes from a file path, so it may differ from its region's name in
 * either.
 */
export function foldPath(path: string): string {
  return foldName(path.replaceAll('\\', '/'));
}

/** The names that a skeleton's atlas and image folder may begin with, likeliest first. */
export function stemsOf({ path }: Source): string[] {
  const stem = skeletonStem(withoutBackupEnding(path));
  return [...new Set([stem, stem.replace(/(?<=.)_skeleton$/i, '')])];
}

/** Opens an atlas given with --atlas. */
export async function openAtlas({ folder, path }: FileLocation): Promise<AtlasFile> {
  const fields = await parseText(folder.read(path), folder.label(path));
  if (fields.has('SubTexture')) return { folder, path, fields };
  throw new RigbakeError('it is not a DragonBones atlas', 'Give the file that lists SubTexture.', folder.label(path));
}

/**
 * Searches for a skeleton's atlas. A DragonBones skeleton does not name its atlas, and a folder often holds the atlases
 * of several rigs.
 */
export class AtlasSearch {
  /** Files that are named like the skeleton's atlas, but have none of its regions. */
  readonly rejectedPaths: string[] = [];
  private readonly wanted: Set<string>;

  constructor(
    private readonly source: Source,
    wanted: string[],
  ) {
    this.wanted = new Set(wanted.map(foldPath));
  }

  embeddedIn(root: Fields): AtlasFile[] {
    const { folder, path } = this.source;
    const atlases = root.objects('textureAtlas').map((fields) => ({ folder, path, fields, embedded: true }));
    return atlases.some((atlas) => this.wantedRegionsIn(atlas).length > 0) ? atlases : [];
  }

  /** Searches by the file names that the editors export. */
  byExportedName(): Promise<AtlasFile[]> {
    return this.firstNamed([...stemsOf(this.source).flatMap((stem) => [`${stem}_tex`, `${stem}_texture`]), 'texture']);
  }

  /** Searches by the names that people often rename an atlas to. */
  byCommonName(): Promise<AtlasFile[]> {
    return this.firstNamed(
      stemsOf(this.source).flatMap((stem) => [`${stem}Texture`, `${stem}_atlas`, `texture_${stem}`]),
    );
  }

  /**
   * Searches the folder by region names. Accepts atlases with disjoint regions, or the single atlas that has all the
   * regions found. Any other overlap is ambiguous, and throws.
   */
  async byContent(): Promise<AtlasFile[]> {
    const opened = await Promise.allSettled(this.allInFolder().map((path) => this.peek(path)));
    const candidates = opened
      .flatMap((result) => (result.status === 'fulfilled' ? result.value : []))
      .map((atlas) => ({ atlas, supplied: this.wantedRegionsIn(atlas) }))
      .filter(({ supplied }) => supplied.length > 0);
    // A damaged atlas may belong to another rig, so it is reported only if no other atlas matches.
    const damaged = opened.find((result) => result.status === 'rejected');
    if (damaged && candidates.length === 0) throw damaged.reason;

    const all = candidates.flatMap(({ supplied }) => supplied);
    const distinct = new Set(all).size;
    const complete = candidates.filter(({ supplied }) => supplied.length === distinct);
    const chosen = (complete.length === 1 ? complete : candidates).map(({ atlas }) => atlas);
    const paths = quoteAll(chosen.map(({ path }) => path));
    if (complete.length !== 1 && all.length > distinct)
      throw new RigbakeError(`no atlas is named like it, and each of ${paths} would fit`, 'Choose one with --atlas.');
    if (chosen.length > 0) this.source.warn(`no atlas is named like the rig; using ${paths}, whose regions match`);
    return chosen;
  }

  private wantedRegionsIn({ fields }: AtlasFile): string[] {
    const names = new Set(fields.objects('SubTexture').map((region) => foldPath(region.string('name'))));
    return [...names].filter((name) => this.wanted.has(name));
  }

  private async peek(path: string): Promise<AtlasFile> {
    const { folder } = this.source;
    return { folder, path, fields: await parseText(folder.peek(path), folder.label(path)) };
  }

  private find(stem: string): string[] {
    return [this.source.folder.findFirst(ATLAS_SUFFIXES.map((suffix) => stem + suffix)) ?? []].flat();
  }

  /** Pages are numbered from 0 or from 1. One may be missing in between. */
  private numberedPages(stem: string): string[] {
    const pages: string[] = [];
    for (let page = 0, misses = 0; misses < 3; page++) {
      const found = this.find(`${stem}_${page}`);
      misses = found.length === 0 ? misses + 1 : 0;
      pages.push(...found);
    }
    return pages;
  }

  private async firstNamed(stems: string[]): Promise<AtlasFile[]> {
    for (const stem of stems) {
      for (const list of [() => this.find(stem), () => this.numberedPages(stem)]) {
        const paths = list();
        const atlases = await Promise.all(paths.map((path) => this.peek(path)));
        if (atlases.some((atlas) => this.wantedRegionsIn(atlas).length > 0)) return atlases;
        this.rejectedPaths.push(...paths);
      }
    }
    return [];
  }

  /** The paths of all atlases in the folder. An atlas that exists as both JSON and XML is listed once. */
  private allInFolder(): string[] {
    const { folder } = this.source;
    const paths = folder.list().filter((path) => {
      const isCandidate = ATLAS_SUFFIX.test(path) && !path.startsWith('.') && !isBackup(path);
      return isCandidate && /"SubTexture"|<SubTexture/.test(sniffText(folder.peek(path)));
    });
    return uniqueBy(paths, (path) => path.replace(ATLAS_SUFFIX, ''));
  }
}
