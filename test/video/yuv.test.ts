import fc from 'fast-check';
import { expect, test } from 'vitest';
import { frameBytes, YuvConverter } from '../../src/video/yuv.js';
import { paint, pixelAt, pixelsOf } from '../support/pictures.js';

function convert(format, picture) {
  const converter = new YuvConverter(format, picture);
  const out = new Uint8Array(frameBytes(format, picture));
  converter.rgba.set(picture.data);
  converter.convertInto(out);
  return [...out];
}

/** Y, Cb and Cr by the equations of ITU-R BT.709, unrounded. */
function bt709([red, green, blue]) {
  const luma = 0.2126 * red + 0.7152 * green + 0.0722 * blue;
  return [
    16 + (219 * luma) / 255,
    128 + (224 * (blue - luma)) / 1.8556 / 255,
    128 + (224 * (red - luma)) / 1.5748 / 255,
  ];
}

function reference(picture) {
  const { width, height } = picture;
  const chroma = (channel) => {
    const samples = [];
    for (let y = 0; y < height; y += 2) {
      for (let x = 0; x < width; x += 2) {
        const [right, below] = [Math.min(x + 1, width - 1), Math.min(y + 1, height - 1)];
        const block = [y, below].flatMap((row) => [x, right].map((column) => pixelAt(picture, column, row)));
        samples.push(block.reduce((sum, pixel) => sum + bt709(pixel)[channel], 0) / 4);
      }
    }
    return samples;
  };
  const pixels = pixelsOf(picture);
  return [...pixels.map((pixel) => bt709(pixel)[0]), ...chroma(1), ...chroma(2), ...pixels.map((pixel) => pixel[3])];
}

test.each([
  ['white', [255, 255, 255], [235, 128, 128]],
  ['black', [0, 0, 0], [16, 128, 128]],
  ['red', [255, 0, 0], [63, 102, 240]],
  ['green', [0, 255, 0], [173, 42, 26]],
  ['blue', [0, 0, 255], [32, 240, 118]],
])('%s has the levels of the BT.709 colour bars', (_, color, [y, u, v]) => {
  expect(
    convert(
      'yuv420p',
      paint(2, 2, () => [...color, 255]),
    ),
  ).toEqual([y, y, y, y, u, v]);
});

test('every sample of a picture of any size is the nearest level to the equations', () => {
  const side = fc.integer({ min: 1, max: 21 });
  const pictures = fc
    .tuple(side, side)
    .chain(([width, height]) =>
      fc
        .uint8Array({ minLength: 4 * width * height, maxLength: 4 * width * height })
        .map((data) => ({ width, height, data })),
    );
  fc.assert(
    fc.property(pictures, (picture) => {
      const [found, wanted] = [convert('yuva420p', picture), reference(picture)];
      expect(found).toHaveLength(wanted.length);
      // The weights have 15 bits.
      expect(Math.max(...found.map((level, index) => Math.abs(level - wanted[index])))).toBeLessThan(0.52);
    }),
    { seed: 1, numRuns: 100 },
  );
});
