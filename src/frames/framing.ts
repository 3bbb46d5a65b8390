import type { Settings } from '../options/options.js';
import { type Extent, pixelBox, type View } from '../render/view.js';
import { type Point, type Rect, round } from '../rig/geometry.js';
import { intersection } from '../rig/rects.js';
import { quote, UsageError } from '../support/errors.js';
import { enforce } from '../support/limits.js';
import { cellOf, type Extents, viewOf, viewportShift } from './cell.js';
import type { ColorLimits } from './colors/limits.js';

const SMALLER = 'Use a smaller --scale or a --viewport, look for a stray key';

/** How the frames of one output are drawn. */
export interface Framing {
  view: View;
  /** In pixel space. */
  cell: Rect;
  colors?: ColorLimits;
}

/** What a clip's framing depends on, beside the settings. */
export interface Framed {
  /** Of all frames that share its cell, with no slot hidden. */
  cellExtents: Extents;
  colors?: ColorLimits;
}

/** From 0 to 255. */
export async function backgroundAlpha({ background }: Settings): Promise<number> {
  if (background === undefined) return 0;
  const alpha = (await import('../render/canvas.js')).alphaOfColor(background);
  if (alpha === undefined)
    throw new UsageError(
      `the background ${quote(background)} is no colour`,
      'Give a CSS colour, such as white or "#20232a".',
    );
  return alpha;
}

/** The pixels that a frame can touch. */
export function boxOf(extent: Extent | undefined, { view, cell }: Framing): Rect | undefined {
  if (view.backgrounds.length > 0) return cell;
  const box = extent && pixelBox(extent, view);
  return box && intersection(box, cell);
}

/** `scale` is that of resolution 1. Refuses a cell that is too large to draw. */
export function framingAt({ cellExtents, colors }: Framed, settings: Settings, scale: number, resolution = 1): Framing {
  const { limits, loops, supersample = 1 } = settings;
  const cell = cellOf(cellExtents, settings, scale, resolution);
  enforce(limits, 'frameSide', Math.max(cell.width, cell.height) * supersample, SMALLER);
  enforce(limits, 'totalPixels', cellExtents.length * loops * cell.width * cell.height * supersample ** 2, SMALLER);
  const view = { ...viewOf(settings, scale * resolution), shift: viewportShift(settings, scale, resolution) };
  return { view, cell, colors };
}

/** The rig's origin, in pixels from a frame's top-left. */
export function originOf({ view: { shift }, cell }: Framing): Point {
  return { x: round((shift?.x ?? 0) - cell.x), y: round((shift?.y ?? 0) - cell.y) };
}
