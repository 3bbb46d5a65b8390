import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { video } from '../../src/index.js';
import { paletteImage } from '../../src/video/gif.js';
import { bundledFfmpeg, record } from '../support/ffmpeg.js';
import { folderWith, fox, listFiles } from '../support/files.js';
import { difference, pixelAt, pixelsOf, png } from '../support/pictures.js';
import { dragon, framesOf, slide } from '../support/rigs.js';

const FORMATS = ['mp4', 'webm', 'mov', 'gif', 'apng', 'webp'];
const IMAGES = ['gif', 'apng', 'webp'];
/** The bundled ffmpeg makes no transparent GIF. */
const OPAQUE = { background: 'red' };
const WALK = { clip: 'walk', scale: 0.3 };
const second = folderWith(dragon({ animation: [slide('go', [0, 20, 40, 60, 80, 100, 120, 140, 160, 180, 200])] }));
const playsOnce = folderWith(dragon({ animation: [slide('go', [0, 8, 16], { playTimes: 1 })] }));
const sum = (numbers) => numbers.reduce((total, number) => total + number);
const colorsOf = (frames) => new Set(frames.flatMap(pixelsOf).map((pixel) => (pixel[3] ? String(pixel) : 'clear')));

test.each([
  ...FORMATS.map((format) => [format, OPAQUE]),
  ['webm', {}],
  ['webm', { quality: 100 }],
  ['mov', {}],
  ['apng', {}],
  ['webp', {}],
])('%s with %o has all 20 frames of the walk', async (format, options) => {
  expect((await record(fox, format, { ...WALK, ...options })).frames).toHaveLength(20);
});

test.each([
  ['gif', 50],
  ['apng', 90],
  ['webp', 90],
])('%s is capped at %i fps, keeps its speed, and says so', async (format, fps) => {
  const { delays, warnings } = await record(second, format, { ...OPAQUE, fps: 120 });
  expect([delays.length, sum(delays)]).toEqual([fps, expect.closeTo(1000, -0.5)]);
  expect(Math.min(...delays)).toBeGreaterThanOrEqual(11);
  expect(warnings).toEqual([expect.stringContaining(`--fps 120 is lowered to ${fps}`)]);
});

test.each([
  ['webm', {}],
  ['webp', { quality: 90 }],
])('the edge of a transparent %s with %o keeps its colour', async (format, options) => {
  const YELLOW = [255, 210, 0];
  const disc = await png(48, 48, (x, y) => (Math.hypot(x - 23.5, y - 23.5) < 20 ? [...YELLOW, 255] : [0, 0, 0, 0]));
  const input = folderWith(dragon({ animation: [slide('go', [0, 3, 0])] }, { 'tile.png': disc }));
  const [, frame] = (await record(input, format, { ...options, viewport: [-32, -32, 64, 64] })).frames;
  const pixels = pixelsOf(frame);
  const edge = pixels.filter(
    (pixel, at) => pixel[3] > 100 && [-1, 1, -64, 64].some((step) => pixels[at + step][3] < 30),
  );
  expect(edge.length).toBeGreaterThan(100);
  expect([0, 1, 2].map((channel) => sum(edge.map((pixel) => pixel[channel])) / edge.length)).toEqual(
    YELLOW.map((level) => expect.closeTo(level, -1)),
  );
});

test('a WebM of odd sides has its colours and alpha in their places', async () => {
  const tile = await png(33, 17, (x, y) => [7 * x, 100, 14 * y, 255 - 4 * x]);
  const input = folderWith(dragon({}, { 'tile.png': tile }));
  const options = { viewport: [-16, -8, 31, 15] };
  const [[wanted], { frames }] = await Promise.all([
    framesOf(input, options),
    record(input, 'webm', { ...options, quality: 100 }),
  ]);
  expect(difference(frames[0], wanted).mean).toBeLessThan(2);
});

test.each([
  ['webp', 16384, /16384x2 is too large for webp.*16383.*--scale.*another format: mp4, webm, mov, gif, apng/],
  ['mp4', 16385, /16386x2 is too large for mp4.*16384.*another format: mov, gif, apng/],
  ['gif', 65536, /too large for gif.*65535.*another format: apng/],
  ['apng', 2 ** 21, /more pixels than ffmpeg takes.*--scale/],
])('%s is refused a frame %i wide, with a remedy', async (format, width, message) => {
  const out = folderWith();
  const options = { ...OPAQUE, viewport: [0, 0, width, 2], limit: { frameSide: width } };
  const { errors } = await video(second, { out, format, ffmpeg: bundledFfmpeg, ...options });
  expect([errors, listFiles(out)]).toEqual([[expect.stringMatching(message)], []]);
});

test('the widest WebP is written', async () => {
  const { frames } = await record(second, 'webp', { viewport: [0, 0, 16383, 2], fps: 2 });
  expect(frames.map(({ width }) => width)).toEqual([16383, 16383]);
});

describe.each(FORMATS)('with %s', (format) => {
  const isImage = IMAGES.includes(format);
  const small = (options) => record(fox, format, { ...OPAQUE, clip: 'walk', scale: 0.2, fps: 3, ...options });

  test('a lower --quality gives a smaller file, or a warning', async () => {
    const [low, high] = await Promise.all([5, 100].map((quality) => small({ quality })));
    const applies = !['gif', 'apng'].includes(format);
    expect(low.bytes.length < high.bytes.length).toBe(applies);
    expect(low.warnings).toEqual(applies ? [] : [expect.stringContaining(`--quality does not apply to ${format}`)]);
  });

  test('--size is exact, or a warning says why not', async () => {
    const { frames, warnings } = await record(second, format, { ...OPAQUE, size: '45x31', fps: 2 });
    expect([frames[0].width, frames[0].height, ...warnings]).toEqual(
      format === 'mp4' ? [46, 32, expect.stringMatching(/even sides.*45x31.*46x32/)] : [45, 31],
    );
  });

  test('--colors are exact, or a warning says that they are not', async () => {
    const { frames, warnings } = await small({ colors: 7 });
    expect(warnings).toEqual(isImage ? [] : [expect.stringContaining('--colors will not be exact')]);
    if (!isImage) return;
    const wanted = await framesOf(fox, { ...OPAQUE, clip: 'walk', scale: 0.2, fps: 3, colors: 7 });
    expect(frames.map((frame, index) => difference(frame, wanted[index]).worst)).toEqual([0, 0, 0]);
    expect(colorsOf(frames).size).toBe(7);
  });

  test('--repeat and --no-repeat overrule the clip, or give a warning', async () => {
    const repeated = await record(playsOnce, format, { ...OPAQUE, repeat: true });
    expect(repeated.warnings).toEqual(isImage ? [] : [expect.stringContaining(' --repeat does not apply')]);
    if (!isImage) return;
    expect([repeated.plays, (await record(second, format, { ...OPAQUE, repeat: false })).plays]).toEqual([0, 1]);
  });
});

test.each([
  ['mp4', { background: 'transparent' }, 'white shows through'],
  ['webp', { quality: 50, colors: 4 }, 'webp with --quality is lossy'],
  ['mp4', { repeat: false }, '--no-repeat does not apply'],
  ['apng', { name: 'hero' }, '--name does not apply'],
  ['apng', { join: true, cell: 'clip' }, '--cell clip does not apply'],
])('%s with %o warns', async (format, options, warning) => {
  expect((await record(second, format, options)).warnings).toEqual([expect.stringContaining(warning)]);
});

describe('a palette of 256 colours', async () => {
  const ramp = await png(16, 16, (x, y) => [100 + x, 100 + y, 50, 255]);
  const input = folderWith(dragon({ animation: [slide('go', [0, 3, 0])] }, { 'tile.png': ramp }));
  const options = { palette: path.join(input, 'tile.png'), background: 'rgb(100,100,50)' };

  test.each(IMAGES)('is whole in a %s', async (format) => {
    const [{ frames }, wanted] = await Promise.all([record(input, format, options), framesOf(input, options)]);
    expect(frames.map((frame, index) => difference(frame, wanted[index]).worst)).toEqual([0, 0]);
    expect(colorsOf(frames).size).toBe(256);
  });

  test('gives its last place to clear in a transparent GIF', () => {
    const greys = Uint8Array.from({ length: 1024 }, (_, at) => (at % 4 === 3 ? 255 : at >> 2));
    const { rgba, losesColor } = paletteImage(new Uint32Array(greys.buffer), true);
    const picture = { width: 256, data: rgba };
    expect([pixelAt(picture, 254, 0), pixelAt(picture, 255, 0)[3], losesColor]).toEqual([
      [254, 254, 254, 255],
      0,
      true,
    ]);
  });
});
