import { strToU8 } from 'fflate';
import { expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { folderWith, fox } from '../support/files.js';
import { averaged, decibels, difference, paint, pixelAt, pixelsOf, png, same } from '../support/pictures.js';
import { dragon, framesOf, loadDragon, showing, slide } from '../support/rigs.js';

/** A grid of 8 by 8 cells over 160 units, with its inner vertices pushed about. */
function warpedMesh(push) {
  const nodes = Array.from({ length: 81 }, (_, at) => [at % 9, Math.floor(at / 9)]);
  const isInner = (...lines) => lines.every((line) => line % 8 !== 0);
  return {
    type: 'mesh',
    name: 'tile',
    vertices: nodes.flatMap(([x, y]) => [
      20 * x + push * isInner(x, y) * Math.sin(3 * y + x),
      20 * y + push * isInner(x, y) * Math.cos(5 * x),
    ]),
    uvs: nodes.flatMap(([x, y]) => [x / 8, y / 8]),
    triangles: nodes.flatMap(([x, y], at) => (x < 8 && y < 8 ? [at, at + 1, at + 9, at + 1, at + 10, at + 9] : [])),
  };
}

test.each([
  [0, 1],
  [5, 1],
  [5, 2.5],
  [5, 0.3],
])('a half-transparent mesh pushed by %d has even alpha at scale %d', async (push, scale) => {
  const rig = await loadDragon(showing(warpedMesh(push)), { 'tile.png': await png(64, 64, () => [255, 200, 0, 128]) });
  const frame = await rig.draw({ scale });
  expect(frame.width).toBe(160 * scale);
  expect([...new Set(pixelsOf(frame).map((pixel) => pixel[3]))]).toEqual([128]);
});

test.each(
  ['image', 'mesh'].flatMap((kind) => [
    [kind, 7.3],
    [kind, 0.1],
  ]),
)('an %s among red neighbours shows no red at scale %d', async (kind, scale) => {
  const page = await png(200, 200, (x, y) =>
    x >= 37 && x < 137 && y >= 51 && y < 151 ? [0, 255, 0, 255] : [255, 0, 0, 255],
  );
  const atlas = strToU8(JSON.stringify({ SubTexture: [{ name: 'tile', x: 37, y: 51, width: 100, height: 100 }] }));
  const parts = {
    bone: [{ name: 'root', transform: { skX: 20, skY: 20 } }],
    ...showing(kind === 'mesh' ? warpedMesh(3) : { name: 'tile' }),
  };
  const { data } = await (await loadDragon(parts, { 'rig_tex.json': atlas, 'rig_tex.png': page })).draw({ scale });
  expect(data.some((level, at) => at % 4 === 1 && level === 255)).toBe(true);
  expect(data.some((level, at) => at % 4 === 0 && level > 0)).toBe(false);
});

test.each([{ scale: 3.3 }, { scale: 0.3 }, { supersample: 3 }])(
  'white art on transparent black has no dark fringe with %o',
  async (options) => {
    const disc = await png(40, 40, (x, y) => (Math.hypot(x - 20, y - 20) < 15 ? [255, 255, 255, 255] : [0, 0, 0, 0]));
    const rig = await loadDragon(
      { bone: [{ name: 'root', transform: { x: 0.4, skX: 9, skY: 9 } }] },
      { 'tile.png': disc },
    );
    const edge = pixelsOf(await rig.draw(options)).filter((pixel) => pixel[3] > 0 && pixel[3] < 255);
    expect(edge.length).toBeGreaterThan(10);
    expect(edge.filter(([red]) => red < 250)).toEqual([]);
  },
);

test('one dark line in four, shrunk to a sixteenth, is an even grey wherever it moves', async () => {
  const lines = await png(240, 240, (x) => (x % 4 ? [255, 255, 255, 255] : [0, 0, 0, 255]));
  const rig = await loadDragon({ animation: [slide('go', [0, 9])] }, { 'tile.png': lines });
  for (const at of [0, 0.013, 0.04, 0.077]) {
    const frame = await rig.draw({ at, scale: 1 / 16, viewport: [-64, -64, 128, 128] });
    expect(pixelsOf(frame).filter(([red]) => Math.abs(red - 191.25) > 5)).toEqual([]);
  }
});

test.each([0.1, 0.25, 0.5, 0.75])('the fox at scale %d is a large one averaged down', async (scale) => {
  const rig = await loadRig(fox);
  const frame = { clip: 'walk', at: 0.2, viewport: [-200, -300, 400, 400] };
  const factor = Math.ceil(2 / scale);
  const small = await rig.draw({ ...frame, scale });
  const large = await rig.draw({ ...frame, scale: scale * factor, supersample: 1 });
  const ideal = averaged(small.width, small.height, factor, (x, y) =>
    pixelAt(large, Math.floor(x * factor), Math.floor(y * factor)),
  );
  expect(decibels(small, ideal)).toBeGreaterThan(40);
});

test('a clip that shrinks the whole rig at scale 1 is as true as a shrunken bake', async () => {
  const disc = await png(200, 200, (x, y) => (Math.hypot(x - 100, y - 100) < 90 ? [255, 255, 255, 255] : [0, 0, 0, 0]));
  // A dark disc lies right under a light one, so that each pixel of the rim holds the edges of both.
  const slot = [
    { name: 'shadow', parent: 'root', color: { rM: 0, gM: 0, bM: 0 } },
    { name: 'art', parent: 'root' },
  ];
  const skin = [{ slot: slot.map(({ name }) => ({ name, display: [{ name: 'tile' }] })) }];
  const animation = [
    { name: 'small', duration: 1, bone: [{ name: 'root', scaleFrame: [{ duration: 1, x: 0.09, y: 0.09 }] }] },
  ];
  const rig = await loadDragon({ slot, skin, animation }, { 'tile.png': disc });
  const viewport = [-10, -10, 20, 20];
  const large = await rig.draw({ viewport, scale: 20, supersample: 1 });
  const ideal = averaged(20, 20, 20, (x, y) => pixelAt(large, Math.floor(20 * x), Math.floor(20 * y)));
  expect(decibels(await rig.draw({ viewport }), ideal)).toBeGreaterThan(35);
});

test('a mesh that is not bent keeps its texels at scale 1', async () => {
  const [vertices, uvs] = [
    [0, 0, 8, 0, 8, 8, 0, 8],
    [0, 0, 1, 0, 1, 1, 0, 1],
  ];
  const rig = await loadDragon(showing({ type: 'mesh', name: 'tile', vertices, uvs, triangles: [0, 1, 2, 0, 2, 3] }));
  expect(
    same(
      await rig.draw(),
      paint(8, 8, (x, y) => [30 * x, 30 * y, 200, 255]),
    ),
  ).toBe(true);
});

test('--supersample averages a frame that is drawn that many times as large', async () => {
  const rig = await loadRig(fox);
  const frame = { clip: 'walk', viewport: [-60, -200, 80, 80] };
  const large = await rig.draw({ ...frame, scale: 3, supersample: 1 });
  const mean = averaged(80, 80, 3, (x, y) => pixelAt(large, Math.floor(3 * x), Math.floor(3 * y)));
  expect(difference(await rig.draw({ ...frame, supersample: 3 }), mean).worst).toBeLessThan(1.5);
});

test('all clips share one cell, in which a still part stays on the same pixels', async () => {
  const animation = [slide('left', [0, -20.5, 0]), slide('right', [0, 30.25, 0])];
  const frames = await framesOf(folderWith(dragon({ animation })));
  // From -4 - 20.5 to 4 + 30.25.
  expect([...new Set(frames.map(({ width }) => width))]).toEqual([60]);
  const still = paint(60, 8, (x, y) => (x >= 21 && x < 29 ? [30 * (x - 21), 30 * y, 200, 255] : [0, 0, 0, 0]));
  expect([frames[0], frames[frames.length / 2]].map((frame) => same(frame, still))).toEqual([true, true]);
});

test('transparent margins and invisible parts do not count towards the bounds', async () => {
  const dot = await png(100, 100, (x, y) => (x >= 60 && x < 70 && y >= 10 && y < 14 ? [9, 9, 9, 255] : [0, 0, 0, 0]));
  const slot = [
    { name: 'art', parent: 'root' },
    { name: 'ghost', parent: 'root', color: { aM: 0 } },
  ];
  const skin = [
    {
      slot: [
        { name: 'art', display: [{ name: 'tile' }] },
        { name: 'ghost', display: [{ name: 'tile', transform: { x: 500 } }] },
      ],
    },
  ];
  expect(await (await loadDragon({ slot, skin }, { 'tile.png': dot })).draw()).toMatchObject({
    width: 10,
    height: 4,
    origin: { x: -10, y: 40 },
  });
});

test('light that is painted on black leaves no dark patch', async () => {
  const glow = await png(8, 8, (x) => (x < 4 ? [0, 0, 0, 255] : [102, 51, 0, 255]));
  const frame = await (
    await loadDragon({ slot: [{ name: 'art', parent: 'root', blendMode: 'add' }] }, { 'tile.png': glow })
  ).draw({ viewport: [-4, -4, 8, 8] });
  expect(
    difference(
      frame,
      paint(8, 8, (x) => (x < 4 ? [0, 0, 0, 0] : [255, 127, 0, 102])),
    ).worst,
  ).toBeLessThanOrEqual(1);
});

test('colour offsets add to the straight colour', async () => {
  const files = dragon({ slot: [{ name: 'art', parent: 'root', color: { bM: 50, bO: 20, rO: -10 } }] });
  expect(pixelAt(await (await loadRig(files)).draw(), 2, 1)).toEqual([50, 30, 120, 255]);
});

test('nearest enlarges each texel to a block, and flip mirrors', async () => {
  const frame = await (await loadDragon()).draw({ scale: 3, filter: 'nearest', flipX: true });
  expect(
    same(
      frame,
      paint(24, 24, (x, y) => [30 * (7 - Math.floor(x / 3)), 30 * Math.floor(y / 3), 200, 255]),
    ),
  ).toBe(true);
});

test('nearest shrinks by picking texels, of a mesh too', async () => {
  const checks = await png(64, 64, (x, y) => ((x + y) % 2 ? [255, 255, 255, 255] : [0, 0, 0, 255]));
  const bone = [{ name: 'root', transform: { skX: 20, skY: 20 } }];
  for (const display of [{ name: 'tile' }, warpedMesh(3)]) {
    const rig = await loadDragon({ bone, ...showing(display) }, { 'tile.png': checks });
    const colors = new Set(pixelsOf(await rig.draw({ scale: 0.21, filter: 'nearest' })).map(String));
    expect([...colors].sort()).toEqual(['0,0,0,0', '0,0,0,255', '255,255,255,255']);
  }
});

test('--show-bones puts a joint on each bone', async () => {
  const rig = await loadRig(fox);
  const [x, y] = rig.pose({ clip: 'idle', at: 0 }).samples[0].bones.head;
  const at = (frame) => pixelAt(frame, frame.origin.x + Math.floor(2 * x), frame.origin.y + Math.floor(2 * y));
  expect(at(await rig.draw({ clip: 'idle', scale: 2, showBones: true }))).toEqual([255, 255, 255, 255]);
  expect(at(await rig.draw({ clip: 'idle', scale: 2 }))).not.toEqual([255, 255, 255, 255]);
});
