import { deflateSync } from 'node:zlib';
import { expect, test, vi } from 'vitest';
import { Kernels } from '../../src/render/kernels.js';
import { storedPixels } from '../../src/render/stored-pixels.js';
import { COLOR_TYPES, chunkOf, pngFile } from '../../src/sheet/png/chunks.js';
import { decode, encode, paint, same } from '../support/pictures.js';

const kernels = new Kernels();
const noise = paint(9, 10, (x, y) => [0, 1, 2, 3].map((channel) => ((x * 7 + y * 13 + channel * 5) ** 3 % 251) & 0xf3));

/** A PNG of 9 by 10 pixels whose rows use each filter in turn. */
function withFilters(filters) {
  const rows = Array.from({ length: 10 }, (_, y) => [
    filters[y % filters.length],
    ...noise.data.subarray(36 * y, 36 * y + 36),
  ]);
  return Buffer.concat(pngFile(noise, COLOR_TYPES.rgba, [chunkOf('IDAT', deflateSync(Buffer.from(rows.flat())))]));
}

test('every PNG filter is undone as sharp undoes it', async () => {
  const file = withFilters([4, 1, 3, 2, 4, 0]);
  const allocate = vi.spyOn(kernels, 'allocate');
  expect(same(await storedPixels(kernels, file), await decode(file))).toBe(true);
  expect(allocate).toHaveBeenCalled();
});

test('interlaced and WebP files give their stored values too', async () => {
  const art = paint(9, 10, (x, y) => [20 * x, 20 * y, 7, 100 + x]);
  for (const file of [encode(art).png({ progressive: true }), encode(art).webp({ lossless: true })])
    expect(same(await storedPixels(kernels, await file.toBuffer()), art)).toBe(true);
});

test('a PNG with an unknown filter is refused', async () => {
  await expect(storedPixels(kernels, withFilters([0, 5]))).rejects.toThrow();
});
