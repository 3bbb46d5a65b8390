import { expect, test } from 'vitest';
import { difference, paint, pixelAt, pixelsOf, same } from '../support/pictures.js';
import { CLEAR, grid, imageOf, KINDS, mesh, picture, rendererOf } from './draws.js';

const WHITE = [255, 255, 255, 255];
const white = await imageOf(20, 20, () => WHITE);

function expectNear(pixel, expected) {
  expect(Math.max(...pixel.map((level, channel) => Math.abs(level - expected[channel])))).toBeLessThanOrEqual(1.5);
}

test.each(KINDS)(
  'a two-colour tint turns white in a %s to the one colour, and black to the other',
  async (_kind, make) => {
    const greys = await imageOf(3, 1, (x) => [[255, 0, 51][x], [255, 0, 51][x], [255, 0, 51][x], 255]);
    const draw = make(greys, {}, { color: [1, 0.4, 0, 0.8], dark: [0, 0.2, 1] });
    const pixels = pixelsOf(await (await rendererOf(greys)).draw([draw], [0, 0, 3, 1]));
    expectNear(pixels.flat(), [255, 102, 0, 204, 0, 51, 255, 204, 51, 61.2, 204, 204]);
  },
);

test('an offset to alpha acts on the shape alone', async () => {
  const half = await imageOf(2, 1, (x) => (x ? [200, 100, 0, 102] : CLEAR));
  const draw = picture(half, {}, { color: [1, 1, 1, 0.5], offset: [0, 0, 0, 0.6] });
  expectNear([...(await (await rendererOf(half)).draw([draw], [0, 0, 2, 1])).data], [...CLEAR, 200, 100, 0, 204]);
});

// The source is (200, 100, 50) at alpha 0.6, so (120, 60, 30) premultiplied. Below lies (100, 150, 250).
test.each(
  KINDS.flatMap(([kind, make]) =>
    [
      ['normal', [160, 120, 130]],
      ['add', [220, 210, 255]],
      ['multiply', [87.1, 95.3, 129.4]],
      ['screen', [172.9, 174.7, 250.6]],
    ].map((blend) => [kind, ...blend, make]),
  ),
)('a %s blends by %s', async (_kind, blend, expected, make) => {
  const source = await imageOf(4, 4, () => [200, 100, 50, 153]);
  const view = { backgrounds: ['rgb(100, 150, 250)'] };
  const frame = await (await rendererOf(source)).draw([make(source, {}, { blend })], [0, 0, 4, 4], view);
  expectNear(pixelAt(frame, 1, 1), [...expected, 255]);
});

test('light covers no more than its brightest channel', async () => {
  const source = await imageOf(4, 4, () => [204, 102, 0, 255]);
  const draw = picture(source, {}, { blend: 'add', alphaFromLight: true });
  expectNear(pixelAt(await (await rendererOf(source)).draw([draw], [0, 0, 4, 4]), 1, 1), [255, 127.5, 0, 204]);
});

test('pictures and meshes keep their order, across tiles too', async () => {
  const blue = await imageOf(20, 20, () => [0, 0, 255, 255]);
  const wide = (x) => ({ a: 15, x });
  const draws = [mesh(white, wide(0)), picture(blue, wide(100)), mesh(white, wide(200), { color: [1, 0, 0, 1] })];
  draws[1].region.image = 1;
  const expected = paint(500, 20, (x) => (x < 100 ? WHITE : x < 200 ? [0, 0, 255, 255] : [255, 0, 0, 255]));
  expect(same(await (await rendererOf(white, blue)).draw(draws, [0, 0, 500, 20]), expected)).toBe(true);
});

const ELL = [2, 3, 12, 3, 12, 6, 5, 6, 5, 15, 2, 15];

test.each(KINDS)('a concave polygon clips a %s and its bounds, and leaves the next draw alone', async (_kind, make) => {
  const renderer = await rendererOf(white);
  const clipped = make(white, {}, { clipping: { points: ELL, inverse: false } });
  const isInside = (x, y) => x >= 20 || (x >= 2 && y >= 3 && ((x < 12 && y < 6) || (x < 5 && y < 15)));
  const frame = await renderer.draw([clipped, make(white, { x: 20 })], [0, 0, 40, 20]);
  expect(
    same(
      frame,
      paint(40, 20, (x, y) => (isInside(x, y) ? WHITE : CLEAR)),
    ),
  ).toBe(true);
  expect(await renderer.box([clipped])).toEqual({ x: 2, y: 3, width: 10, height: 12 });
  // Within the polygon's box, but beside the polygon.
  expect(await renderer.box([make(white, { x: 6, y: 7 }, { clipping: clipped.clipping })])).toBeUndefined();
});

test.each(KINDS)('inverse clipping leaves what lies outside of a %s', async (_kind, make) => {
  const renderer = await rendererOf(white);
  const draw = make(white, {}, { clipping: { points: [-5, -5, 8, -5, 8, 25, -5, 25], inverse: true } });
  expect(
    same(
      await renderer.draw([draw], [0, 0, 20, 20]),
      paint(20, 20, (x) => (x < 8 ? CLEAR : WHITE)),
    ),
  ).toBe(true);
  expect(await renderer.box([draw])).toEqual({ x: 8, y: 0, width: 12, height: 20 });
});

test.each([
  ['is declared premultiplied', true, [12, 6, 0, 12], [255, 127.5, 0, 12]],
  ['looks premultiplied', 'detect', [12, 6, 0, 12], [255, 127.5, 0, 12]],
  ['looks straight', 'detect', [255, 85, 0, 12], [255, 85, 0, 12]],
  ['holds light without alpha', true, [100, 50, 0, 0], [255, 127.5, 0, 100]],
])('a page that %s gives its colour', async (_name, premultiplied, stored, expected) => {
  const page = await imageOf(2, 2, () => stored, { premultiplied });
  expectNear(pixelAt(await (await rendererOf(page)).draw([picture(page)], [0, 0, 2, 2]), 0, 0), expected);
});

test('a page of another size is stretched to the one that its regions count in', async () => {
  const page = await imageOf(32, 8, (x) => (x < 16 ? CLEAR : [200, 100, 0, 153]), { width: 8, height: 2 });
  const frame = await (await rendererOf(page)).draw([picture(page)], [0, 0, 8, 2]);
  expectNear([...pixelAt(frame, 1, 0), ...pixelAt(frame, 6, 1)], [...CLEAR, 200, 100, 0, 153]);
});

const upright = (x, y) => [40 * x, 60 * y, 0, 255];

test.each(
  KINDS.flatMap(([kind, make]) =>
    [
      ['a quarter clockwise', 3, 5, (x, y) => upright(y, 2 - x), { rotated: true }],
      ['by half', 5, 3, (x, y) => upright(4 - x, 2 - y), { x: 5, y: 3, width: -5, height: -3 }],
      ['a quarter back', 3, 5, (x, y) => upright(4 - y, x), { x: 3, y: 5, width: -3, height: -5, rotated: true }],
    ].map((turn) => [kind, ...turn, make]),
  ),
)('a %s whose region lies turned %s is upright', async (_kind, _turn, width, height, storedAt, turned, make) => {
  const page = await imageOf(width, height, storedAt);
  const draw = make({ width: 5, height: 3 }, {}, { region: { ...picture(page).region, ...turned } });
  expect(same(await (await rendererOf(page)).draw([draw], [0, 0, 5, 3]), paint(5, 3, upright))).toBe(true);
});

test.each([3, 0.6, 0.11])('a mesh that is packed by its outline shows no neighbour at scale %d', async (scale) => {
  const page = await imageOf(100, 100, (x, y) => (x + y <= 100 ? [0, 255, 0, 255] : [255, 0, 0, 255]));
  const shape = { uvs: [0, 0, 1, 0, 0, 1], triangles: [0, 1, 2], packedByOutline: true };
  const draw = mesh(page, { x: 0.3 }, { mesh: shape });
  const frame = await (await rendererOf(page)).draw([draw], [0, 0, 310, 310], { scale });
  expect(frame.data.some((level, at) => at % 4 === 0 && level > 0)).toBe(false);
  const area = frame.data.reduce((sum, level, at) => sum + (at % 4 === 3 ? level / 255 : 0), 0);
  expect(area / (5000 * scale ** 2)).toBeCloseTo(1, 2);
});

test.each([
  ['nothing where it is trimmed', true, (x, y) => Math.min(x, y) >= 10 && Math.max(x, y) < 30],
  ["otherwise its region's edge", false, () => true],
])('beyond its region, a mesh shows %s', async (_name, packedByOutline, isInked) => {
  const page = await imageOf(40, 40, (x, y) => (Math.max(x, y) < 20 ? WHITE : [255, 0, 0, 255]));
  const { uvs, triangles } = grid(1);
  const draw = mesh(
    white,
    { x: 10, y: 10 },
    { mesh: { uvs: uvs.map((uv) => 2 * uv - 0.5), triangles, packedByOutline } },
  );
  const frame = await (await rendererOf(page)).draw([draw], [0, 0, 40, 40]);
  expect(
    difference(
      frame,
      paint(40, 40, (x, y) => (isInked(x, y) ? WHITE : CLEAR)),
    ).worst,
  ).toBe(0);
});

test('a mesh with no area on its texture takes the colour at that place', async () => {
  const page = await imageOf(5, 3, upright);
  const shape = { uvs: [0.5, 0.5, 0.5, 0.5, 0.5, 0.5], triangles: [0, 1, 2] };
  const draw = picture(page, {}, { mesh: shape, points: [0, 0, 9, 0, 0, 9] });
  expect(pixelAt(await (await rendererOf(page)).draw([draw], [0, 0, 9, 9]), 2, 2)).toEqual(upright(2, 1));
});

test('the edges of an upright picture are smooth between pixels, however large it is', async () => {
  const renderer = await rendererOf(white);
  for (const size of [1, 10]) {
    const frame = await renderer.draw([picture(white, { a: size, d: size, x: 0.25, y: 0.5 })], [0, 0, 9, 9]);
    expectNear([pixelAt(frame, 0, 5)[3], pixelAt(frame, 5, 0)[3]], [191.25, 127.5]);
  }
});

test('erasing cuts through an opaque background, and leaves its colour straight', async () => {
  const draw = picture(white, {}, { blend: 'erase', color: [1, 1, 1, 0.4] });
  const frame = await (await rendererOf(white)).draw([draw], [0, 0, 4, 4], { backgrounds: ['#c86400'] });
  expectNear(pixelAt(frame, 1, 1), [200, 100, 0, 153]);
});

test.each([1e30, 1e308, Number.NaN])('a vertex at %d, on the texture or off it, spoils nothing else', async (far) => {
  const renderer = await rendererOf(white);
  const { uvs, triangles } = grid(2);
  const [strayUv, strayPoint] = [mesh(white, {}, { mesh: grid(2) }), mesh(white, {}, { mesh: grid(2) })];
  strayUv.mesh = { uvs: uvs.with(0, far), triangles };
  strayPoint.points[0] = far;
  for (const draw of [strayUv, strayPoint]) {
    await renderer.box([draw]);
    expect(pixelAt(await renderer.draw([draw], [0, 0, 10, 10], { scale: 0.5 }), 8, 8)).toEqual(WHITE);
  }
});

test('a part too faint to change a pixel does not count towards the bounds', async () => {
  const draws = [picture(white), picture(white, { x: 50 }, { color: [1, 1, 1, 0.001] })];
  expect(await (await rendererOf(white)).box(draws)).toEqual({ x: 0, y: 0, width: 20, height: 20 });
});

test('the box holds the partly covered pixels of a picture that lies just within the bounds of another', async () => {
  const dot = await imageOf(20, 20, (x, y) => (Math.max(x, y) < 10 ? WHITE : CLEAR));
  const inner = picture({ width: 2, height: 2 }, { x: 8.3, y: 3 });
  expect(await (await rendererOf(dot)).box([picture(dot, { x: -0.1 }), inner])).toMatchObject({ x: -1, width: 12 });
});

test('a slanted clipping edge is smooth, and hard with the nearest filter', async () => {
  const renderer = await rendererOf(white);
  const draw = picture(white, {}, { clipping: { points: [0, 0, 20, 0, 0, 13], inverse: false } });
  const alphas = async (filter) =>
    new Set(pixelsOf(await renderer.draw([draw], [0, 0, 20, 20], { filter })).map((pixel) => pixel[3]));
  expect((await alphas('linear')).size).toBeGreaterThan(8);
  expect([...(await alphas('nearest'))]).toEqual([255, 0]);
});

test('a clipping polygon without corners hides all', async () => {
  const draw = picture(white, {}, { clipping: { points: [], inverse: false } });
  expect(pixelAt(await (await rendererOf(white)).draw([draw], [0, 0, 4, 4]), 1, 1)).toEqual(CLEAR);
});
