import type { Region } from '../../rig/attachments.js';
import type { Rect, Size } from '../../rig/geometry.js';
import { damaged, quote, RigbakeError } from '../../support/errors.js';
import { decodeText, refuseLfsPointer } from '../../support/text.js';

/** An attachment's picture: a region of an image, with its trimming. */
export interface TrimmedRegion {
  region: Region;
  /** The size of the untrimmed picture. */
  size: Size;
  /** The trimmed pixels' rectangle within the untrimmed picture, unrotated and with y down. */
  trimmed: Rect;
}

export interface AtlasPage {
  /** The page's image file, relative to the atlas. */
  file: string;
  /** The page size that the regions' coordinates refer to. Older atlases may omit it. */
  size?: Size;
  /** Undefined if the atlas does not say. */
  premultiplied?: boolean;
  regions: AtlasRegion[];
}

export interface AtlasRegion extends Omit<TrimmedRegion, 'region'> {
  name: string;
  /** The rectangle that the region covers on the page. */
  bounds: Rect;
  /** The counter-clockwise rotation of the stored pixels, in quarter turns from 0 to 3. */
  quarterTurns: number;
}

/** A page or a region in the atlas text: a name, and the fields below it. */
class AtlasEntry {
  readonly fields = new Map<string, string>();

  constructor(
    readonly name: string,
    private readonly file: string,
  ) {}

  /** Undefined if the field is absent. */
  numbers(key: string, count: number): number[] | undefined {
    const parts = this.fields.get(key)?.split(',');
    const numbers = parts?.slice(0, count).map((part) => (part.trim() === '' ? Number.NaN : Number(part)));
    if (numbers && (numbers.length < count || !numbers.every(Number.isFinite)))
      throw this.error(`has ${quote(`${key}: ${this.fields.get(key)}`)}, which should be ${count} numbers`);
    return numbers;
  }

  error(problem: string): RigbakeError {
    return damaged(`the atlas is cut short or damaged: ${quote(this.name)} ${problem}`, this.file);
  }
}

function quarterTurnsOf(entry: AtlasEntry): number {
  const text = entry.fields.get('rotate')?.toLowerCase() ?? 'false';
  const degrees = text === 'true' ? 90 : text === 'false' ? 0 : Number(text);
  if (text === '' || degrees % 90 !== 0) throw entry.error(`is turned by ${quote(text)}, which is no quarter turn`);
  return (((degrees / 90) % 4) + 4) % 4;
}

function regionOf(entry: AtlasEntry): AtlasRegion {
  const bounds = entry.numbers('bounds', 4) ?? [...(entry.numbers('xy', 2) ?? []), ...(entry.numbers('size', 2) ?? [])];
  if (bounds.length < 4) throw entry.error('has no place on its page');
  const [x, y, width, height] = bounds;
  const offsets = entry.numbers('offsets', 4);
  const [left, bottom] = offsets ?? entry.numbers('offset', 2) ?? [0, 0];
  const [fullWidth, fullHeight] = offsets?.slice(2) ?? entry.numbers('orig', 2) ?? [0, 0];
  if (Math.min(width, height, fullWidth, fullHeight) < 0) throw entry.error('has a negative size');
  const size = { width: fullWidth || width, height: fullHeight || height };
  const quarterTurns = quarterTurnsOf(entry);
  return {
    name: entry.name,
    bounds: quarterTurns % 2 === 0 ? { x, y, width, height } : { x, y, width: height, height: width },
    quarterTurns,
    size,
    trimmed: { x: left, y: size.height - bottom - height, width, height },
  };
}

function pageOf([page, ...regions]: AtlasEntry[]): AtlasPage {
  const [width, height] = page.numbers('size', 2) ?? [0, 0];
  const pma = page.fields.get('pma');
  return {
    file: page.name,
    size: width > 0 && height > 0 ? { width, height } : undefined,
    premultiplied: pma === undefined ? undefined : pma.toLowerCase() === 'true',
    regions: regions.map(regionOf),
  };
}

/** Parses an atlas in the layout of Spine 3 or Spine 4. `file` names the atlas in messages. */
export function parseAtlas(bytes: Uint8Array, file: string): AtlasPage[] {
  refuseLfsPointer(bytes, file);
  const pages: AtlasEntry[][] = [];
  let page: AtlasEntry[] = [];
  for (const untrimmed of decodeText(bytes, file).split(/\r\n|\r|\n/)) {
    const line = untrimmed.replaceAll('\0', '').replaceAll('\x1a', '').trim();
    const colon = line.indexOf(':');
    if (line === '') page = [];
    else if (colon >= 0) page.at(-1)?.fields.set(line.slice(0, colon).trim(), line.slice(colon + 1).trim());
    else {
      if (page.length === 0) pages.push(page);
      page.push(new AtlasEntry(line, file));
    }
  }
  if (!pages.some((entries) => entries.some(({ fields }) => fields.has('bounds') || fields.has('xy'))))
    throw new RigbakeError('it is not a Spine atlas, or lists no region', 'Use the .atlas file of the export.', file);
  return pages.map(pageOf);
}
