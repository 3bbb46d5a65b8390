import { inflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { pack } from '../../src/sheet/pack.js';
import { encodePng } from '../../src/sheet/png/png.js';
import { decode, paint, same } from '../support/pictures.js';

const side = fc.integer({ min: 1, max: 60 });

test('packed rectangles keep their distance and stay on their page', () => {
  const sprites = fc.array(fc.record({ width: side, height: side, group: fc.nat(2) }), {
    minLength: 1,
    maxLength: 600,
    size: 'max',
  });
  const layout = fc.record({
    maxSize: fc.integer({ min: 128, max: 700 }),
    padding: fc.nat(4),
    extrude: fc.nat(3),
    rotate: fc.boolean(),
    powerOfTwo: fc.boolean(),
    square: fc.boolean(),
  });
  const property = fc.property(sprites, layout, (sizes, options) => {
    const { extrude, padding } = options;
    const pages = pack(sizes, options);
    expect(pages.flatMap(({ packedItems }) => packedItems.map(({ item }) => item)).sort((a, b) => a - b)).toEqual([
      ...sizes.keys(),
    ]);
    for (const page of pages) {
      expect(Math.max(page.width, page.height)).toBeLessThanOrEqual(options.maxSize);
      expect(!options.square || page.width === page.height).toBe(true);
      expect(!options.powerOfTwo || Number.isInteger(Math.log2(page.width * page.height))).toBe(true);
      const boxes = page.packedItems.map(({ item, x, y, rotated }) => {
        const [width, height] = rotated
          ? [sizes[item].height, sizes[item].width]
          : [sizes[item].width, sizes[item].height];
        return { left: x - extrude, top: y - extrude, right: x + width + extrude, bottom: y + height + extrude };
      });
      const isApart = (a, b) => a.right + padding <= b.left || a.bottom + padding <= b.top;
      expect(
        boxes.filter((box) => box.left < 0 || box.top < 0 || box.right > page.width || box.bottom > page.height),
      ).toEqual([]);
      expect(boxes.filter((a) => boxes.some((b) => a !== b && !isApart(a, b) && !isApart(b, a)))).toEqual([]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 40 });
});

test.each([
  ['upright', false, { width: 128, height: 100 }],
  ['turned', true, { width: 100, height: 128 }],
])('a gap that just holds the last sprite, %s, is used', (_, rotate, first) => {
  const options = { maxSize: 128, padding: 0, extrude: 0, rotate, powerOfTwo: false, square: false };
  expect(pack([first, { width: 128, height: 28 }], options)).toHaveLength(1);
});

/** zlib checks the stream's checksum, which PNG decoders may skip. */
function inflateChunks(file) {
  const parts = [];
  for (let at = 8; at < file.length; at += 12 + file.readUInt32BE(at)) {
    if (file.toString('latin1', at + 4, at + 8) === 'IDAT')
      parts.push(file.subarray(at + 8, at + 8 + file.readUInt32BE(at)));
  }
  return inflateSync(Buffer.concat(parts));
}

const noise = (x, y, salt) => Math.imul(x * 7919 + y * 104729 + salt, 2654435761 + x * y) >>> 24;

test.each([
  ['one pixel', 1, 1, () => [1, 2, 3, 4]],
  ['nothing', 301, 7, () => [0, 0, 0, 0]],
  ['noise', 97, 131, (x, y) => [0, 1, 2, 3].map((channel) => noise(x, y, channel))],
  ['runs of every length', 333, 90, (x, y) => (x % (y + 1) === 0 ? [noise(x, y, 0), 0, 0, 255] : [0, 0, 0, 0])],
  ['several strips', 1100, 1000, (x, y) => [x, y, noise(x >> 4, y >> 4, 0), (x * y) >> 6]],
])('a PNG of %s decodes to the same pixels at every compression', async (_, width, height, colorAt) => {
  const picture = paint(width, height, colorAt);
  const files = ['fast', 'default', 'small'].map((compression) => encodePng(picture, compression));
  for (const file of files) {
    expect(same(await decode(file), picture)).toBe(true);
    expect(inflateChunks(file)).toHaveLength(height * (4 * width + 1));
  }
  expect(files[2].length).toBeLessThanOrEqual(files[0].length);
});
