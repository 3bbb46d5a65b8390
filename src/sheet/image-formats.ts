import type { Compression } from '../options/choices.js';

export interface EncodeOptions {
  /** From 1 to 100. The default is the format's highest quality. */
  quality?: number;
  compression: Compression;
}

/** What is known of a page's format before its encoder is loaded. */
export interface ImageFormat {
  /** The format's name in messages. */
  title: string;
  extension: string;
  /** The maximum width and height of a page, in pixels. */
  maxSide: number;
  /** The side of a compression block, in pixels; 1 for a format without blocks. */
  blockSize: number;
  /** The GPU memory that one pixel takes. */
  gpuBytesPerPixel: number;
  /** The approximate encoding time on one thread, for estimating progress. */
  secondsPerMegapixel: number;
}

/** libpng, and so most readers, refuse a longer side. */
const PNG = { title: 'PNG', extension: 'png', maxSide: 1_000_000, blockSize: 1, gpuBytesPerPixel: 4 };

export const IMAGE_FORMATS = {
  png: { ...PNG, secondsPerMegapixel: 0.02 },
  palette: { ...PNG, secondsPerMegapixel: 0.5 },
  webp: {
    title: 'WebP',
    extension: 'webp',
    maxSide: 16383,
    blockSize: 1,
    gpuBytesPerPixel: 4,
    secondsPerMegapixel: 0.5,
  },
  // The encoder takes at most 12 * 2^20 pixels.
  ktx2: { title: 'KTX2', extension: 'ktx2', maxSide: 3544, blockSize: 4, gpuBytesPerPixel: 1, secondsPerMegapixel: 3 },
} satisfies Record<string, ImageFormat>;

export type ImageFormatName = keyof typeof IMAGE_FORMATS;
