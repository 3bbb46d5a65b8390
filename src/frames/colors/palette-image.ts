import path from 'node:path';
import { messageOf, RigbakeError } from '../../support/errors.js';
import { readFile } from '../../support/files.js';
import type { Limits } from '../../support/limits.js';
import { wordsOf } from '../../support/pixels.js';
import type { FileAccessLog } from '../../support/storage.js';
import { ALPHA_BITS } from './space.js';

const MAX_PALETTE_COLORS = 256;

/** Reads a palette from an image: the colours of its visible pixels, made opaque. Records the file in `accessLog`. */
export async function readPaletteImage(file: string, limits: Limits, accessLog: FileAccessLog): Promise<Uint32Array> {
  const bytes = readFile(file, limits);
  accessLog.read.set(path.resolve(file), bytes);
  const { default: sharp } = await import('sharp');
  const data = await sharp(bytes, { ignoreIcc: true, limitInputPixels: limits.imagePixels })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer()
    .catch((error: unknown) => {
      throw new RigbakeError(`the palette is no image (${messageOf(error)})`, 'Save it as a PNG.', file);
    });
  const colors = new Set<number>();
  for (const color of wordsOf(new Uint8Array(data))) {
    if (color & ALPHA_BITS) colors.add(color | ALPHA_BITS);
    if (colors.size > MAX_PALETTE_COLORS)
      throw new RigbakeError(
        `the palette has over ${MAX_PALETTE_COLORS} colours`,
        'Give one with fewer, as a PNG.',
        file,
      );
  }
  if (colors.size === 0) throw new RigbakeError('the palette is wholly transparent', 'Paint its colours.', file);
  return Uint32Array.from(colors);
}
