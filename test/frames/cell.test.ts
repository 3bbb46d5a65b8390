import { expect, test } from 'vitest';
import { frames, loadRig, sheet } from '../../src/index.js';
import { visibleBoundsOf } from '../../src/support/pixels.js';
import { folderWith, fox, listFiles, readJson } from '../support/files.js';
import { pixelAt } from '../support/pictures.js';
import { dragon, framesOf, ok, slide } from '../support/rigs.js';

const square = await loadRig(dragon());

test.each([
  [{ size: '32x16' }, [32, 16], { x: 8, y: 0, width: 16, height: 16 }],
  [{ size: 40, margin: 4 }, [40, 40], { x: 4, y: 4, width: 32, height: 32 }],
  [{ size: '20x30', scale: 1 }, [20, 30], { x: 6, y: 11, width: 8, height: 8 }],
  [{ size: '20x30', fit: 16 }, [20, 30], { x: 2, y: 7, width: 16, height: 16 }],
  [{ margin: 3 }, [14, 14], { x: 3, y: 3, width: 8, height: 8 }],
  [{ fit: '99x20', margin: 2 }, [20, 20], { x: 2, y: 2, width: 16, height: 16 }],
  [{ size: '32x16', resolution: 2 }, [64, 32], { x: 16, y: 0, width: 32, height: 32 }],
])('an 8-pixel square with %j', async (options, size, visibleBounds) => {
  const frame = await square.draw({ ...options, filter: 'nearest' });
  expect([[frame.width, frame.height], visibleBoundsOf(frame)]).toEqual([size, visibleBounds]);
});

test('art that --size crops gets a warning, and a margin that leaves no room is refused', async () => {
  const [input, out] = [folderWith(dragon()), folderWith()];
  expect(ok(await frames(input, { out, size: 6, scale: 1 })).warnings).toEqual([
    expect.stringContaining('needs 8x8 at this scale, so --size 6x6 crops it'),
  ]);
  await expect(frames(input, { out, size: 6, margin: 3 })).rejects.toThrow(/leaves no room/);
});

test("--size overrides a preset's scale", async () => {
  const folder = folderWith({ 'half.json': { scale: 0.5 } });
  const [frame] = await framesOf(folderWith(dragon()), { preset: `${folder}/half.json`, size: 16, filter: 'nearest' });
  expect(visibleBoundsOf(frame)).toEqual({ x: 0, y: 0, width: 16, height: 16 });
});

test('--resolution multiplies the cell and the pivot exactly, and keeps the names of the frames', async () => {
  const out = folderWith();
  ok(await sheet(fox, { out, fit: '50x50', resolution: '1,2', fps: 3 }));
  expect(listFiles(out)).toEqual(['fox@1x-0.json', 'fox@1x-0.png', 'fox@2x-0.json', 'fox@2x-0.png']);
  const [one, two] = ['1', '2'].map((factor) => readJson(out, `fox@${factor}x-0.json`));
  const { cell, pivot, scale } = one.meta.rigbake;
  expect(cell.height).toBe(50);
  expect(two.meta).toMatchObject({
    scale: '2',
    rigbake: {
      cell: { width: 2 * cell.width, height: 100 },
      pivot: { x: 2 * pivot.x, y: 2 * pivot.y },
      scale: 2 * scale,
    },
  });
  expect([one.meta.scale, two.animations]).toEqual(['1', one.animations]);
});

test('--cell clip crops each clip, at the scale that fits them all', async () => {
  const input = folderWith(dragon({ animation: [slide('far', [0, 12, 0]), slide('near', [0, 2, 0])] }));
  const out = folderWith();
  ok(await sheet(input, { out, cell: 'clip', fit: '40x16', filter: 'nearest' }));
  expect(['far', 'near'].map((clip) => readJson(out, `rig-${clip}-0.json`).meta.rigbake.cell)).toEqual([
    { width: 40, height: 16 },
    { width: 20, height: 16 },
  ]);
});

test('a frame shows its viewport exactly, and a sheet moves it to keep its pivot whole', async () => {
  const viewport = [-5.25, -5, 10, 10];
  const frame = await square.draw({ viewport });
  // The square begins at -4, a quarter into the second pixel.
  expect([frame.origin, pixelAt(frame, 1, 5)[3] / 255]).toEqual([{ x: 5.25, y: 5 }, expect.closeTo(0.75, 1)]);
  const out = folderWith();
  ok(await sheet(folderWith(dragon()), { out, viewport }));
  expect(readJson(out, 'rig-0.json').meta.rigbake.pivot).toEqual({ x: 5, y: 5 });
});
