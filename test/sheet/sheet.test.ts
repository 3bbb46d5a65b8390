import path from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sheet } from '../../src/index.js';
import { digest, folderWith, fox, listFiles, made, readJson } from '../support/files.js';
import { decode, difference, pixelAt, pixelsOf, png, same } from '../support/pictures.js';
import { dragon, framesOf, ok, readSheet, showing, slide } from '../support/rigs.js';

async function bake(input, options) {
  const out = folderWith();
  return { out, ...ok(await sheet(input, { ...options, out })) };
}

test('any sheet rebuilds the frames that are drawn alone', async () => {
  const drawing = fc.record({
    scale: fc.constantFrom(0.13, 0.25, 0.4),
    flipX: fc.boolean(),
    clip: fc.constantFrom('walk', 'jump'),
    fps: fc.constantFrom(7, 12),
  });
  const packing = fc.record({
    maxSize: fc.integer({ min: 256, max: 400 }),
    padding: fc.nat(3),
    extrude: fc.nat(2),
    rotate: fc.boolean(),
    powerOfTwo: fc.boolean(),
  });
  const property = fc.asyncProperty(drawing, packing, async (view, layout) => {
    const rebuilt = (await readSheet((await bake(fox, { ...view, ...layout })).out, 'fox'))[view.clip];
    const alone = await framesOf(fox, view);
    expect(rebuilt.map((frame, at) => same(frame, alone[at]))).toEqual(alone.map(() => true));
  });
  await fc.assert(property, { seed: 1, numRuns: 6, endOnFailure: true });
});

test.each([
  [fox, { scale: 0.5, maxSize: 512 }],
  [made('skelform/physics.skf'), { fps: 50 }],
  [made('bonanimous/layers.svg'), { fps: 5 }],
])('one thread and three give the same bytes for %s', async (input, options) => {
  expect(digest((await bake(input, { ...options, jobs: 3 })).out)).toEqual(
    digest((await bake(input, { ...options, jobs: 1 })).out),
  );
});

test('a sheet larger than one batch keeps every frame', async () => {
  const big = await png(1000, 1000, (x) => [x, 0, 0, 255]);
  const slot = [{ name: 'art', colorFrame: [{ duration: 80, tweenEasing: 0, value: { aM: 20 } }, { duration: 0 }] }];
  const { out } = await bake(
    folderWith(dragon({ animation: [{ name: 'fade', duration: 80, playTimes: 0, slot }] }, { 'tile.png': big })),
    { compression: 'fast' },
  );
  const alphas = [];
  for (let page = 0; page < 20; page++) {
    const picture = await decode(path.join(out, `rig-${page}.png`));
    for (const [name, { frame }] of Object.entries(readJson(out, `rig-${page}.json`).frames))
      alphas[Number(name.slice(-4))] = pixelAt(picture, frame.x, frame.y)[3];
  }
  expect(alphas).toEqual(Array.from({ length: 80 }, (_, frame) => expect.closeTo(255 * (0.2 + frame / 100), -0.4)));
});

test('equal frames share a rectangle wherever they lie, and an empty one keeps its place', async () => {
  const blink = { slot: [{ name: 'art', displayFrame: [{ duration: 2 }, { value: -1 }, {}] }] };
  const { out } = await bake(folderWith(dragon({ animation: [slide('go', [0, 5, 5, 9, 0], blink)] })), {});
  const { frames, animations, meta } = readJson(out, 'rig-0.json');
  const [first, second, empty, last] = animations.go.map((name) => frames[name]);
  expect([second.frame, last.frame, empty.frame.w]).toEqual([first.frame, first.frame, 1]);
  expect([first, second, last].map(({ spriteSourceSize }) => spriteSourceSize.x)).toEqual([0, 5, 9]);
  expect(meta.rigbake).toMatchObject({
    version: 1,
    cell: { width: 17, height: 8 },
    pivot: { x: 4, y: 4 },
    clips: { go: { fps: 10, loop: true, frameCount: 4 } },
  });
});

test('sockets, events and hit boxes are in pixels from the pivot', async () => {
  const parts = {
    bone: [{ name: 'root' }, { name: 'hand', parent: 'root', transform: { x: 3, y: -2, skX: 30, skY: 30 } }],
    slot: [
      { name: 'art', parent: 'root' },
      { name: 'hit', parent: 'root' },
    ],
    skin: [
      {
        slot: [
          { name: 'art', display: [{ name: 'tile' }] },
          { name: 'hit', display: [{ type: 'boundingBox', name: 'body', width: 4, height: 2 }] },
        ],
      },
    ],
    animation: [slide('go', [0, 10, 0], { frame: [{}, { events: [{ name: 'step', ints: [7] }] }] })],
  };
  const { out } = await bake(folderWith(dragon(parts)), { socket: 'hand', scale: 2, flipX: true });
  const { sockets, events, boxes } = readJson(out, 'rig-0.json').meta.rigbake.clips.go;
  expect(sockets.hand).toEqual([
    { x: -6, y: -4, angle: 150 },
    { x: -26, y: -4, angle: 150 },
  ]);
  expect(events).toEqual([{ frame: 1, time: 0.1, kind: 'event', name: 'step', ints: [7] }]);
  expect(boxes[1]).toEqual([
    { name: 'body', slot: 'hit', shape: 'rectangle', points: [-16, -2, -24, -2, -24, 2, -16, 2] },
  ]);
});

test('extrusion, bleed and premultiplying change the pixels that they should', async () => {
  const ring = await png(6, 6, (x, y) => (x === 3 && y === 3 ? [0, 0, 0, 0] : [255, 0, 255, 102]));
  const input = folderWith(dragon({}, { 'tile.png': ring }));
  const pageWith = async (options) => decode(path.join((await bake(input, options)).out, 'rig-0.png'));
  const extruded = await pageWith({ extrude: 2 });
  expect([extruded.width, pixelAt(extruded, 0, 9), pixelAt(extruded, 5, 5)]).toEqual([
    10,
    [255, 0, 255, 102],
    [0, 0, 0, 0],
  ]);
  expect(pixelAt(await pageWith({ bleed: true }), 3, 3)).toEqual([255, 0, 255, 0]);
  expect(pixelAt(await pageWith({ premultiply: true }), 0, 0)).toEqual([102, 0, 102, 102]);
});

test('a sheet for each skin, clip and scale, named by a template', async () => {
  const { out } = await bake(fox, {
    perSkin: true,
    perClip: true,
    clip: ['WALK ', 'j*'],
    fps: 3,
    scale: '0.2,0.1',
    name: '{skin}_{rig}',
  });
  const names = ['Arctic', 'Forest'].flatMap((skin) =>
    ['jump', 'walk'].flatMap((clip) => [0.1, 0.2].map((scale) => `${skin}_fox-${clip}@${scale}x-0.png`)),
  );
  expect(listFiles(out).filter((name) => name.endsWith('.png'))).toEqual(names);
  expect(readJson(out, 'Arctic_fox-jump@0.2x-0.json').meta.rigbake.pivot).toEqual(
    readJson(out, 'Forest_fox-walk@0.2x-0.json').meta.rigbake.pivot,
  );
});

test('--max-pages finds about the largest scale, and --fit fills its size', async () => {
  const { meta } = readJson((await bake(fox, { maxPages: 2, maxSize: 400 })).out, 'fox-0.json');
  expect(meta.rigbake.pages.length).toBeLessThanOrEqual(2);
  const larger = await bake(fox, { scale: meta.rigbake.scale * 1.12, maxSize: 400 });
  expect(listFiles(larger.out)).toContain('fox-2.png');
  const { cell } = readJson((await bake(fox, { fit: '90x64', fps: 4 })).out, 'fox-0.json').meta.rigbake;
  expect([cell.width <= 90, cell.height]).toEqual([true, 64]);
});

test('a frame larger than the usual page gets a larger one, unless the size was asked for', async () => {
  const input = folderWith(dragon(showing({ name: 'tile', transform: { scX: 375 } })));
  const { out, warnings } = await bake(input, {});
  expect([readJson(out, 'rig-0.json').meta.size.w, warnings]).toEqual([
    3000,
    [expect.stringContaining('--scale 0.68')],
  ]);
  expect((await sheet(input, { out, maxSize: 2048 })).errors).toEqual([expect.stringContaining('--scale 0.68')]);
});

test.each([
  ['webp', 0],
  ['palette', 6],
])('%s pages show the same', async (imageFormat, levels) => {
  const options = { clip: 'walk', fps: 4, scale: 0.4 };
  const { walk } = await readSheet((await bake(fox, { ...options, imageFormat })).out, 'fox');
  expect(difference(walk[1], (await framesOf(fox, options))[1]).mean).toBeLessThanOrEqual(levels);
});

test('the low-end preset gives few, small palette pages', async () => {
  const { out } = await bake(fox, { preset: 'low-end' });
  const page = await decode(path.join(out, 'fox-0.png'));
  expect([page.width, listFiles(out).length <= 4]).toEqual([1024, true]);
  expect(new Set(pixelsOf(page).map(String)).size).toBeLessThanOrEqual(256);
});
