import { createCanvas } from '@napi-rs/canvas';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Kernels } from '../../src/render/kernels.js';
import { fillMesh, startTile } from '../../src/render/rasteriser.js';
import { Texture } from '../../src/render/texture.js';
import { IDENTITY } from '../../src/rig/geometry.js';
import { paint } from '../support/pictures.js';
import { grid, picture } from './draws.js';

const SIDE = 40;
const OVERHANG = 20;
const FENCE = new Uint8Array(4096).fill(255);
const TRIANGLE = { uvs: [0, 0, 1, 0, 0, 1], triangles: [0, 1, 2] };
const kernels = new Kernels();
const page = paint(4, 4, () => [0, 0, 0, 0]);

/** Adds a plain texture of one level, so that each pixel tells how often it was drawn. Around the texture lies white. */
function rasterise(mesh, points, { level = 1, isSmooth = false, texCoords } = {}) {
  const { triangles, twins, texCoords: plainTexCoords } = new Texture('', page, picture(page).region, mesh);
  const texture = { triangles, twins, texCoords: texCoords ?? plainTexCoords };
  return kernels.withScratchMemory(() => {
    const [before, address, after] = [FENCE, new Uint8Array(64).fill(level), FENCE].map((bytes) => kernels.push(bytes));
    startTile(kernels, { x: 0, y: 0, width: SIDE, height: SIDE });
    const tileEnd = kernels.tile + 4 * SIDE * SIDE;
    // Grey, since adding to white would not show.
    kernels.bytes.fill(128, tileEnd, tileEnd + FENCE.length);
    const untouched = () =>
      [
        [0, kernels.tile],
        [tileEnd, tileEnd + FENCE.length],
        [before, after + FENCE.length],
      ].map((range) => Buffer.from(kernels.bytes.slice(...range)));
    const memory = untouched();
    fillMesh(
      kernels,
      { texture, points, toCanvas: IDENTITY, tint: { alpha: 1, alphaFromLight: false }, isAdditive: true, isSmooth },
      { address, width: 4, height: 4, fromTexture: IDENTITY, maxFootprint: { width: 1.3, height: 1.3 } },
    );
    expect(untouched().every((bytes, at) => bytes.equals(memory[at]))).toBe(true);
    return Array.from({ length: SIDE * SIDE }, (_, pixel) => kernels.bytes[kernels.tile + 4 * pixel + 3]);
  });
}

/** The share of each pixel that Skia fills without smoothing, when it draws `factor` times as large. */
function bySkia(polygon, factor = 1) {
  // Skia moves a side that it has to cut, so the canvas has room for the whole polygon.
  const side = (SIDE + 2 * OVERHANG) * factor;
  const context = createCanvas(side, side).getContext('2d');
  context.antialias = 'none';
  for (let at = 0; at < polygon.length; at += 2)
    context.lineTo((polygon[at] + OVERHANG) * factor, (polygon[at + 1] + OVERHANG) * factor);
  context.fill();
  const { data, width } = context.getImageData(OVERHANG * factor, OVERHANG * factor, SIDE * factor, SIDE * factor);
  const shares = new Array(SIDE * SIDE).fill(0);
  for (let y = 0; y < width; y++)
    for (let x = 0; x < width; x++)
      if (data[4 * (y * width + x) + 3])
        shares[Math.floor(y / factor) * SIDE + Math.floor(x / factor)] += 1 / factor ** 2;
  return shares;
}

const sixteenths = (min, max) => fc.integer({ min: 16 * min, max: 16 * max }).map((value) => value / 16);
const corners = fc.array(sixteenths(-OVERHANG, SIDE + OVERHANG), { minLength: 6, maxLength: 6 });
const holds = (property, numRuns) => fc.assert(property, { seed: 1, numRuns });

function distanceToSides(points, pixel) {
  const [x, y] = [(pixel % SIDE) + 0.5, Math.floor(pixel / SIDE) + 0.5];
  const distances = [0, 2, 4].map((at) => {
    const [sideX, sideY] = [points[(at + 2) % 6] - points[at], points[(at + 3) % 6] - points[at + 1]];
    return Math.abs(sideX * (y - points[at + 1]) - sideY * (x - points[at])) / Math.hypot(sideX, sideY);
  });
  return Math.min(...distances);
}

test('a triangle covers the pixels that it covers in Skia, but for centres that Skia rounds across a side', () => {
  const check = (points) => {
    const expected = bySkia(points);
    const differing = rasterise(TRIANGLE, points).flatMap((count, pixel) => (count === expected[pixel] ? [] : pixel));
    expect(differing.filter((pixel) => distanceToSides(points, pixel) > 1 / 64)).toEqual([]);
  };
  holds(fc.property(corners, check), 300);
});

test('centres that lie on a side go the same way as in Skia', () => {
  const square = [2.5, 3.5, 12.5, 3.5, 2.5, 9.5, 12.5, 9.5];
  const expected = bySkia([2.5, 3.5, 12.5, 3.5, 12.5, 9.5, 2.5, 9.5]);
  expect(rasterise(grid(1), square)).toEqual(expected);
});

test.each([false, true])('a warped grid covers each pixel within it exactly once, with smoothing %s', (isSmooth) => {
  const mesh = grid(6);
  // Half pixels put many centres right on the sides and the vertices.
  const push = fc.oneof(sixteenths(-1.5, 1.5), fc.constantFrom(-1.5, -0.5, 0.5, 1.5));
  const check = (pushes) => {
    const points = mesh.uvs.map((uv, at) => 48 * uv - 4 + pushes[at]);
    expect([...new Set(rasterise(mesh, points, { isSmooth }))]).toEqual([1]);
  };
  holds(fc.property(fc.array(push, { minLength: 98, maxLength: 98 }), check), 200);
});

test('a smooth rim covers the share of each pixel that Skia covers at 16 times the size', () => {
  const check = (points) => {
    const shares = bySkia(points, 16);
    const alphas = rasterise(TRIANGLE, points, { level: 255, isSmooth: true });
    // Skia's 16 rows of samples are off by up to half a row.
    expect(alphas.filter((alpha, pixel) => Math.abs(alpha - 255 * shares[pixel]) > 255 / 16)).toEqual([]);
  };
  holds(fc.property(corners, check), 12);
});

test('no coordinates make it write outside the tile, read outside the texture, or spoil the next mesh', () => {
  const odd = fc.constantFrom(Number.NaN, Infinity, -Infinity, 2 ** 31, -(2 ** 31), 9e11, -9e11, 1e-300, SIDE, 0);
  const numbers = fc.array(fc.oneof(fc.double(), odd, sixteenths(-5, 45), sixteenths(-5, 45)), {
    minLength: 18,
    maxLength: 18,
  });
  const sound = () => rasterise(TRIANGLE, [1, 2, 37.3, 9, 11, 33.6], { level: 255, isSmooth: true });
  const expected = sound();
  const check = (points, texCoords, isSmooth) => {
    const mesh = grid(2);
    const levels = rasterise(mesh, points, { level: 16, isSmooth, texCoords: Float64Array.from(texCoords) });
    // Each of the 8 triangles adds the texture's level at most once, and a texel of the fence would add far more.
    expect(Math.max(...levels)).toBeLessThanOrEqual(8 * 16);
    if (!isSmooth) expect(levels.filter((level) => level % 16)).toEqual([]);
    expect(sound().join()).toBe(expected.join());
  };
  holds(fc.property(numbers, numbers, fc.boolean(), check), 500);
});
