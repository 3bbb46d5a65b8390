import type { Point, Size } from '../../rig/geometry.js';
import type { Grid } from '../grid.js';
import type { FrameEvent, HitBox, Sheet, SheetClip, Socket } from '../sheet.js';
import type { TextFile } from './target.js';
import { jsonFile } from './text.js';

/** Raised only when a reader of the earlier form could misread the new one. */
export const METADATA_VERSION = 1;

interface ClipExtras {
  /** A frame's name is this prefix followed by the frame's number. */
  prefix: string;
  /** Only with --frame-name: the number's minimum count of digits, and the text that follows it. */
  digits?: number;
  suffix?: string;
  fps: number;
  loop: boolean;
  frameCount: number;
  /** Only on a grid: the index of the clip's first cell, counted through all pages. */
  firstCell?: number;
  events?: FrameEvent[];
  /** For each socket's name, an entry for each frame; null while the socket is not shown. */
  sockets?: Record<string, (Socket | null)[]>;
  /** The hit boxes of each frame. */
  boxes?: HitBox[][];
}

/** The metadata that engines' own formats have no place for. docs/metadata.md describes it. */
export interface Extras {
  version: number;
  cell: Size;
  pivot: Point;
  scale: number;
  resolution?: number;
  premultiplied: boolean;
  pages: string[];
  grid?: Grid;
  clips: Record<string, ClipExtras>;
}

/** A clip's key for engines that keep the clips of all sheets in one namespace. */
export function clipKey(sheet: Sheet, clip: SheetClip): string {
  return `${sheet.name}/${clip.id}`;
}

function socketsOf({ frames }: SheetClip): ClipExtras['sockets'] {
  const shown = frames.map(({ sockets }) => new Map(sockets));
  const names = [...new Set(shown.flatMap((sockets) => [...sockets.keys()]))];
  const tracks = names.map((name) => [name, shown.map((sockets) => sockets.get(name) ?? null)]);
  return names.length > 0 ? Object.fromEntries(tracks) : undefined;
}

export function extrasOf(sheet: Sheet): Extras {
  const { cell, pivot, scale, resolution, premultiplied, grid } = sheet;
  let cells = 0;
  const clips = sheet.clips.map((clip): [string, ClipExtras] => {
    const { frames, events, namePattern } = clip;
    cells += frames.length;
    const extras = {
      ...(sheet.hasFrameTemplate ? namePattern : { prefix: namePattern.prefix }),
      fps: clip.fps,
      loop: clip.loops,
      frameCount: frames.length,
      firstCell: grid && cells - frames.length,
      events: events.length > 0 ? events : undefined,
      sockets: socketsOf(clip),
      boxes: frames.some(({ boxes }) => boxes.length > 0) ? frames.map(({ boxes }) => boxes) : undefined,
    };
    return [clip.name, extras];
  });
  const pages = sheet.pages.map(({ image }) => image);
  return {
    version: METADATA_VERSION,
    cell,
    pivot,
    scale,
    resolution,
    premultiplied,
    pages,
    grid,
    clips: Object.fromEntries(clips),
  };
}

/** The extras as a file of their own, for targets whose format cannot carry them. */
export function extrasFile(sheet: Sheet): TextFile {
  return jsonFile(`${sheet.name}.rigbake.json`, extrasOf(sheet), 3);
}
