import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { decode as decodePage } from '../../src/render/decode.js';
import { Kernels } from '../../src/render/kernels.js';
import { readRgbaPng } from '../../src/render/rgba-png.js';
import { COLOR_TYPES, chunkOf, pngFile } from '../../src/sheet/png/chunks.js';
import { decode, encode, paint, pixelAt, same } from '../support/pictures.js';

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
  expect(same(readRgbaPng(kernels, file), await decode(file))).toBe(true);
});

test('a PNG with an unknown filter is left to the libraries', () => {
  expect(readRgbaPng(kernels, withFilters([0, 5]))).toBeUndefined();
});

test.each([undefined, true])(
  'plain, interlaced and WebP files give one page, with premultiplied %s',
  async (premultiplied) => {
    const art = paint(64, 255, (x, y) => [(4 * x * y) / 255, y - (y >> 2), 1, 1 + y]);
    const expected = paint(64, 255, (x, y) =>
      pixelAt(art, x, y).map((level, channel) =>
        premultiplied || channel === 3 ? level : Math.round((level * (1 + y)) / 255),
      ),
    );
    for (const file of [
      encode(art).png(),
      encode(art).png({ progressive: true }),
      encode(art).webp({ lossless: true }),
    ]) {
      const image = { name: 'page', width: 64, height: 255, bytes: await file.toBuffer(), premultiplied };
      const { data } = await decodePage(kernels, image);
      // The WebP decoder rounds its products its own way.
      const tolerance = image.bytes.includes('WEBP') && !premultiplied ? 1 : 0;
      expect(data.every((level, at) => Math.abs(level - expected.data[at]) <= tolerance)).toBe(true);
    }
  },
);
