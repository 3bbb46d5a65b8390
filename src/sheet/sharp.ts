import type { Sharp } from 'sharp';
import type { Pixels } from '../support/pixels.js';

/** sharp takes long to load, so only the formats that need it do. */
export async function sharpImage(source: Pixels | Uint8Array): Promise<Sharp> {
  const { default: sharp } = await import('sharp');
  if (source instanceof Uint8Array) return sharp(source, { limitInputPixels: false });
  const { width, height, data } = source;
  return sharp(data, { raw: { width, height, channels: 4 }, limitInputPixels: false });
}
