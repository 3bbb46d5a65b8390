import type { Point, Size } from '../rig/geometry.js';

export interface LayoutOptions {
  maxSize: number;
  /** Empty pixels between sprites. */
  padding: number;
  extrude: number;
  rotate: boolean;
  powerOfTwo: boolean;
  square: boolean;
}

/** Where an item lies on its page: the top-left of its own pixels, inside any extrusion. */
export interface PackedItem extends Point {
  /** The item's index in the list that was laid out. */
  item: number;
  rotated: boolean;
}

export interface PageLayout extends Size {
  packedItems: PackedItem[];
}

export function ceilPowerOfTwo(length: number): number {
  return 2 ** Math.ceil(Math.log2(length));
}

/** The longest side that a page may have: `maxSize`, rounded down to a power of two if the page must be one. */
export function usableSide({ maxSize, powerOfTwo }: LayoutOptions): number {
  return powerOfTwo ? 2 ** Math.floor(Math.log2(maxSize)) : maxSize;
}

/** The smallest page of the required shape that holds `content`. */
export function pageSize(content: Size, { powerOfTwo, square }: LayoutOptions): Size {
  const [width, height] = [content.width, content.height].map((length) =>
    powerOfTwo ? ceilPowerOfTwo(length) : length,
  );
  return square ? { width: Math.max(width, height), height: Math.max(width, height) } : { width, height };
}
