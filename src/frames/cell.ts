// Decides the scale and the cell. The cell is the untrimmed rectangle of pixels that all frames of an output share.
import type { Settings } from '../options/options.js';
import { type Extent, pixelBox, toPixelSpace, type View } from '../render/view.js';
import { type Point, type Rect, round, type Size } from '../rig/geometry.js';
import { enclosingPixels, grow, intersection, union } from '../rig/rects.js';
import { RigbakeError } from '../support/errors.js';

/** One entry for each frame; undefined for an empty frame. */
export type Extents = (Extent | undefined)[];

export function viewOf(settings: Settings, scale: number): View {
  const { flipX = false, filter, supersample, background } = settings;
  return { scale, flipX, filter, supersample, backgrounds: background === undefined ? [] : [background] };
}

function sizeOf([width, height = width]: number[]): Size {
  return { width, height };
}

function scaleRect({ x, y, width, height }: Rect, factor: number): Rect {
  return { x: x * factor, y: y * factor, width: width * factor, height: height * factor };
}

function roundRect({ x, y, width, height }: Rect): Rect {
  const length = (value: number): number => Math.max(1, Math.round(value));
  return { x: Math.round(x), y: Math.round(y), width: length(width), height: length(height) };
}

function viewportBox([x, y, width, height]: number[], settings: Settings, scale: number): Rect {
  return toPixelSpace({ x, y, width, height }, viewOf(settings, scale));
}

/** The sub-pixel shift that compensates for rounding the viewport's corner to a whole pixel. */
export function viewportShift(settings: Settings, scale: number, resolution: number): Point | undefined {
  if (!settings.viewport || settings.wholeOrigin) return undefined;
  const exact = viewportBox(settings.viewport, settings, scale);
  const [corner, exactCorner] = [roundRect(scaleRect(roundRect(exact), resolution)), scaleRect(exact, resolution)];
  return { x: round(corner.x - exactCorner.x), y: round(corner.y - exactCorner.y) };
}

/**
 * The box around the art and its margin, in pixel space at resolution 1. It is large enough for the art at every
 * resolution.
 */
function contentBox(extents: Extents, settings: Settings, scale: number): Rect {
  const { viewport, resolution = [1], margin = 0 } = settings;
  if (viewport) return grow(roundRect(viewportBox(viewport, settings, scale)), margin);
  const boxes = [...new Set([1, ...resolution])].map((factor) => {
    const view = viewOf(settings, scale * factor);
    const box = union(extents.map((extent) => extent && pixelBox(extent, view)));
    return box && enclosingPixels(scaleRect(box, 1 / factor));
  });
  // Art that has shrunk to nothing still gets a pixel.
  return grow(union(boxes) ?? { x: 0, y: 0, width: 1, height: 1 }, margin);
}

function centredOn(box: Rect, { width, height }: Size): Rect {
  const [x, y] = [box.x - Math.floor((width - box.width) / 2), box.y - Math.floor((height - box.height) / 2)];
  return { x, y, width, height };
}

/**
 * The cell, in pixel space. Each resolution's cell is a multiple of the same box, so all resolutions have one size in
 * the game.
 */
export function cellOf(extents: Extents, settings: Settings, scale: number, resolution: number): Rect {
  const { size, viewport } = settings;
  const box = contentBox(extents, settings, scale);
  if (size) return roundRect(scaleRect(centredOn(box, sizeOf(size)), resolution));
  return (viewport ? roundRect : enclosingPixels)(scaleRect(box, resolution));
}

/** Warns if the art at the given scale is larger than --size. */
export function croppingWarning(extents: Extents, settings: Settings, scale: number): string | undefined {
  if (!settings.size) return undefined;
  const [needed, { width, height }] = [contentBox(extents, settings, scale), sizeOf(settings.size)];
  if (needed.width <= width && needed.height <= height) return undefined;
  return `it needs ${needed.width}x${needed.height} at this scale, so --size ${width}x${height} crops it or its margin; --size alone fits it`;
}

/**
 * Finds by bisection the largest scale up to `highest` that `accepts` allows, to about 0.1%. Undefined if even a tiny
 * scale fails.
 */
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

function scaleToFit(extents: Extents, settings: Settings, size: Size): number {
  const { viewport, margin = 0 } = settings;
  const content = viewport
    ? sizeOf(viewport.slice(2))
    : (union(extents.map((extent) => extent && intersection(extent.visibleBounds, extent.geometryBounds))) ?? size);
  // The pixel box can be slightly smaller than the exact bounds, so the search starts one pixel higher.
  const slack = (viewport ? 0 : 1) - 2 * margin;
  const highest = Math.min((size.width + slack) / content.width, (size.height + slack) / content.height);
  const fits = (scale: number): boolean => {
    const { width, height } = contentBox(extents, settings, scale);
    return width <= size.width && height <= size.height;
  };
  const scale = highest > 0 ? largestScale(highest, fits) : undefined;
  if (!scale) throw new RigbakeError(`no scale fits it into ${size.width}x${size.height}`, 'Give a larger size.');
  return scale;
}

/**
 * The scale at resolution 1: `given`, or the scale that --fit needs. The fitted size is rounded down to a multiple of
 * `step`.
 */
export function chooseScale(extents: Extents, settings: Settings, given: number, step = 1): number {
  if (!settings.fit) return given;
  return scaleToFit(extents, settings, sizeOf(settings.fit.map((length) => Math.max(step, length - (length % step)))));
}
