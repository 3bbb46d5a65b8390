import path from 'node:path';
import { SaxesParser } from 'saxes';
import { expect, test } from 'vitest';
import { sheet } from '../../src/index.js';
import { TARGETS } from '../../src/sheet/targets/list.js';
import { folderWith, fox, listFiles, readJson, readText } from '../support/files.js';
import { decode, difference, rebuild } from '../support/pictures.js';
import { dragon, framesOf, ok, slide } from '../support/rigs.js';

/** An 8x4 picture at (3, 5) of a 16x12 cell, stored at (2, 2) of a 32x16 page, with the pivot at (8, 12). */
const frame = (index) => ({
  name: `hero/walk/000${index}`,
  page: 0,
  rect: { x: 2, y: 2, width: 8, height: 4 },
  rotated: false,
  offset: { x: 3, y: 5 },
  sockets: [],
  boxes: [],
});
const example = {
  name: 'hero',
  cell: { width: 16, height: 12 },
  pivot: { x: 8, y: 12 },
  scale: 1,
  filter: 'linear',
  premultiplied: false,
  pages: [{ stem: 'hero-0', image: 'hero-0.png', width: 32, height: 16 }],
  clips: [
    {
      name: 'walk',
      id: 'walk',
      fps: 24,
      loops: true,
      namePattern: { prefix: 'hero/walk/', digits: 4, suffix: '' },
      frames: [0, 1, 2].map(frame),
      events: [{ frame: 1, time: 0.05, name: 'step', kind: 'event' }],
    },
  ],
};

test.each([
  ['json', ['"spriteSourceSize":{"x":3,"y":5,"w":8,"h":4}', '"anchor":{"x":0.5,"y":1}']],
  ['phaser', ['"key": "hero/walk"', '"repeat": -1', '"frameRate": 24']],
  ['aseprite', ['"app": "rigbake (aseprite format)"', '"duration":42},', '"duration":41},', '"from":0,"to":2']],
  [
    'godot',
    [
      'region = Rect2(2, 2, 8, 4)\nmargin = Rect2(3, 5, 8, 8)',
      '"name": &"walk"',
      '"speed": 24.0',
      '"duration": 3.0',
      'Vector2(-8, -12)',
    ],
  ],
  ['libgdx', ['hero/walk\n  rotate: false\n  xy: 2, 2\n  size: 8, 4\n  orig: 16, 12\n  offset: 3, 3\n  index: 2']],
  ['starling', ['frameX="-3" frameY="-5" frameWidth="16" frameHeight="12" pivotX="8" pivotY="12"']],
  ['cocos', ['<string>{-1,-1}</string>', '<string>{{2,2},{8,4}}</string>', '<string>{0.5,0}</string>']],
  ['unity', ['"rect":{"x":2,"y":10,"width":8,"height":4},"pivot":{"x":0.625,"y":-0.75}']],
  ['egret', ['"x":-5,"y":-7,"duration":3', '{"name":"step","frame":2}']],
])('%s describes the worked example', async (name, parts) => {
  const text = (await TARGETS[name]())
    .write(example)
    .map((file) => file.text)
    .join();
  for (const part of parts) expect(text).toContain(part);
});

test('libGDX regions, turned counter-clockwise, rebuild the frames', async () => {
  const out = folderWith();
  const options = { clip: 'jump', fps: 10, scale: 0.3 };
  ok(await sheet(fox, { ...options, out, preset: 'libgdx', rotate: true, maxSize: 150 }));
  const alone = await framesOf(fox, options);
  const turns = [];
  for (const block of readText(out, 'fox.atlas').split('\n\n')) {
    const page = await decode(path.join(out, block.split('\n')[0]));
    for (const [text, rotate] of block.matchAll(/rotate: (\w+)[^/]*/g)) {
      const [x, y, w, h, cellWidth, cellHeight, left, bottom, index] = text.match(/\d+/g).map(Number);
      turns.push(rotate);
      const rebuilt = rebuild(
        page,
        { x, y, w, h },
        { x: left, y: cellHeight - bottom - h },
        { w: cellWidth, h: cellHeight },
        rotate === 'true' ? -1 : 0,
      );
      expect(difference(rebuilt, alone[index]).worst).toBe(0);
    }
  }
  expect([turns.length, turns.includes('true')]).toEqual([alone.length, true]);
});

test('refuses a second page for Aseprite, and writes nothing', async () => {
  const out = folderWith();
  const { errors } = await sheet(fox, { out, preset: 'aseprite', scale: 0.3, maxSize: 256 });
  expect([errors, listFiles(out)]).toEqual([[expect.stringMatching(/holds only one.*--max-pages 1/)], []]);
});

test("a user's preset extends another, and flags override both", async () => {
  const folder = folderWith({ 'mine.json': { extends: 'phaser', scale: 0.1, fps: 2 } });
  ok(await sheet(fox, { out: folder, preset: path.join(folder, 'mine.json'), fps: 3 }));
  expect(readJson(folder, 'fox.json').meta.rigbake).toMatchObject({ scale: 0.1, clips: { walk: { fps: 3 } } });
});

test.each(['starling', 'cocos', 'css', 'godot'])(
  'names stay plain text in %s files and the preview',
  async (preset) => {
    const out = folderWith();
    ok(
      await sheet(folderWith(dragon({ animation: [slide('</script>&"{}\\\n<b>', [0, 1, 2])] })), {
        out,
        preset,
        preview: true,
      }),
    );
    for (const file of listFiles(out).filter((name) => /\.(xml|plist)$/.test(name)))
      expect(() => new SaxesParser().write(readText(out, file)).close()).not.toThrow();
    expect(readText(out, 'rig.html').match(/<\/script>|<b>/g)).toEqual(['</script>']);
    if (preset === 'css') expect(readText(out, 'rig.css')).toMatch(/^\.rig-[\w-]+ \{$/m);
    if (preset === 'godot') expect(readText(out, 'rig.tres')).toContain(String.raw`&"</script>&\"{}\\ <b>",`);
  },
);
