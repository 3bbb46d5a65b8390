import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { bakeIk, sheet } from '../../src/index.js';
import { digest, made } from '../support/files.js';
import { ikJob, otherTile, project, projectWith, sheetJob, skeleton } from '../support/project.js';
import { ok, tile } from '../support/rigs.js';

afterEach(() => vi.restoreAllMocks());

test.each([
  ['two rigs of one name', { 'art/A.skf': fs.readFileSync(made('skelform/ik.skf')) }, [sheetJob]],
  ['two jobs', {}, [sheetJob, { ...sheetJob, scale: 2 }]],
  ['two jobs, in other letter case,', {}, [sheetJob, { ...sheetJob, out: 'Baked', scale: 2 }]],
  ['two jobs, through a link,', {}, [sheetJob, { ...sheetJob, out: 'alias', scale: 2 }]],
  [
    'a rig and a clip',
    { 'art/a-go_ske.json': skeleton(0, 1) },
    [{ ...sheetJob, inputs: 'art/a_ske.json', perClip: true }, sheetJob],
  ],
])('%s that would write one file are an error before anything is written', async (_, files, jobs) => {
  const { run, at, link } = project(files, jobs);
  link('alias', 'baked');
  expect((await run()).errors[0]).toMatch(/would (both )?write/);
  expect(fs.existsSync(at('baked'))).toBe(false);
});

const twoRigs = (magesTile) => {
  const files = { 'knight/knight.json': skeleton(0, 1), 'mage/mage.json': skeleton(0, 2) };
  const inputs = Object.keys(files);
  return projectWith({ ...files, 'knight/tile.png': tile, 'mage/tile.png': magesTile }, [{ ...ikJob, inputs }]);
};
const CLASH = [expect.stringMatching(/would write the same file.*tile\.png/)];

test('baked rigs that bring along different images of one name are an error on every run, and in every shard', async () => {
  const { run, at, list } = twoRigs(otherTile);
  for (const shard of ['1/1', '1/1', '1/2', '2/2']) {
    expect((await run({ shard })).errors).toEqual(CLASH);
    expect((await bakeIk([at('knight'), at('mage')], { out: at('plain'), shard })).errors).toEqual(CLASH);
  }
  expect(list('plain')).toEqual([]);
});

test('baked rigs share an image for as long as they agree on it', async () => {
  const { run, at, list, write, configure } = twoRigs(tile);
  ok(await run());
  const before = digest(at('plain'));
  write({ 'mage/tile.png': otherTile });
  for (const _ of [1, 2]) expect([(await run()).errors, digest(at('plain'))]).toEqual([CLASH, before]);
  write({ 'knight/tile.png': otherTile });
  ok(await run());
  configure({ ...ikJob, inputs: 'mage/mage.json' });
  expect([(await run()).removed, list('plain')]).toEqual([['plain/knight.json'], ['mage.json', 'tile.png']]);
});

test('a shared image is never away, since another shard may be reading it', async () => {
  const { run, at } = twoRigs(tile);
  ok(await run());
  const rename = vi.spyOn(fs, 'renameSync');
  expect((await run({ force: true })).written).toContain('plain/tile.png');
  expect(rename.mock.calls.map(([from]) => from)).not.toContain(at('plain/tile.png'));
});

test('a clash that shows only once the files are made is an error on every run too', async () => {
  const jobs = [
    { ...sheetJob, inputs: 'art/a_ske.json', preset: 'aseprite', name: 'c' },
    { ...ikJob, inputs: 'art/c.json', out: 'baked' },
  ];
  const { run } = project({ 'art/c.json': skeleton(0, 1) }, jobs);
  for (const _ of [1, 2]) expect((await run()).errors).toEqual([expect.stringMatching(/same file.*c\.json/)]);
});

test('rigs whose names may collide are loaded once', async () => {
  const { at } = project({ 'art/a-big_ske.json': skeleton(0, 1) });
  const read = vi.spyOn(fs, 'readFileSync');
  ok(await sheet(at('art'), { out: at('baked'), jobs: 1 }));
  expect(read.mock.calls.filter(([file]) => file === at('art/a-big_ske.json'))).toHaveLength(1);
});
