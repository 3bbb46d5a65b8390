import path from 'node:path';
import { expect, test } from 'vitest';
import { sheet } from '../../src/index.js';
import { folderWith, fox, listFiles, readJson, readText } from '../support/files.js';
import { decode, difference, rebuild } from '../support/pictures.js';
import { dragon, framesOf, ok, slide } from '../support/rigs.js';

const rig = folderWith(dragon({ animation: [slide('go', [0, 5, 9, 0]), slide('go_on', [0, 20, 0])] }));

async function bake(options, input = rig) {
  const out = folderWith();
  return { out, ...ok(await sheet(input, { ...options, out })) };
}

test.each([
  [{ preset: 'phaser', rotate: true }, /Phaser cannot draw rotated/],
  [{ preset: 'grid', rotate: true }, /cannot draw rotated/],
  [{ preset: 'libgdx', imageFormat: 'webp' }, /cannot load WebP/],
  [{ preset: 'phaser', imageFormat: 'ktx2' }, /Phaser cannot load KTX2/],
  [{ preset: 'css', premultiply: true }, /straight alpha/],
  [{ imageFormat: 'ktx2', premultiply: true }, /KTX2.*straight alpha/],
  [{ imageFormat: 'ktx2', preview: true }, /preview cannot show/],
  [{ imageFormat: 'ktx2', columns: 2, size: '30x32' }, /multiples of 4/],
  [{ preset: 'gamemaker', extrude: 1 }, /nothing but frames/],
  [{ frameName: '{frame}-{frame:2}' }, /\{frame\} once/],
  [{ preset: 'pixie' }, /Did you mean "pixi"/],
])('refuses %o', async (options, reason) => {
  await expect(bake(options)).rejects.toThrow(reason);
});

test.each([
  [{ quality: 50 }, /--quality does not apply to PNG/],
  [{ quality: 50, imageFormat: 'palette', colors: 4 }, /--quality does not apply/],
  [{ quality: 50, imageFormat: 'webp', colors: 4 }, /do not keep the exact colours/],
  [{ quality: 50, imageFormat: 'webp', premultiply: true }, /glows/],
  [{ imageFormat: 'webp', maxSize: 16384 }, /--max-size is lowered to 16383/],
  [{ preset: 'pixi', premultiply: true }, /alphaMode: 'premultiplied-alpha'/],
  [{ preset: 'cocos', premultiply: true }, /its own premultiplying/],
  [{ preset: 'godot', premultiply: true }, /Fix Alpha Border/],
  [{ preset: 'phaser', resolution: [1, 2] }, /Phaser cannot be told.*1 \/ resolution/],
  [{ preset: 'css', frameName: '{clip}{frame}' }, /--frame-name does not apply/],
  [{ preset: 'aseprite', frameName: '{clip}{frame}' }, /createFromAseprite/],
  [{ preset: 'starling', frameName: '{clip}_{frame}' }, /select clip "go" by the prefix "go_"/],
])('warns of %o', async (options, warning) => {
  expect((await bake(options)).warnings).toEqual([expect.stringMatching(warning)]);
});

test.each([
  { preset: 'pixi', resolution: [1, 2] },
  { preset: 'godot', resolution: 1 },
  { preset: 'starling', frameName: '{clip}/{frame:2}' },
])('does not warn of %o', async (options) => {
  expect((await bake(options)).warnings).toEqual([]);
});

test('libGDX is told of premultiplied pages, and gets a name and an index from any template', async () => {
  const { out } = await bake({ preset: 'libgdx', premultiply: true, frameName: '{frame:2}_{clip}' });
  const atlas = readText(out, 'rig.atlas');
  expect(atlas).toContain('repeat: none\npma: true\ngo\n');
  const regions = [...atlas.matchAll(/^(\S+)\n {2}rotate.*?index: (\d+)/gms)].map(
    ([, name, index]) => `${name} ${index}`,
  );
  expect(regions).toEqual(['go 0', 'go 1', 'go 2', 'go_on 0', 'go_on 1']);
  expect(readText((await bake({ preset: 'libgdx' })).out, 'rig.atlas')).not.toContain('pma');
});

test('the metadata says how frames are named, and at what resolution', async () => {
  const { out } = await bake({ preset: 'unity', frameName: '{rig}/{clip}{frame:2}.png', resolution: 2 });
  const { clips, meta } = readJson(out, 'rig@2x.unity.json');
  expect(clips[1].sprites).toEqual(['rig.go_on00.png', 'rig.go_on01.png']);
  expect(meta.rigbake).toMatchObject({ resolution: 2, clips: { go: { prefix: 'rig/go', digits: 2, suffix: '.png' } } });
});

test('--columns all gives one row with no blanks', async () => {
  const { out } = await bake({ columns: 'all', padding: 0 });
  expect(readJson(out, 'rig-0.json').meta.size).toEqual({ w: 5 * 28, h: 8 });
});

test('GameMaker gets a strip for each clip, in its own cell', async () => {
  const { out } = await bake({ preset: 'gamemaker' });
  expect(listFiles(out)).toEqual([
    'rig_go.rigbake.json',
    'rig_go_on.rigbake.json',
    'rig_go_on_strip2.png',
    'rig_go_strip3.png',
  ]);
  expect(readJson(out, 'rig_go.rigbake.json').cell).toEqual({ width: 17, height: 8 });

  const view = { clip: 'walk', fps: 6, scale: 0.15 };
  const alone = await framesOf(fox, view);
  const strip = await decode(path.join((await bake({ ...view, target: 'gamemaker' }, fox)).out, 'fox-walk_strip5.png'));
  const cell = { w: strip.width / 5, h: strip.height };
  const cut = alone.map((_, at) => rebuild(strip, { x: at * cell.w, y: 0, ...cell }, { x: 0, y: 0 }, cell));
  expect(cut.map((frame, at) => difference(frame, alone[at]).worst)).toEqual([0, 0, 0, 0, 0]);
});
