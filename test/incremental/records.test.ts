import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bakeIk, frames, sheet } from '../../src/index.js';
import { digest, listAll, readJson, root } from '../support/files.js';
import {
  A,
  B,
  committedFiles,
  ikJob,
  otherTile,
  project,
  sheetJob,
  skeleton,
  skeletonWithIk,
} from '../support/project.js';
import { dragon, ok, showing, tile } from '../support/rigs.js';

const sha = (bytes) => createHash('sha256').update(bytes).digest('hex');
const indented = (json) => JSON.stringify(JSON.parse(Buffer.from(json)), null, 2);
const recordsIn = ({ at }, out) => listAll(at(`${out}/.rigbake`)).map((name) => `${out}/.rigbake/${name}`);

async function built(files = {}, jobs = [sheetJob, ikJob]) {
  const rigs = { 'art/a_ske.json': indented(skeleton(0, 1, 2)), 'art/c.json': indented(skeletonWithIk(0, 9)) };
  const original = project({ ...rigs, ...files }, jobs);
  ok(await original.run());
  return original;
}

test('a record gives the command, the sources and the files, by relative path and SHA-256', async () => {
  const one = await built({}, [{ ...sheetJob, inputs: 'art/a_ske.json' }]);
  const hashOf = (name) => sha(fs.readFileSync(one.at(name)));
  expect(recordsIn(one, 'baked').map((file) => readJson(one.at(file)))).toEqual([
    {
      version: 1,
      rigbake: readJson(root, 'package.json').version,
      command: 'sheet',
      build: { config: '../rigbake.config.json', out: 'baked' },
      options: expect.stringMatching(/^[\da-f]{64}$/),
      rigs: [{ file: 'art/a_ske.json', sources: { 'a_ske.json': hashOf('art/a_ske.json'), 'tile.png': sha(tile) } }],
      files: { 'a-0.json': hashOf(A[0]), 'a-0.png': hashOf(A[1]) },
    },
  ]);
});

test('two machines write the same records, whatever their line ends', async () => {
  const here = await built();
  const there = here.clone({ crlf: true });
  for (const out of ['baked', 'plain']) there.remove(out);
  ok(await there.run());
  for (const out of ['baked', 'plain'])
    expect(digest(there.at(`${out}/.rigbake`))).toEqual(digest(here.at(`${out}/.rigbake`)));
});

test('plain sheet and frames write no record, and bake-ik writes one', async () => {
  const plain = project();
  for (const command of [sheet, frames]) ok(await command(plain.at('art'), { out: plain.at('out'), jobs: 1 }));
  expect(fs.existsSync(plain.at('out/.rigbake'))).toBe(false);
  for (const tolerance of [1, 2]) ok(await bakeIk(plain.at('art/a_ske.json'), { out: plain.at('out'), tolerance }));
  expect(recordsIn(plain, 'out')).toHaveLength(1);
});

test("a build's record takes the place of bake-ik's for the same files, and of no other", async () => {
  const one = project({ 'art/c.json': skeleton(0) }, [{ ...ikJob, inputs: 'art/a_ske.json' }]);
  ok(await bakeIk([one.at('art/a_ske.json'), one.at('art/c.json')], { out: one.at('plain') }));
  ok(await one.run());
  const records = recordsIn(one, 'plain').map((file) => readJson(one.at(file)));
  expect(records.map(({ rigs }) => rigs[0].file)).toEqual(['art/a_ske.json', 'c.json']);
});

describe.each([false, true])('a clone with no cache (CRLF: %s)', (crlf) => {
  test('is up to date, and a check writes nothing', async () => {
    const { run, folder } = (await built()).clone({ crlf });
    const before = digest(folder);
    expect(await run({ check: true })).toMatchObject({ stale: [], errors: [], warnings: [] });
    expect(digest(folder)).toEqual(before);
    expect(await run()).toMatchObject({ written: [], removed: [], errors: [] });
  });

  test('replaces a baked rig and its image once their sources change', async () => {
    const { run, write } = (await built({}, [ikJob])).clone({ crlf });
    write({ 'art/c.json': skeleton(0, 30), 'art/tile.png': otherTile });
    const { written, warnings } = ok(await run());
    expect([written.sort(), warnings]).toEqual([['plain/a_ske.json', 'plain/c.json', 'plain/tile.png'], []]);
  });

  test('removes the outputs of a rig, and of a job, that are gone', async () => {
    const { run, remove, configure, at } = (await built()).clone({ crlf });
    remove('art/sub');
    configure(sheetJob);
    expect((await run()).removed).toEqual(expect.arrayContaining(B));
    expect(fs.readdirSync(at('plain'))).toEqual([]);
  });
});

test('a clone notices a new file that takes the place of a recorded one', async () => {
  const { run, write } = (await built({}, [sheetJob])).clone();
  write({ 'art/a_tex.json': { imagePath: 'tile.png', SubTexture: [{ name: 'tile', width: 2, height: 2 }] } });
  expect((await run({ check: true })).stale).toContain('art/a_ske.json');
});

test("a clone repeats the warnings of a rig's reader", async () => {
  const lacking = dragon(showing({ name: 'tile' }, { name: 'lost' }))['rig_ske.json'];
  const { run } = (await built({ 'art/c.json': lacking }, [sheetJob])).clone();
  expect(await run()).toMatchObject({ written: [], warnings: [expect.stringContaining('"lost"')] });
});

test('a pull is up to date, and can be edited, though the cache knows older files', async () => {
  const mine = await built();
  const theirs = mine.clone();
  theirs.write({ 'art/c.json': skeleton(0, 30) });
  ok(await theirs.run());
  mine.write(committedFiles(theirs.folder));
  expect((await mine.run()).written).toEqual([]);
  mine.write({ 'art/c.json': skeletonWithIk(0, 4) });
  expect(await mine.run()).toMatchObject({ errors: [], warnings: [] });
});

test('a record of another release is baked again', async () => {
  const one = await built({}, [sheetJob]);
  const [file] = recordsIn(one, 'baked');
  one.write({ [file]: { ...readJson(one.at(file)), rigbake: '0.2.9' } });
  expect((await one.run()).written).toEqual(A);
});

describe('a build never removes', () => {
  test("another config's outputs in the same folder", async () => {
    const { run, write, at } = await built({}, [{ ...sheetJob, inputs: 'art/a_ske.json' }]);
    write({ 'other.json': { jobs: [{ ...sheetJob, inputs: 'art/sub' }] } });
    expect(await run({ config: at('other.json') })).toMatchObject({ removed: [], errors: [] });
    expect(await run()).toMatchObject({ written: [], removed: [] });
  });

  test('a file that another config has written too', async () => {
    const { run, write, at, configure } = await built({}, [sheetJob]);
    write({ 'other.json': { jobs: [{ ...sheetJob, inputs: 'art/a_ske.json' }] } });
    ok(await run({ config: at('other.json') }));
    configure();
    expect((await run()).removed.filter((file) => /\/[ab]-/.test(file)).sort()).toEqual(B);
  });

  test('a backup of an output folder', async () => {
    const { run, at } = await built({}, [sheetJob]);
    fs.cpSync(at('baked'), at('backup'), { recursive: true });
    expect((await run()).removed).toEqual([]);
  });

  test('a file outside the output folder, whatever a record lists', async () => {
    const one = await built({ 'notes.txt': 'mine' }, [sheetJob]);
    const record = readJson(one.at(recordsIn(one, 'baked')[0]));
    one.write({ 'baked/.rigbake/stray.json': { ...record, files: { '../notes.txt': sha('mine') } } });
    expect([(await one.run()).removed, fs.existsSync(one.at('notes.txt'))]).toEqual([[], true]);
  });
});

test('a record with a merge conflict is written again, or named if no task writes it', async () => {
  const one = await built({}, [sheetJob]);
  const [ofA, ofB] = recordsIn(one, 'baked');
  one.write({ [ofA]: '<<<<<<< HEAD', [ofB]: '<<<<<<< HEAD' });
  one.remove('art/sub');
  expect(await one.run()).toMatchObject({
    written: A,
    removed: [],
    warnings: [expect.stringMatching(/b-\w+\.json: this record cannot be read/)],
  });
});
