import type { ClipEvent } from '../rig/clips.js';
import type { Point, Rect, Size } from '../rig/geometry.js';
import type { Grid } from './grid.js';

/** A baked sheet, as every target reads it. Lengths are pixels, with y down. */
export interface Sheet {
  /** The prefix of all the sheet's file names. It is safe in a file name. */
  name: string;
  /** The untrimmed size of every frame. */
  cell: Size;
  /** The rig's origin, from the cell's top-left. It may lie outside the cell. */
  pivot: Point;
  /** Pixels per rig unit. */
  scale: number;
  /** Pixels per game unit, if --resolution was given. */
  resolution?: number;
  /** Whether the run also bakes this sheet at other scales. */
  isOneOfScales: boolean;
  /** Whether --frame-name was given. */
  hasFrameTemplate: boolean;
  filter: 'linear' | 'nearest';
  premultiplied: boolean;
  pages: Page[];
  clips: SheetClip[];
  grid?: Grid;
}

export interface Page extends Size {
  /** The file's name without its extension. */
  stem: string;
  image: string;
}

export interface SheetClip {
  /** The clip's name in the rig, with a number added if two clips share it. */
  name: string;
  /** Safe in file names and in every target's syntax. */
  id: string;
  fps: number;
  loops: boolean;
  namePattern: NamePattern;
  frames: SheetFrame[];
  events: FrameEvent[];
}

/** A frame's name is the prefix, its number padded with zeros to `digits`, and the suffix. */
export interface NamePattern {
  prefix: string;
  /** 0 if the name has no number. */
  digits: number;
  suffix: string;
}

export interface FrameEvent extends Omit<ClipEvent, 'tick'> {
  /** The index of the frame that is showing when the event fires. */
  frame: number;
  /** Seconds. */
  time: number;
  /** The nested armature that fires the event, if any. */
  armature?: string;
}

/**
 * The position of a bone or a point attachment, in pixels from the pivot. The angle is in degrees, clockwise from +x.
 */
export interface Socket extends Point {
  angle: number;
}

export interface HitBox {
  name: string;
  slot: string;
  shape: 'rectangle' | 'ellipse' | 'polygon';
  /** x, y pairs from the pivot; for an ellipse, the corners of the rectangle around it. */
  points: number[];
}

export interface SheetFrame {
  name: string;
  page: number;
  /** The sprite's top-left corner on the page, and its size before any rotation. */
  rect: Rect;
  rotated: boolean;
  /** The position of the trimmed sprite, from the cell's top-left. */
  offset: Point;
  /** Sockets by name. A point attachment is listed only in frames that show it. */
  sockets: [string, Socket][];
  boxes: HitBox[];
}

export function framesOf({ clips }: Sheet): SheetFrame[] {
  return clips.flatMap(({ frames }) => frames);
}

/** The frames of each page. */
export function framesByPage(sheet: Sheet): SheetFrame[][] {
  const pages = sheet.pages.map((): SheetFrame[] => []);
  for (const frame of framesOf(sheet)) pages[frame.page].push(frame);
  return pages;
}

/** A key that is equal for frames that show the same sprite at the same position in the cell. */
export function spriteKey({ page, rect, offset }: SheetFrame): string {
  return [page, rect.x, rect.y, offset.x, offset.y].join();
}

/** Run-length encodes a clip: each hold is a run of consecutive identical frames. */
export function holdsOf({ frames }: SheetClip): { frame: SheetFrame; count: number }[] {
  const holds: { frame: SheetFrame; count: number }[] = [];
  for (const frame of frames) {
    const last = holds.at(-1);
    if (last && spriteKey(last.frame) === spriteKey(frame)) last.count++;
    else holds.push({ frame, count: 1 });
  }
  return holds;
}
