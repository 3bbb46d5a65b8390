import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { Kernels } from '../../src/render/kernels.js';
import { TextureCache } from '../../src/render/texture-cache.js';
import { apply, invert, multiply, toMatrix } from '../../src/rig/geometry.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { visibleBoundsOf } from '../../src/support/pixels.js';
import { averaged, decibels, difference, paint, pixelAt, pixelsOf } from '../support/pictures.js';
import { CLEAR, imageOf, KINDS, mesh, picture, rendererOf } from './draws.js';

const placed = (values) => toMatrix({ x: 0, y: 0, rotation: 0, skew: 0, scaleX: 1, scaleY: 1, ...values });

/** Thin dark lines both ways on an opaque square. */
const linesAt = (x, y) => (x % 23 < 2 || y % 17 < 2 ? [40, 20, 0, 255] : [255, 220, 160, 255]);
const lines = await imageOf(300, 300, linesAt);

/** Each pixel as the mean of the bilinear colours in it. */
function ideal(matrix, side) {
  const toTexels = invert(matrix);
  return averaged(side, side, 20, (across, down) => {
    const { x, y } = apply(toTexels, across, down);
    if (Math.min(x, y) < 0 || Math.max(x, y) >= 300) return CLEAR;
    const [u, v] = [x, y].map((place) => Math.min(299, Math.max(0, place - 0.5)));
    const row = (y, channel) =>
      linesAt(Math.floor(u), y)[channel] * (1 - (u % 1)) + linesAt(Math.ceil(u), y)[channel] * (u % 1);
    return [0, 1, 2, 3].map(
      (channel) => row(Math.floor(v), channel) * (1 - (v % 1)) + row(Math.ceil(v), channel) * (v % 1),
    );
  });
}

const SHRINKS = Object.entries({
  'both ways': placed({ x: 2.3, y: 1.6, scaleX: 0.09, scaleY: 0.09 }),
  'and turned': placed({ x: 12.3, y: 1.6, rotation: 0.4, scaleX: 0.09, scaleY: 0.09 }),
  'across only': placed({ x: 2.3, y: 1.6, scaleX: 0.09 }),
  'down only': placed({ x: 2.3, y: 1.6, scaleY: 0.09 }),
}).map(([name, matrix]) => [name, matrix, ideal(matrix, 40)]);

test.each(KINDS.flatMap((kind) => SHRINKS.map(([name, ...rest]) => [kind[0], name, kind[1], ...rest])))(
  'a %s that its bone shrinks %s is true, at its rim too',
  async (_kind, _name, make, matrix, expected) => {
    const drawn = await (await rendererOf(lines)).draw([make(lines, matrix)], [0, 0, 40, 40]);
    expect(decibels(drawn, expected)).toBeGreaterThan(35);
  },
);

test.each(KINDS)('the inside of a %s that is squeezed at an angle to its sides is true', async (_kind, make) => {
  const matrix = multiply(placed({ x: 8, y: -200, scaleX: 0.12 }), placed({ rotation: 0.7 }));
  const drawn = await (await rendererOf(lines)).draw([make(lines, matrix)], [0, 0, 24, 24]);
  expect(decibels(drawn, ideal(matrix, 24))).toBeGreaterThan(38);
});

test('the part of a mesh that alone is squeezed is averaged, and the rest stays crisp', async () => {
  const stripes = await imageOf(160, 40, (x) => (x % 4 ? [255, 255, 255, 255] : [0, 0, 0, 255]));
  const draw = mesh(stripes);
  draw.points = draw.points.map((place, at) => (at % 2 || place <= 120 ? place : 125));
  const frame = await (await rendererOf(stripes)).draw([draw], [0, 0, 125, 40]);
  const reds = (...columns) => columns.map((x) => pixelAt(frame, x, 20)[0]);
  expect(reds(60, 61, 62, 63)).toEqual([0, 255, 255, 255]);
  for (const red of reds(121, 122, 123)) expect(Math.abs(red - 191)).toBeLessThan(16);
});

test.each(KINDS)('a %s that shrinks steadily loses its contrast without a jump', async (_kind, make) => {
  const wave = await imageOf(512, 32, (x) => [128 + 100 * Math.sin((2 * Math.PI * x) / 16), 0, 0, 255]);
  const renderer = await rendererOf(wave);
  for (let size = 1.2; size > 0.15; size *= 0.98) {
    const frame = await renderer.draw([make(wave, { a: size, d: size })], [4, 2, 64, 1]);
    // The strength of the wave, by least squares, against that of a wave averaged over each pixel.
    const phases = Array.from({ length: 64 }, (_, x) => Math.sin((2 * Math.PI * ((x + 4.5) / size - 0.5)) / 16));
    const sum = (values) => values.reduce((first, second) => first + second);
    const strength =
      sum(phases.map((phase, x) => phase * (frame.data[4 * x] - 127.5))) / sum(phases.map((phase) => phase ** 2));
    const sinc = (width) => Math.sin((Math.PI * width) / 16) / ((Math.PI * width) / 16);
    expect(Math.abs(strength - 100 * sinc(1) ** 2 * sinc(1 / size))).toBeLessThan(3);
  }
});

test('the rim of a shrunken picture is smooth where only its outermost texels are clear', async () => {
  const isInside = (x, y) => Math.min(x, y) >= 1 && Math.max(x, y) < 199;
  const colorAt = (x, y) => (isInside(x, y) ? [255, 255, 255, 255] : CLEAR);
  const framed = await imageOf(200, 200, colorAt);
  const matrix = placed({ x: 10.3, y: 1.6, rotation: 0.4, scaleX: 0.1, scaleY: 0.1 });
  const toTexels = invert(matrix);
  const expected = averaged(32, 32, 20, (across, down) => {
    const { x, y } = apply(toTexels, across, down);
    return colorAt(x, y);
  });
  const drawn = await (await rendererOf(framed)).draw([picture(framed, matrix)], [0, 0, 32, 32]);
  expect(decibels(drawn, expected)).toBeGreaterThan(35);
});

test('the box of a frame holds the soft edge of a part that lies just within the ink of another', async () => {
  const half = await imageOf(20, 20, (x) => (x < 10 ? [9, 9, 9, 255] : CLEAR));
  const inner = picture({ width: 4, height: 4 }, { x: 6.3, y: 8 });
  const box = await (await rendererOf(half)).box([picture(half, { x: -0.1 }), inner]);
  expect(box.x + box.width).toBe(11);
});

test('the box of a frame holds all of its visible pixels, and at most two pixels more', async () => {
  const blob = await imageOf(120, 120, (x, y) => (Math.abs(x - 50) + Math.abs(y - 65) < 40 ? [9, 9, 9, 255] : CLEAR));
  const renderer = await rendererOf(blob);
  const between = (min, max) => fc.double({ min, max, noNaN: true });
  const hundredths = (min, max) => fc.integer({ min, max }).map((value) => value / 100);
  const place = fc.record({
    x: between(0, 1),
    y: between(0, 1),
    rotation: hundredths(0, 628),
    scaleX: hundredths(10, 130),
  });
  const check = async ([, make], values, scale, supersample) => {
    const draws = [make(blob, placed(values))];
    const visibleBounds = visibleBoundsOf(await renderer.draw(draws, [-160, -160, 320, 320], { scale, supersample }));
    const box = await renderer.box(draws, { scale, supersample });
    const [left, top] = [visibleBounds.x - 160 - box.x, visibleBounds.y - 160 - box.y];
    const margins = [left, top, box.width - visibleBounds.width - left, box.height - visibleBounds.height - top];
    expect(margins.filter((margin) => margin < 0 || margin > 2)).toEqual([]);
  };
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...KINDS), place, hundredths(10, 100), fc.integer({ min: 1, max: 2 }), check),
    {
      seed: 1,
      numRuns: 100,
    },
  );
});

test('a frame is the same whatever was drawn before it', async () => {
  const frameAt = (renderer, size) =>
    renderer.draw(
      KINDS.map(([, make]) => make(lines, { a: size, d: size, b: 0.01 })),
      [0, 0, 40, 40],
    );
  const used = await rendererOf(lines);
  for (const size of [0.5, 0.13, 0.121, 0.119]) await frameAt(used, size);
  expect(difference(await frameAt(used, 0.12), await frameAt(await rendererOf(lines), 0.12)).worst).toBe(0);
});

test('the levels of a part whose size keeps changing stay within the bound of the cache', () => {
  const page = paint(512, 512, () => [9, 9, 9, 255]);
  const kernels = new Kernels();
  const cache = new TextureCache(kernels, [page], DEFAULT_LIMITS, 8 * 2 ** 20);
  const texture = cache.texture(picture(page));
  // Each takes a megabyte.
  const addresses = Array.from(
    { length: 20 },
    (_, step) => cache.mipLevel({ texture, footprint: { width: 1 + step / 50, height: 1 } }).address,
  );
  expect(Math.max(...addresses) - Math.min(...addresses)).toBeLessThan(10 * 2 ** 20);
});

test('a tint that changes on every frame makes no copies of the texture', async () => {
  const renderer = await rendererOf(lines);
  const drawAt = (step) =>
    renderer.draw([picture(lines, {}, { color: [step / 20, 1, 1, 1], dark: [0, step / 20, 0] })], [0, 0, 8, 8]);
  await drawAt(0);
  const allocate = vi.spyOn(Kernels.prototype, 'allocate');
  const colors = [];
  for (let step = 1; step <= 20; step++) colors.push(String(pixelsOf(await drawAt(step))[63]));
  expect(new Set(colors).size).toBe(20);
  expect(Math.max(...allocate.mock.calls.flat())).toBeLessThan(300 * 300);
  allocate.mockRestore();
});
