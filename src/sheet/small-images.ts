import type { Pixels } from '../support/pixels.js';
import type { Compression } from './png/png.js';

export interface SmallImageOptions {
  format: 'palette' | 'webp';
  /** 1 to 100. Without it, WebP is lossless. */
  quality?: number;
  compression: Compression;
}

const EFFORT = { fast: 1, default: 4, small: 6 };

/** Palette PNG and WebP, through sharp, which takes long to load and so is loaded only here. */
export async function encodeSmallImage(
  { width, height, data }: Pixels,
  options: SmallImageOptions,
): Promise<Uint8Array> {
  const { default: sharp } = await import('sharp');
  const { quality } = options;
  const effort = EFFORT[options.compression];
  const image = sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
  // Dithering would make still areas crawl from frame to frame.
  if (options.format === 'palette')
    return image.png({ palette: true, quality, effort: effort + 3, dither: 0 }).toBuffer();
  return image.webp({ lossless: quality === undefined, quality, effort, exact: true }).toBuffer();
}
