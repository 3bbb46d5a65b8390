import type { Region } from '../rig/attachments.js';
import { clamp, IDENTITY, type Matrix, modulo, multiply, type Rect, type Size } from '../rig/geometry.js';
import { wordsOf } from '../support/pixels.js';
import type { DecodedImage } from './decode.js';

/** Premultiplied RGBA with a row stride, so that it can be a view into a larger image. */
export interface Texels extends Size {
  data: Uint8Array;
  /** Bytes from one row to the next. */
  stride: number;
}

/** The region's rectangle in its source image, rounded to whole texels and with a positive size. */
export function storedRect({ x, y, width, height }: Region): Rect {
  const length = (value: number): number => Math.max(1, Math.round(Math.abs(value)));
  const [left, top] = [Math.min(x, x + width), Math.min(y, y + height)];
  return { x: Math.round(left), y: Math.round(top), width: length(width), height: length(height) };
}

/** From the upright picture's UVs (0..1) to texels of `storedRect`, where it may lie rotated and mirrored. */
export function storedMatrix(region: Region): Matrix {
  const { width, height } = storedRect(region);
  const rotation = region.rotated ? { a: 0, b: 1, c: -1, d: 0, x: 1, y: 0 } : IDENTITY;
  const [a, x] = region.width < 0 ? [-width, width] : [width, 0];
  const [d, y] = region.height < 0 ? [-height, height] : [height, 0];
  return multiply({ a, b: 0, c: 0, d, x, y }, rotation);
}

/** Applies the wrap mode `beyond` to a coordinate on an axis of `length` texels. -1 means a transparent texel. */
function wrapCoordinate(coordinate: number, length: number, beyond: Region['beyond']): number {
  if (coordinate >= 0 && coordinate < length) return coordinate;
  if (!beyond) return -1;
  return beyond === 'repeat' ? modulo(coordinate, length) : clamp(coordinate, 0, length - 1);
}

function liesWithin({ x, y, width, height }: Rect, size: Size): boolean {
  return x >= 0 && y >= 0 && x + width <= size.width && y + height <= size.height;
}

/**
 * The texels of `area`, which is relative to the top-left of `storedRect`: a view into the image where possible, else a
 * copy. `beyondRegion` is the wrap mode outside the region; without one, those texels are transparent.
 */
export function cropRegion(image: DecodedImage, region: Region, area: Rect, beyondRegion: Region['beyond']): Texels {
  const stored = storedRect(region);
  const { width, height } = area;
  const onImage = { ...area, x: stored.x + area.x, y: stored.y + area.y };
  if (liesWithin(area, stored) && liesWithin(onImage, image))
    return {
      width,
      height,
      stride: 4 * image.width,
      data: image.data.subarray(4 * (onImage.y * image.width + onImage.x)),
    };

  const imageCoordinates = (start: 'x' | 'y', length: keyof Size): number[] =>
    Array.from({ length: area[length] }, (_, step) => {
      const inRegion = wrapCoordinate(area[start] + step, stored[length], beyondRegion);
      return inRegion < 0 ? -1 : wrapCoordinate(stored[start] + inRegion, image[length], region.beyond);
    });
  const columns = imageCoordinates('x', 'width');
  const [source, target] = [wordsOf(image.data), new Uint32Array(width * height)];
  for (const [y, row] of imageCoordinates('y', 'height').entries()) {
    if (row < 0) continue;
    for (let x = 0; x < width; x++) if (columns[x] >= 0) target[y * width + x] = source[row * image.width + columns[x]];
  }
  return { width, height, stride: 4 * width, data: new Uint8Array(target.buffer) };
}

/** Copies the texels to `target` from byte `offset` on, with the rows tightly packed. */
export function copyTexels({ width, height, stride, data }: Texels, target: Uint8Array, offset: number): void {
  for (let row = 0; row < height; row++)
    target.set(data.subarray(row * stride, row * stride + 4 * width), offset + 4 * row * width);
}
