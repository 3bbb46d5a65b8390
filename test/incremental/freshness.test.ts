import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { digest } from '../support/files.js';
import {
  A,
  ikJob,
  inMidBake,
  otherTile,
  project,
  projectWith,
  sheetJob,
  skeleton,
  skeletonWithIk,
} from '../support/project.js';
import { dragon, ok, showing, tile } from '../support/rigs.js';

/** A build that succeeds leaves nothing for `check` to find, or for `force` to change. */
async function expectSettled({ run, at }, options) {
  const report = ok(await run(options));
  const built = digest(at('baked'));
  expect(await run({ check: true })).toMatchObject({ stale: [], errors: [] });
  ok(await run({ force: true }));
  expect(digest(at('baked'))).toEqual(built);
  return report;
}

describe('a job that reads what another writes', () => {
  const reader = { ...sheetJob, inputs: 'plain' };

  test.each([
    ['after', [ikJob, reader]],
    ['before', [reader, ikJob]],
    ['by a glob, before', [{ ...reader, inputs: 'plain/**/*.json' }, ikJob]],
  ])('listed %s it, follows edits, renames and removals in one build', async (_, jobs) => {
    const chain = project({ 'art/a_ske.json': skeletonWithIk(0, 9, 5) }, jobs);
    await expectSettled(chain);
    chain.write({ 'art/a_ske.json': skeletonWithIk(0, 30, 5) });
    expect((await expectSettled(chain)).written).toEqual(['plain/a_ske.json', 'plain/tile.png', ...A]);
    fs.renameSync(chain.at('art/a_ske.json'), chain.at('art/a.json'));
    chain.remove('art/sub');
    await expectSettled(chain);
    expect([chain.list('plain'), chain.list('baked')]).toEqual([
      ['a.json', 'tile.png'],
      ['a-0.json', 'a-0.png'],
    ]);
  });

  test('keeps its outputs while the first source is broken', async () => {
    const { run, write } = project({ 'art/c.json': skeleton(0) }, [ikJob, reader]);
    ok(await run());
    write({ 'art/c.json': '' });
    expect(await run()).toMatchObject({ removed: [], errors: [expect.stringContaining('c.json')] });
  });

  test('runs in the shard that baked the rig', async () => {
    const more = Object.fromEntries([...'cdef'].map((name) => [`art/${name}.json`, skeleton(0)]));
    const { run } = project(more, [reader, ikJob]);
    for (const shard of ['3/3', '1/3', '2/3']) {
      const { written } = ok(await run({ shard }));
      expect(written.filter((file) => file.endsWith('-0.png'))).toHaveLength(2);
    }
    expect((await run({ check: true })).stale).toEqual([]);
  });

  test('as its palette, or as an image of its rig', async () => {
    const stills = { command: 'frames', inputs: 'still', out: 'art/made', at: 0 };
    const files = {
      'still/s.json': skeleton(0),
      'still/tile.png': tile,
      'art/x.json': dragon(showing({ name: 'made/s-go-0000' }))['rig_ske.json'],
    };
    const chain = project(files, [{ ...sheetJob, palette: 'art/made/s-go-0000.png' }, stills]);
    await expectSettled(chain);
    chain.configure(sheetJob, stills);
    chain.write({ 'still/tile.png': otherTile });
    await expectSettled(chain);
  });
});

test('a bake-ik job hides its own rigs from other jobs, and no source', async () => {
  const sheets = ['a-0.json', 'a-0.png', 'sub/b-0.json', 'sub/b-0.png'];
  const mixed = project({}, [sheetJob, { ...ikJob, inputs: 'art/a_ske.json', out: 'art/sub' }]);
  await expectSettled(mixed);
  expect(mixed.list('baked')).toEqual(sheets);
  mixed.remove('.rigbake-cache');
  fs.utimesSync(mixed.at('art/sub/a_ske.json'), 5, 5);
  await expectSettled(mixed);
  mixed.configure(sheetJob);
  expect([(await mixed.run()).removed, mixed.list('baked')]).toEqual([['art/sub/a_ske.json'], sheets]);
});

describe('a change in mid-bake is caught', () => {
  const twoImages = dragon(showing({ name: 'late' }, { name: 'tile' }))['rig_ske.json'];
  const files = { 'art/a.json': twoImages, 'art/tile.png': tile };
  const inView = { ...sheetJob, viewport: '-8,-8,16,16' };

  test.each([
    ['an image that arrives', ({ write }) => write({ 'art/late.png': otherTile })],
    ['a rig that arrives', ({ write }) => write({ 'art/b.json': skeleton(0) })],
    ['an edit', ({ write }) => write({ 'art/a.json': skeleton(0, 1) })],
    [
      'a folder of older files that takes the place of the input',
      ({ at }) => {
        fs.renameSync(at('art'), at('old'));
        fs.renameSync(at('export'), at('art'));
      },
    ],
  ])('%s', async (_, change) => {
    const busy = projectWith({ ...files, 'export/a.json': skeleton(0, 1), 'export/tile.png': tile }, [inView]);
    await expectSettled(busy, { onProgress: inMidBake(() => change(busy)) });
  });

  test('and a rig that never comes to rest is an error', async () => {
    const { run, write } = projectWith(files, [inView]);
    let edits = 0;
    const { errors } = await run({ onProgress: () => write({ 'art/a.json': skeleton(0, edits++) }) });
    expect(errors).toEqual([expect.stringContaining('keep changing')]);
  });
});

test('a rig that is up to date repeats its warnings', async () => {
  const { run } = project({ 'art/c.json': dragon(showing({ name: 'tile' }, { name: 'lost' }))['rig_ske.json'] });
  const { warnings } = await run();
  expect(warnings).toEqual([expect.stringContaining('"lost"')]);
  for (const check of [false, true]) expect(await run({ check })).toMatchObject({ written: [], warnings });
});

test('a file that a reader looks at and turns down causes no bake, and one that it takes does', async () => {
  const atlas = { imagePath: 'page.png', SubTexture: [{ name: 'tile', width: 8, height: 8 }] };
  const { run, write } = projectWith({ 'art/a.json': skeleton(0), 'art/odd.json': atlas, 'art/page.png': tile });
  ok(await run());
  write({ 'art/notes.json': { idea: 1 } });
  expect((await run()).written).toEqual([]);
  write({ 'art/tile.png': otherTile });
  expect((await run()).written).toEqual(A);
});

test('options in any order of times, and a palette, stay fresh until they change', async () => {
  const jobs = [
    { command: 'frames', inputs: 'art/a_ske.json', out: 'stills', at: '0.1,0' },
    { ...sheetJob, inputs: 'art/a_ske.json', palette: 'colours.png' },
  ];
  const { run, write } = project({ 'colours.png': tile }, jobs);
  ok(await run());
  expect((await run()).written).toEqual([]);
  write({ 'colours.png': otherTile });
  expect((await run()).written).toEqual(A);
});
