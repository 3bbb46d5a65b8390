import type { Settings } from '../options/options.js';
import { type Extent, pixelBox, toPixelSpace, type View } from '../render/view.js';
import type { Rect, Size } from '../rig/geometry.js';
import { enforce } from '../rig/limits.js';
import { intersection, union } from '../rig/rects.js';
import { quote, RigbakeError, UsageError } from '../support/errors.js';

const SMALLER = 'Use a smaller --scale or a --viewport, look for a stray key';

/** How the frames of one output are drawn. */
export interface Framing {
  view: View;
  /** In pixel space. */
  cell: Rect;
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

export function viewOf(settings: Settings, scale: number): View {
  const { flipX = false, filter, supersample, background } = settings;
  return { scale, flipX, filter, supersample, backgrounds: background === undefined ? [] : [background] };
}

/** Its corner is moved to a whole pixel, so that the rig's origin lies on one too. */
function viewportCell([x, y, width, height]: number[], view: View): Rect {
  const exact = toPixelSpace({ x, y, width, height }, view);
  const length = (value: number): number => Math.max(1, Math.round(value));
  return { x: Math.round(exact.x), y: Math.round(exact.y), width: length(exact.width), height: length(exact.height) };
}

/** The rectangle of pixel space that all frames share. Art that has shrunk to nothing still gets a pixel. */
export function cellOf(extents: (Extent | undefined)[], settings: Settings, scale: number): Rect {
  const view = viewOf(settings, scale);
  if (settings.viewport) return viewportCell(settings.viewport, view);
  return union(extents.map((extent) => extent && pixelBox(extent, view))) ?? { x: 0, y: 0, width: 1, height: 1 };
}

/** The largest scale up to `highest` that `accepts`, to about a thousandth. Undefined if even a tiny one fails. */
export function largestScale(highest: number, accepts: (scale: number) => boolean): number | undefined {
  if (accepts(highest)) return highest;
  let [low, high] = [highest / 2, highest];
  for (; !accepts(low); [low, high] = [low / 2, low]) if (low < highest / 2 ** 16) return undefined;
  for (let step = 0; step < 11; step++) {
    const middle = Number(((low + high) / 2).toPrecision(5));
    if (accepts(middle)) low = middle;
    else high = middle;
  }
  return low;
}

/** The scale to draw at, for one that the user gave. `step` is what a fitted size must be a multiple of. */
export function chooseScale(extents: (Extent | undefined)[], settings: Settings, given: number, step = 1): number {
  const { fit } = settings;
  if (!fit) return given;
  const [width, height] = [fit[0], fit[1] ?? fit[0]].map((length) => Math.max(step, length - (length % step)));
  return scaleToFit(extents, settings, { width, height });
}

function scaleToFit(extents: (Extent | undefined)[], settings: Settings, size: Size): number {
  const [, , width, height] = settings.viewport ?? [];
  const content = settings.viewport
    ? { width, height }
    : (union(extents.map((extent) => extent && intersection(extent.ink, extent.outline))) ?? size);
  // Whole pixels can fall a little short of the shapes, so the search begins above them.
  const slack = settings.viewport ? 0 : 1;
  const highest = Math.min((size.width + slack) / content.width, (size.height + slack) / content.height);
  const scale = largestScale(highest, (candidate) => {
    const cell = cellOf(extents, settings, candidate);
    return cell.width <= size.width && cell.height <= size.height;
  });
  if (!scale) throw new RigbakeError(`no scale fits it into ${size.width}x${size.height}`, 'Give a larger size.');
  return scale;
}

/** The pixels that a frame can touch. */
export function boxOf(extent: Extent | undefined, { view, cell }: Framing): Rect | undefined {
  if (view.backgrounds.length > 0) return cell;
  const box = extent && pixelBox(extent, view);
  return box && intersection(box, cell);
}

/** Refuses a framing that is too large to draw `frames` frames in. */
export function withinLimits(framing: Framing, frames: number, { limits, loops, supersample = 1 }: Settings): Framing {
  const { width, height } = framing.cell;
  enforce(limits, 'frameSide', Math.max(width, height) * supersample, SMALLER);
  enforce(limits, 'totalPixels', frames * loops * width * height * supersample ** 2, SMALLER);
  return framing;
}

export function framingAt(extents: (Extent | undefined)[], settings: Settings, scale: number): Framing {
  const framing = { view: viewOf(settings, scale), cell: cellOf(extents, settings, scale) };
  return withinLimits(framing, extents.length, settings);
}
