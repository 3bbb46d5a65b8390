import type { Settings } from '../options/options.js';
import { type Extent, pixelBox, type View } from '../render/view.js';
import { type Point, type Rect, round } from '../rig/geometry.js';
import { intersection } from '../rig/rects.js';
import { quote, UsageError } from '../support/errors.js';
import type { ColorLimits } from './colors/limits.js';

/** How the frames of one output are drawn. */
export interface Framing {
  view: View;
  /** The untrimmed rectangle that all frames share, in pixel space. */
  cell: Rect;
  colors?: ColorLimits;
}

/** The alpha of --background, from 0 to 255. Throws if the option is not a CSS colour. */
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

/** The part of the cell that a frame can draw on, in pixel space. Undefined for an empty frame. */
export function frameBoxOf(extent: Extent | undefined, { view, cell }: Framing): Rect | undefined {
  if (view.backgrounds.length > 0) return cell;
  const box = extent && pixelBox(extent, view);
  return box && intersection(box, cell);
}

/** The rig's origin, in pixels from a frame's top-left. */
export function originOf({ view: { shift }, cell }: Framing): Point {
  return { x: round((shift?.x ?? 0) - cell.x), y: round((shift?.y ?? 0) - cell.y) };
}
