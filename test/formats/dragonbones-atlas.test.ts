import path from 'node:path';
import { expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { folderWith } from '../support/files.js';
import { pixelAt, png } from '../support/pictures.js';
import { dragon, showing, tile } from '../support/rigs.js';

const skeleton = dragon()['rig_ske.json'];
/** The width of the drawn picture tells which atlas was taken. */
const atlas = (width, more = {}) => ({ SubTexture: [{ name: 'tile', width, height: 8 }], ...more });
const foreign = { SubTexture: [{ name: 'other', width: 8, height: 8 }] };
const load = (files, options) => loadRig(path.join(folderWith(files), Object.keys(files)[0]), options);
const widthOf = async (files) => (await (await load(files)).draw()).width;

test.each([
  ['a_ske.json', 'a_tex'],
  ['a.json', 'a_texture'],
  ['a_skeleton.json', 'a_texture'],
  ['a_ske.json', 'a_texture_1'],
  ['skeleton.json', 'texture_0'],
  ['a.json', 'aTexture'],
  ['a.json', 'a_atlas'],
  ['a.json', 'texture_a'],
  ['a_ske.json.txt', 'a_tex'],
  ['a_ske.json.bak', 'a_tex'],
])('%s finds %s by name, beside another atlas that would fit', async (main, stem) => {
  const rig = await load({ [main]: skeleton, [`${stem}.json`]: atlas(4), [`${stem}.png`]: tile, 'b.json': atlas(6) });
  expect([(await rig.draw()).width, rig.warnings]).toEqual([4, []]);
});

test('an atlas with none of its regions is passed over, and is no file of the rig', async () => {
  const files = { 'a.json': skeleton, 'a_tex.json': foreign, 'a_tex.png': 'not even an image' };
  expect(await widthOf({ ...files, 'texture.json': atlas(4), 'texture.png': tile })).toBe(4);
  expect(await widthOf({ ...files, 'tile.png': tile })).toBe(8);
});

test('loose images stand in for an atlas that has no page', async () => {
  const rig = await load({ 'skeleton.json': skeleton, 'texture.json': atlas(4), 'texture/tile.png': tile });
  expect([(await rig.draw()).width, rig.warnings]).toEqual([8, []]);
});

test('by content, the atlas that has all regions wins, and a damaged neighbour does no harm', async () => {
  const files = {
    'a.json': dragon(showing({ name: 'tile' }, { name: 'other' }))['rig_ske.json'],
    'broken.json': '{"SubTexture":[',
    'some.json': atlas(6),
    'whole.json': { SubTexture: [...atlas(4).SubTexture, ...foreign.SubTexture] },
    'whole.png': tile,
  };
  expect(await widthOf(files)).toBe(4);
});

test("a stale image path does not lead to a neighbour's page", async () => {
  const red = await png(8, 8, () => [255, 0, 0, 255]);
  const own = { 'a.json': skeleton, 'a_tex.json': atlas(8, { imagePath: 'texture.png' }), 'a_tex.png': red };
  const rig = await load({ ...own, 'texture.json': foreign, 'texture.png': tile });
  expect(pixelAt(await rig.draw(), 4, 4)).toEqual([255, 0, 0, 255]);
});

test('finds an atlas with a stale image path, by any of its files, by content, or by --atlas', async () => {
  const stale = atlas(4, { imagePath: 'old.png' });
  const named = folderWith({ 'rig_ske.json': skeleton, 'rig_tex.json': stale, 'rig_tex.png': tile });
  const renamed = folderWith({ 'rig_ske.json': skeleton, 'x.json': stale, 'x.png': tile });
  const ambiguous = folderWith({ 'rig_ske.json': skeleton, 'x.json': stale, 'x.png': tile, 'y.json': stale });
  await expect(loadRig(ambiguous)).rejects.toThrow(/"x.json", "y.json".*--atlas/);
  for (const [input, options] of [
    [path.join(named, 'rig_tex.png')],
    [renamed],
    [ambiguous, { atlas: path.join(ambiguous, 'x.json') }],
  ]) {
    expect((await (await loadRig(input, options)).draw()).width).toBe(4);
  }
});

test.each([
  [{ 'texture.json': atlas(4, { imagePath: 'kite.png' }) }, /"kite.png" is missing\. Put it beside texture\.json\.$/],
  [{ 'texture.json': atlas(4), 'texture.swf': 'FWS' }, /art is in the Flash file "texture.swf"/],
  [{ 'texture.json': foreign }, /"texture.json" has none of its regions, such as "tile"/],
  [{}, /Put texture\.json and texture\.png beside it/],
])('the remedy names what is missing beside %j', async (files, message) => {
  await expect(load({ 'skeleton.json': skeleton, ...files })).rejects.toThrow(message);
});

test('a declared size that the regions overflow is stale, and the page stays as it is', async () => {
  const rig = await load({ 'a.json': skeleton, 'a_tex.json': atlas(8, { width: 4, height: 4 }), 'a_tex.png': tile });
  expect([pixelAt(await rig.draw(), 6, 6), rig.warnings]).toEqual([[180, 180, 200, 255], []]);
});
