import { isBackup, withoutBackupEnding } from '../../support/backups.js';
import { quoteAll, RigbakeError } from '../../support/errors.js';
import type { Fields } from '../../support/json.js';
import { uniqueBy } from '../../support/lists.js';
import { foldName } from '../../support/names.js';
import { sniffText } from '../../support/text.js';
import type { FileLocation, Source } from '../format.js';
import { parseText } from './document.js';
import { skeletonStem } from './skeleton-file.js';

export const ATLAS_ENDINGS = ['.json', '.xml', '.json.txt'];
const ATLAS_ENDING = /\.(json\.txt|json|xml)$/i;

export interface Atlas extends FileLocation {
  fields: Fields;
  /** It stands in the skeleton, whose path it has. */
  embedded?: boolean;
}

/** A display's path began as a file's, so it may differ from its region's name as file paths do. */
export function foldPath(path: string): string {
  return foldName(path.replaceAll('\\', '/'));
}

/** The names that a skeleton's atlas and image folder may begin with, likeliest first. */
export function stemsOf({ path }: Source): string[] {
  const stem = skeletonStem(withoutBackupEnding(path));
  return [...new Set([stem, stem.replace(/(?<=.)_skeleton$/i, '')])];
}

/** An atlas that the user named. */
export async function openAtlas({ folder, path }: FileLocation): Promise<Atlas> {
  const fields = await parseText(folder.read(path), folder.label(path));
  if (fields.has('SubTexture')) return { folder, path, fields };
  throw new RigbakeError('it is not a DragonBones atlas', 'Give the file that lists SubTexture.', folder.label(path));
}

/** Looks for a skeleton's atlas, which it does not name. A folder often holds several rigs' atlases. */
export class AtlasSearch {
  /** Files that are named like its atlas, but have none of its regions. */
  readonly passedOver: string[] = [];
  private readonly wanted: Set<string>;

  constructor(
    private readonly source: Source,
    wanted: string[],
  ) {
    this.wanted = new Set(wanted.map(foldPath));
  }

  embeddedIn(root: Fields): Atlas[] {
    const { folder, path } = this.source;
    const atlases = root.objects('textureAtlas').map((fields) => ({ folder, path, fields, embedded: true }));
    return atlases.some((atlas) => this.suppliedBy(atlas).length > 0) ? atlases : [];
  }

  /** The names that the editors write. */
  byExportedName(): Promise<Atlas[]> {
    return this.firstNamed([...stemsOf(this.source).flatMap((stem) => [`${stem}_tex`, `${stem}_texture`]), 'texture']);
  }

  /** The names that people often give an atlas afterwards. */
  byCommonName(): Promise<Atlas[]> {
    return this.firstNamed(
      stemsOf(this.source).flatMap((stem) => [`${stem}Texture`, `${stem}_atlas`, `texture_${stem}`]),
    );
  }

  /** Takes atlases that supply different regions, or the one that supplies all that the others do and more. */
  async byContent(): Promise<Atlas[]> {
    const opened = await Promise.allSettled(this.allInFolder().map((path) => this.peek(path)));
    const fitting = opened
      .flatMap((result) => (result.status === 'fulfilled' ? result.value : []))
      .map((atlas) => ({ atlas, supplied: this.suppliedBy(atlas) }))
      .filter(({ supplied }) => supplied.length > 0);
    // A damaged atlas is a neighbour's concern, unless no other fits.
    const damaged = opened.find((result) => result.status === 'rejected');
    if (damaged && fitting.length === 0) throw damaged.reason;

    const all = fitting.flatMap(({ supplied }) => supplied);
    const distinct = new Set(all).size;
    const complete = fitting.filter(({ supplied }) => supplied.length === distinct);
    const chosen = (complete.length === 1 ? complete : fitting).map(({ atlas }) => atlas);
    const paths = quoteAll(chosen.map(({ path }) => path));
    if (complete.length !== 1 && all.length > distinct)
      throw new RigbakeError(`no atlas is named like it, and each of ${paths} would fit`, 'Choose one with --atlas.');
    if (chosen.length > 0) this.source.warn(`no atlas is named like the rig; using ${paths}, whose regions match`);
    return chosen;
  }

  private suppliedBy({ fields }: Atlas): string[] {
    const names = new Set(fields.objects('SubTexture').map((region) => foldPath(region.string('name'))));
    return [...names].filter((name) => this.wanted.has(name));
  }

  private async peek(path: string): Promise<Atlas> {
    const { folder } = this.source;
    return { folder, path, fields: await parseText(folder.peek(path), folder.label(path)) };
  }

  private find(stem: string): string[] {
    return [this.source.folder.findFirst(ATLAS_ENDINGS.map((ending) => stem + ending)) ?? []].flat();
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

  private async firstNamed(stems: string[]): Promise<Atlas[]> {
    for (const stem of stems) {
      for (const list of [() => this.find(stem), () => this.numberedPages(stem)]) {
        const paths = list();
        const atlases = await Promise.all(paths.map((path) => this.peek(path)));
        if (atlases.some((atlas) => this.suppliedBy(atlas).length > 0)) return atlases;
        this.passedOver.push(...paths);
      }
    }
    return [];
  }

  /** Of an atlas that is there as JSON and as XML, only the first. */
  private allInFolder(): string[] {
    const { folder } = this.source;
    const paths = folder.list().filter((path) => {
      const isCandidate = ATLAS_ENDING.test(path) && !path.startsWith('.') && !isBackup(path);
      return isCandidate && /"SubTexture"|<SubTexture/.test(sniffText(folder.peek(path)));
    });
    return uniqueBy(paths, (path) => path.replace(ATLAS_ENDING, ''));
  }
}
