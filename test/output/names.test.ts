import path from 'node:path';
import { expect, test } from 'vitest';
import { frames, sheet, video } from '../../src/index.js';
import { bundledFfmpeg } from '../support/ffmpeg.js';
import { folderWith, listFiles, readJson } from '../support/files.js';
import { dragon, ok, slide } from '../support/rigs.js';

const files = dragon({ animation: [slide('walk', [0, 1, 0]), slide('{frame}', [0, 0])] });
const inFolder = (folder) => Object.entries(files).map(([name, bytes]) => [`${folder}/${name}`, bytes]);
const input = folderWith(Object.fromEntries([...inFolder('foes/knight'), ...inFolder('thief')]));
const thief = path.join(input, 'thief');

test.each([
  [{ frameName: '{clip}_{frame:2}' }, ['walk_00.png', 'walk_01.png', '{frame}_00.png']],
  [{ frameName: '{rig}/{clip}/{frame:1}.png', clip: 'walk' }, ['rig/walk/0.png', 'rig/walk/1.png']],
  [{ frameName: 'a:{frame}', clip: 'walk', at: 0, resolution: '1,2' }, ['a_0000@1x.png', 'a_0000@2x.png']],
  [{ name: '{folder}', clip: 'walk', at: 0 }, ['thief-walk-0000.png']],
])('frames with %j', async (options, names) => {
  const out = folderWith();
  ok(await frames(thief, { ...options, out }));
  expect(listFiles(out)).toEqual(names);
});

test('{folder} tells rigs of one name apart, in files and in frames', async () => {
  const out = folderWith();
  ok(await sheet(input, { out, clip: 'walk', name: '{folder}', frameName: '{folder}/{clip}{frame:1}' }));
  expect([readJson(out, 'foes/knight/foes-knight-0.json'), readJson(out, 'thief/thief-0.json')]).toMatchObject([
    { animations: { walk: ['foes-knight/walk0', 'foes-knight/walk1'] } },
    { animations: { walk: ['thief/walk0', 'thief/walk1'] } },
  ]);
});

test.each([sheet, frames])(
  'a template that gives two frames one name is an error, and writes nothing',
  async (bake) => {
    const out = folderWith();
    const { errors } = await bake(thief, { out, frameName: '{rig}-{frame}' });
    expect([errors, listFiles(out)]).toEqual([
      [expect.stringMatching(/two of its frames would be named "rig-0000/)],
      [],
    ]);
  },
);

test.each(['../{frame}', '/{frame}', 'a//{frame}', 'a\\{frame}', '{frame:0}', '{index}', ''])(
  'the frame name %j is a wrong call',
  async (frameName) => {
    await expect(frames(thief, { out: folderWith(), frameName })).rejects.toThrow(/frame name template cannot hold/);
  },
);

test.each([
  ['page.png', sheet, {}],
  ['still.png', frames, {}],
  ['walk.avif', video, { ffmpeg: bundledFfmpeg }],
])('the output %s becomes a folder, with a warning', async (name, bake, more) => {
  const { warnings } = ok(await bake(thief, { ...more, out: path.join(folderWith(), name), clip: 'walk' }));
  expect(warnings).toEqual([expect.stringContaining('is named like a file')]);
});
