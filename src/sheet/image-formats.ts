import type { Compression } from '../options/choices.js';

export interface EncodeOptions {
  /** 1 to 100. Without it, the best that the format has. */
  quality?: number;
  compression: Compression;
}

/** What is known of a page's format before its encoder is loaded. */
export interface ImageFormat {
  /** How messages name it. */
  title: string;
  extension: string;
  /** The most pixels along one side of a page. */
  longestSide: number;
  /** The side of the squares of pixels that it compresses together. */
  block: number;
  /** What a pixel takes on a GPU. */
  gpuBytes: number;
  /** Roughly what encoding takes on one thread, for the progress that is shown. */
  secondsAMegapixel: number;
}

/** libpng, and so most readers, refuse a longer side. */
const PNG = { title: 'PNG', extension: 'png', longestSide: 1_000_000, block: 1, gpuBytes: 4 };

export const IMAGE_FORMATS = {
  png: { ...PNG, secondsAMegapixel: 0.02 },
  palette: { ...PNG, secondsAMegapixel: 0.5 },
  webp: { title: 'WebP', extension: 'webp', longestSide: 16383, block: 1, gpuBytes: 4, secondsAMegapixel: 0.5 },
  // The encoder takes at most 12 * 2^20 pixels.
  ktx2: { title: 'KTX2', extension: 'ktx2', longestSide: 3544, block: 4, gpuBytes: 1, secondsAMegapixel: 3 },
} satisfies Record<string, ImageFormat>;

export type ImageFormatName = keyof typeof IMAGE_FORMATS;
