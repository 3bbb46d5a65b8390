import path from 'node:path';
import { expect, test } from 'vitest';
import { build, frames, loadRig } from '../../src/index.js';
import { digest, folderWith, fox, put } from '../support/files.js';
import { difference, pixelsOf, png, same } from '../support/pictures.js';
import { dragon, framesOf, ok } from '../support/rigs.js';

const SMALL = { fit: '48x48', fps: 4 };
const colorsOf = (pictures) => new Set(pictures.flatMap(pixelsOf).map((pixel) => (pixel[3] ? pixel.join() : 'clear')));
const row = (...pixels) => png(pixels.length, 2, (x) => pixels[x]);
const drawRow = async (pixels, options) => {
  const rig = await loadRig(dragon({}, { 'tile.png': await row(...pixels) }));
  const viewport = [-pixels.length / 2, -1, pixels.length, 1];
  return pixelsOf(await rig.draw({ ...options, viewport, filter: 'nearest' }));
};

test('--colors holds all frames of all skins to one palette, and stays near the picture', async () => {
  const [full, few] = await Promise.all(
    [{}, { colors: 32 }].map((more) => framesOf(fox, { ...SMALL, perSkin: true, ...more })),
  );
  expect([colorsOf(full).size > 500, colorsOf(few).size]).toEqual([true, 32]);
  // 31 colours spread evenly over RGB would be about 20 levels off.
  expect(Math.max(...few.map((frame, index) => difference(frame, full[index]).mean))).toBeLessThan(8);
});

test('art that has no more colours than are asked for keeps them', async () => {
  const input = folderWith(dragon());
  const [[plain], [limited]] = await Promise.all([{}, { colors: 65 }].map((more) => framesOf(input, more)));
  expect(same(plain, limited)).toBe(true);
});

test('the palette does not depend on the threads', async () => {
  const [one, three] = [folderWith(), folderWith()];
  ok(await frames(fox, { ...SMALL, out: one, colors: 8, jobs: 1 }));
  ok(await frames(fox, { ...SMALL, out: three, colors: 8, jobs: 3 }));
  expect(digest(one)).toEqual(digest(three));
});

test('--alpha-cutoff makes each pixel solid or clear, before a background goes under it', async () => {
  const pixels = [
    [255, 0, 0, 127],
    [255, 0, 0, 128],
  ];
  expect(await drawRow(pixels, { alphaCutoff: 0.5 })).toEqual([
    [0, 0, 0, 0],
    [255, 0, 0, 255],
  ]);
  expect(await drawRow(pixels, { alphaCutoff: 0.5, background: 'blue' })).toEqual([
    [0, 0, 255, 255],
    [255, 0, 0, 255],
  ]);
});

test('--palette gives each pixel the nearest of its colours, and leaves alpha alone', async () => {
  const palette = path.join(
    folderWith({ 'p.png': await row([200, 0, 0, 255], [0, 0, 90, 255], [9, 9, 9, 0]) }),
    'p.png',
  );
  expect(
    await drawRow(
      [
        [255, 40, 40, 255],
        [10, 10, 10, 100],
      ],
      { palette },
    ),
  ).toEqual([
    [200, 0, 0, 255],
    [0, 0, 90, 100],
  ]);
});

test.each([
  ['text', Buffer.from('GIMP Palette'), /p.png: the palette is no image/],
  ['a photograph', await png(300, 1, (x) => [x % 256, x >> 8, 0, 255]), /over 256 colours/],
])('a palette that is %s is refused', async (_, bytes, message) => {
  const palette = path.join(folderWith({ 'p.png': bytes }), 'p.png');
  await expect(drawRow([[0, 0, 0, 255]], { palette })).rejects.toThrow(message);
});

test('a build bakes again when the palette changes', async () => {
  const jobs = [{ command: 'frames', inputs: ['rig_ske.json'], out: 'out', palette: 'art/p.png' }];
  const config = folderWith({ ...dragon(), 'art/p.png': await row([1, 2, 3, 255]), 'rigbake.config.json': { jobs } });
  const written = async () => ok(await build({ config })).written.length;
  expect([await written(), await written()]).toEqual([1, 0]);
  put(config, { 'art/p.png': await row([9, 9, 9, 255]) });
  expect(await written()).toBe(1);
});
