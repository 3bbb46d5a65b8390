import type { Point } from '../../rig/geometry.js';
import { framesByPage, type Page, type Sheet, type SheetClip, type SheetFrame } from '../sheet.js';
import { type Extras, extrasOf, METADATA_VERSION } from './extras.js';
import type { Target, TextFile } from './target.js';
import { jsonFile } from './text.js';

interface Dimensions {
  w: number;
  h: number;
}

/** A frame in the JSON that TexturePacker made common. */
export interface PackedFrame {
  frame: Point & Dimensions;
  rotated: boolean;
  trimmed: boolean;
  spriteSourceSize: Point & Dimensions;
  sourceSize: Dimensions;
  /** The pivot, from 0 to 1 across the cell. Some engines read `anchor` and others `pivot`, so both are written. */
  anchor: Point;
  pivot: Point;
}

export interface PackedMeta {
  app: string;
  image: string;
  format: string;
  size: Dimensions;
  scale: string;
  related_multi_packs?: string[];
  rigbake?: Extras | (Pick<Extras, 'version'> & { rigs?: Record<string, Extras> });
}

interface JsonHashFile {
  frames: Record<string, PackedFrame>;
  animations?: Record<string, string[]>;
  meta: PackedMeta;
}

export function packedFrame({ cell, pivot }: Sheet, { rect, offset, rotated }: SheetFrame): PackedFrame {
  const size = { w: rect.width, h: rect.height };
  const anchor = { x: pivot.x / cell.width, y: pivot.y / cell.height };
  return {
    frame: { x: rect.x, y: rect.y, ...size },
    rotated,
    trimmed: rect.width !== cell.width || rect.height !== cell.height,
    spriteSourceSize: { ...offset, ...size },
    sourceSize: { w: cell.width, h: cell.height },
    anchor,
    pivot: anchor,
  };
}

export function packedMeta(sheet: Sheet, { image, width, height }: Page): PackedMeta {
  const resolution = sheet.resolution ?? (sheet.isOneOfScales ? sheet.scale : 1);
  return { app: 'rigbake', image, format: 'RGBA8888', size: { w: width, h: height }, scale: String(resolution) };
}

/**
 * A file in TexturePacker's "JSON (Hash)" format for each page. `referenceTo` escapes the file names inside them.
 * Only page 0 lists the clips and the other pages, since pages that list each other make PixiJS hang.
 */
function pageFiles(
  sheets: Sheet[],
  referenceTo: (file: string) => string,
  keyOf: (sheet: Sheet, clip: SheetClip) => string,
  extras: PackedMeta['rigbake'],
): TextFile[] {
  const [{ pages }] = sheets;
  const frames = sheets.map((sheet) =>
    framesByPage(sheet).map((onPage) => onPage.map((frame) => [frame.name, packedFrame(sheet, frame)] as const)),
  );
  const animations = sheets.flatMap((sheet) =>
    sheet.clips.map((clip) => [keyOf(sheet, clip), clip.frames.map(({ name }) => name)] as const),
  );
  const files = pages.map((page, index) => {
    const isFirst = index === 0;
    const others = pages.slice(1, isFirst ? undefined : 0).map(({ stem }) => referenceTo(`${stem}.json`));
    const file: JsonHashFile = {
      frames: Object.fromEntries(frames.flatMap((byPage) => byPage[index])),
      animations: isFirst ? Object.fromEntries(animations) : undefined,
      meta: {
        ...packedMeta(sheets[0], page),
        image: referenceTo(page.image),
        related_multi_packs: others.length > 0 ? others : undefined,
        rigbake: isFirst ? extras : { version: METADATA_VERSION },
      },
    };
    return jsonFile(`${page.stem}.json`, file);
  });
  return files.reverse();
}

/** The writers of TexturePacker's hash form. `referenceTo` spells a file's name as the engine's loader needs it. */
export function jsonHashWriters(referenceTo: (file: string) => string): Pick<Target, 'write' | 'writeCombined'> {
  return {
    write: (sheet) => pageFiles([sheet], referenceTo, (_, clip) => clip.name, extrasOf(sheet)),
    writeCombined(sheets) {
      const rigs = Object.fromEntries(sheets.map((sheet) => [sheet.name, extrasOf(sheet)]));
      return pageFiles(sheets, referenceTo, (sheet, clip) => `${sheet.name}/${clip.name}`, {
        version: METADATA_VERSION,
        rigs,
      });
    },
  };
}
