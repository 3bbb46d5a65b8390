import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { sheet } from '../../src/index.js';
import { rigbake } from '../support/cli.js';
import { digest, folderWith, fox, listFiles, readJson } from '../support/files.js';
import { decode, difference, pixelsOf, same } from '../support/pictures.js';
import { framesOf, ok, readSheet } from '../support/rigs.js';

const SMALL = { clip: 'walk', fps: 4, scale: 0.2 };
const INDEXED = 3;

async function bake(options) {
  const out = folderWith();
  const { warnings } = ok(await sheet(fox, { ...SMALL, ...options, out }));
  const file = fs.readFileSync(
    path.join(
      out,
      listFiles(out).find((name) => !name.endsWith('.json')),
    ),
  );
  return { out, warnings, file, colorType: file[25] };
}

const pixelsIn = async ({ file }) => pixelsOf(await decode(file));

test('a palette page keeps the colour of a bleed', async () => {
  const [full, palette] = [await bake({ bleed: true }), await bake({ bleed: true, imageFormat: 'palette' })];
  const [wanted, found] = [await pixelsIn(full), await pixelsIn(palette)];
  const errors = wanted.flatMap((pixel, at) =>
    pixel[3] === 0 && wanted[at + 1]?.[3] > 0
      ? pixel.map((level, channel) => Math.abs(level - found[at][channel]))
      : [],
  );
  expect(errors.reduce((sum, error) => sum + error) / errors.length).toBeLessThan(6);
  expect(difference(await decode(palette.file), await decode(full.file)).mean).toBeLessThan(3);
  expect(palette.colorType).toBe(INDEXED);
});

test('a premultiplied palette page has no more colour than alpha', async () => {
  const palette = await bake({ premultiply: true, imageFormat: 'palette' });
  expect((await pixelsIn(palette)).filter((pixel) => Math.max(...pixel) > pixel[3])).toEqual([]);
  const full = await bake({ premultiply: true });
  expect(difference(await decode(palette.file), await decode(full.file)).mean).toBeLessThan(3);
});

test.each([
  { imageFormat: 'png', bleed: true, extrude: 1 },
  { imageFormat: 'palette', bleed: true },
  { imageFormat: 'palette', premultiply: true },
  { imageFormat: 'webp', bleed: true },
])('pages keep the colours of the pixel-art preset under %o', async (options) => {
  const baked = await bake({ preset: 'pixel-art', ...options });
  const [{ walk }, alone] = [await readSheet(baked.out, 'fox'), await framesOf(fox, { ...SMALL, preset: 'pixel-art' })];
  expect(walk.map((frame, at) => difference(frame, alone[at]).worst)).toEqual(alone.map(() => 0));
  const pixels = await pixelsIn(baked);
  expect(new Set(pixels.map((pixel) => String(pixel.slice(0, 3)))).size).toBeLessThanOrEqual(16);
  expect([...new Set(pixels.map((pixel) => pixel[3]))].sort()).toEqual([0, 255]);
  if (options.imageFormat !== 'webp') expect(baked.colorType).toBe(INDEXED);
});

test('colours that no palette holds stay exact, with a warning', async () => {
  const options = { colors: 256, alphaCutoff: 0.5, bleed: true };
  const [palette, webp] = [
    await bake({ ...options, imageFormat: 'palette' }),
    await bake({ ...options, imageFormat: 'webp' }),
  ];
  expect(palette.warnings).toEqual([expect.stringContaining('fox-0.png is a full-colour PNG')]);
  expect(same(await decode(palette.file), await decode(webp.file))).toBe(true);
});

test.each([
  [
    { imageFormat: 'webp', powerOfTwo: true, viewport: '-4500,-100,9000,4', scale: 1 },
    /WebP pages have at most 8192.*--scale 0.9 /,
  ],
  [
    { imageFormat: 'ktx2', viewport: '-1000,-100,2000,4', scale: 1, resolution: 2 },
    /KTX2 pages have at most 3544.*--scale 0.88 /,
  ],
  [{ imageFormat: 'webp', maxSize: 16384, columns: 2, viewport: '-4096,-100,8192,2', scale: 1 }, /at most 16383/],
  [{ columns: 100_000_000 }, /PNG pages have at most 1000000\. Use fewer --columns\./],
  [{ columns: 10_000, square: true }, /a page would have.*fewer --columns/],
])('refuses a page too large for %o', async (options, message) => {
  const { errors } = await sheet(fox, { ...SMALL, preset: 'grid', ...options, out: folderWith() });
  expect(errors).toEqual([expect.stringMatching(message)]);
});

test.each([{ rotate: true, extrude: 1 }, { padding: 0 }, { columns: 3 }])(
  'KTX2 frames have blocks of their own under %o',
  async (options) => {
    const { out, file } = await bake({ ...options, imageFormat: 'ktx2', scale: 0.11, compression: 'fast' });
    const { frames, meta } = readJson(out, 'fox-0.json');
    expect([file.toString('latin1', 1, 7), file.readUInt32LE(20), file.readUInt32LE(24)]).toEqual([
      'KTX 20',
      meta.size.w,
      meta.size.h,
    ]);
    const rim = options.extrude ?? 0;
    const blocks = Object.values(frames).flatMap(({ frame: { x, y, w, h }, rotated }) => {
      expect([x % 4, y % 4, meta.size.w % 4, meta.size.h % 4]).toEqual([0, 0, 0, 0]);
      const span = (start, length) => [
        ...new Set(Array.from({ length: length + 2 * rim }, (_, at) => (start - rim + at) >> 2)),
      ];
      return span(x, rotated ? h : w).flatMap((column) => span(y, rotated ? w : h).map((row) => `${column},${row}`));
    });
    expect(new Set(blocks).size).toBe(blocks.length);
  },
);

test('KTX2 is UASTC or ETC1S by quality, on any number of threads, and leaves stdout alone', async () => {
  const run = async (...flags) => {
    const out = folderWith();
    const options = '--clip walk --fps 4 --scale 0.1 --max-size 32 --image-format ktx2 --json'.split(' ');
    const { stdout } = await rigbake(['sheet', fox, '-o', out, ...options, ...flags]);
    expect(JSON.parse(stdout).errors).toEqual([]);
    const file = fs.readFileSync(path.join(out, 'fox-1.ktx2'));
    const colorModel = file[file.readUInt32LE(48) + 12];
    return { codec: { 163: 'ETC1S', 166: 'UASTC' }[colorModel], files: digest(out) };
  };
  const etc1s = await run('--quality', '90', '--jobs', '1');
  expect([(await run()).codec, etc1s.codec]).toEqual(['UASTC', 'ETC1S']);
  expect(await run('--quality', '90', '--jobs', '3')).toEqual(etc1s);
});
