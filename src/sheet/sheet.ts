import type { ClipEvent } from '../rig/clips.js';
import type { Point, Rect, Size } from '../rig/geometry.js';
import type { Grid } from './grid.js';

/** A baked sheet, as every target reads it. Lengths are pixels, with y down. */
export interface Sheet {
  /** Safe in a file name; it begins the names of all its files. */
  name: string;
  /** The untrimmed size of every frame. */
  cell: Size;
  /** The rig's origin, from the cell's top-left. It may lie outside the cell. */
  pivot: Point;
  /** Pixels to a rig unit. */
  scale: number;
  /** Pixels to a unit of the game, where the user gave it. */
  resolution?: number;
  /** The run bakes it at other scales too. */
  isOneOfScales: boolean;
  /** The user chose how frames are named. */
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
  /** As the artist wrote it, but unique. */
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
  /** The frame that shows when it fires. */
  frame: number;
  /** Seconds. */
  time: number;
  /** The nested armature that fires it. */
  armature?: string;
}

/** A bone or a point attachment, from the pivot. The angle is in degrees, clockwise from +x. */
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
  /** Its corner on the page, and its upright size. */
  rect: Rect;
  rotated: boolean;
  /** Of the trimmed pixels, from the cell's top-left. */
  offset: Point;
  /** By name; a point attachment is there only while it is shown. */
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

/** Tells apart the pictures that frames show, and where in the cell. */
export function pictureKey({ page, rect, offset }: SheetFrame): string {
  return [page, rect.x, rect.y, offset.x, offset.y].join();
}

/** Runs of frames that show the same. */
export function holdsOf({ frames }: SheetClip): { frame: SheetFrame; count: number }[] {
  const holds: { frame: SheetFrame; count: number }[] = [];
  for (const frame of frames) {
    const last = holds.at(-1);
    if (last && pictureKey(last.frame) === pictureKey(frame)) last.count++;
    else holds.push({ frame, count: 1 });
  }
  return holds;
}
