import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { afterEach, expect, test, vi } from 'vitest';
import { cli } from '../support/cli.js';
import { digest, listFiles, made } from '../support/files.js';
import { A, B, ikJob, inMidBake, LFS_POINTER, project, projectWith, sheetJob, skeleton } from '../support/project.js';
import { ok, tile } from '../support/rigs.js';

afterEach(() => vi.restoreAllMocks());

const zip = fs.readFileSync(made('skelform/layout-0.5.skf'));
const sheets = (...names) => names.flatMap((name) => [`${name}-0.json`, `${name}-0.png`]);

test.each([
  ['empty', 'c.json', skeleton(0), ''],
  ['an LFS pointer', 'c.json', skeleton(0), LFS_POINTER],
  ['cut off', 'c.json', skeleton(0), skeleton(0).subarray(0, 20)],
  ['zeroed', 'c.json', skeleton(0), new Uint8Array(99)],
  ['a cut-off zip', 'c.zip', zip, zip.subarray(0, 3000)],
])(
  'a source that is %s fails every build, and keeps its outputs until it is removed',
  async (_, name, whole, broken) => {
    for (const inputs of ['art', 'art/**/*.{json,zip}']) {
      const { run, write, remove } = project({ [`art/${name}`]: whole }, [{ ...sheetJob, inputs, fit: 16, fps: 1 }]);
      ok(await run());
      write({ [`art/${name}`]: broken });
      const failure = { removed: [], warnings: [], errors: [expect.stringContaining(name)] };
      for (const check of [false, true, false]) expect(await run({ check })).toMatchObject(failure);
      remove(`art/${name}`);
      expect(await run()).toMatchObject({ removed: sheets('baked/c'), errors: [] });
    }
  },
);

test.each(['art', 'art/**/*.json'])('a source behind a dead link in %s is not gone', async (inputs) => {
  const files = { 'shared/c.json': skeleton(0), 'shared/tile.png': tile };
  const { run, at, link } = project(files, [{ ...sheetJob, inputs }]);
  link('art/linked', 'shared');
  expect((await run()).written).toContain('baked/linked/c-0.png');
  fs.renameSync(at('shared'), at('away'));
  expect(await run()).toMatchObject({ removed: [], errors: [expect.stringContaining('a link')] });
});

test('a job with a missing input keeps its outputs, though another job has the same rigs', async () => {
  const other = { ...sheetJob, out: 'other' };
  const { run, configure } = project({}, [sheetJob, other]);
  ok(await run());
  configure({ ...sheetJob, inputs: 'atr' }, other);
  expect(await run()).toMatchObject({ removed: [], errors: [expect.stringContaining('atr')] });
});

test.each([
  ['another folder', { ...sheetJob, inputs: 'more', out: 'other' }],
  ['the same folder', { ...sheetJob, inputs: 'more' }],
])("a missing input holds back only its own job's removals, with that job writing into %s", async (_, job) => {
  const { run, remove, list } = project({ 'more/c.json': skeleton(0), 'more/tile.png': tile }, [sheetJob, job]);
  ok(await run());
  remove('more');
  remove('art/sub');
  expect(await run()).toMatchObject({ removed: B, errors: [expect.stringContaining('more')] });
  expect(list(job.out)).toEqual(expect.arrayContaining(sheets('c')));
});

test('a job that has left the config loses its outputs, though another job has a missing input', async () => {
  const { run, configure } = project({}, [sheetJob, { ...sheetJob, out: 'other' }]);
  ok(await run());
  configure({ ...sheetJob, inputs: 'atr' });
  expect((await run()).removed.sort()).toEqual([...A, ...B].map((file) => file.replace('baked', 'other')));
});

test('a job whose input is mistyped as its folder changes keeps its outputs', async () => {
  const { run, configure } = project();
  ok(await run());
  configure({ ...sheetJob, inputs: 'atr', out: 'other' });
  expect((await run()).removed).toEqual([]);
});

test('a baked rig that was edited stays with its images, though its source is gone', async () => {
  const { run, write, remove, list } = project({}, [ikJob]);
  ok(await run());
  write({ 'plain/sub/b_ske.json': skeleton(0, 8) });
  remove('art/sub');
  expect(await run()).toMatchObject({ removed: [], warnings: [expect.stringMatching(/b_ske.json.*edited/)] });
  expect(list('plain/sub')).toEqual(['b_ske.json', 'tile.png']);
});

test('a rig that is moved and broken at once keeps its outputs', async () => {
  const { run, write, remove } = project();
  ok(await run());
  remove('art/sub/b_ske.json');
  write({ 'art/b_ske.json': '{' });
  expect(await run()).toMatchObject({ removed: [], errors: [expect.anything()] });
});

test('nothing is removed that the build has just written through a link', async () => {
  const { run, link, configure, list } = project();
  ok(await run());
  link('alias', 'baked');
  configure({ ...sheetJob, out: 'alias' });
  expect([(await run()).removed, list('baked')]).toEqual([[], sheets('a', 'sub/b')]);
});

test('a source that takes the place of its own copy is not removed', async () => {
  const { run, at, list } = projectWith({ 'art/a.skf': zip, 'art/b.skf': zip }, [ikJob]);
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000);
  ok(await run());
  fs.renameSync(at('art/b.skf'), at('plain/b.skf'));
  expect([(await run()).removed, list('plain')]).toEqual([[], ['a.skf', 'b.skf']]);
});

test('a copy is removed though a checkout has changed its time', async () => {
  const { run, at, remove } = projectWith({ 'art/a.skf': zip, 'art/b.skf': zip }, [ikJob]);
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000);
  ok(await run());
  fs.utimesSync(at('plain/b.skf'), 5, 5);
  remove('art/b.skf');
  expect((await run()).removed).toEqual(['plain/b.skf']);
});

test('a shard removes nothing that another has just written, and the last one clears up', async () => {
  const files = Object.fromEntries([...'cdef'].map((name) => [`art/${name}_ske.json`, skeleton(0, 1)]));
  const { run, at, folder, configure, remove, list } = project(files);
  ok(await run());
  fs.renameSync(at('art'), at('rigs'));
  remove('rigs/f_ske.json');
  configure({ ...sheetJob, inputs: 'rigs' });
  const otherShard = () =>
    spawnSync(process.execPath, [cli, 'build', '--shard', '2/2', '--jobs', '1'], { cwd: folder });
  ok(await run({ shard: '1/2', onProgress: inMidBake(() => expect(otherShard().status).toBe(0)) }));
  expect(list('baked')).toEqual(sheets(...'acde', 'sub/b'));
  expect(await run({ check: true })).toMatchObject({ stale: [], errors: [] });
});

test('a shard leaves alone what another has yet to write', async () => {
  const files = Object.fromEntries([...'cdef'].map((name) => [`art/${name}_ske.json`, skeleton(0, 1)]));
  const { run, at, configure } = project(files);
  ok(await run());
  for (const name of 'cdef') fs.renameSync(at(`art/${name}_ske.json`), at(`art/${name}.json`));
  configure({ ...sheetJob, scale: 2 });
  for (const shard of ['1/2', '2/2']) expect(await run({ shard })).toMatchObject({ removed: [], errors: [] });
});

const framesJob = { ...sheetJob, command: 'frames' };

test('a stopped build forgets nothing that it still has to remove', async () => {
  const { run, write } = project({}, [framesJob]);
  ok(await run());
  write({ 'art/a_ske.json': skeleton(0, 1), 'art/sub/b_ske.json': skeleton(0, 5, 4) });
  const stop = new AbortController();
  await expect(run({ signal: stop.signal, onResult: () => stop.abort() })).rejects.toThrow();
  expect((await run()).removed).toEqual(['baked/a-go-0001.png']);
});

test('nor does one that dies while its files take their names', async () => {
  const { run, at, write, list } = project({}, [framesJob]);
  ok(await run());
  write({ 'art/a_ske.json': skeleton(5, 9, 2, 7) });
  const rename = fs.renameSync;
  let isDead = false;
  vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
    if (isDead) throw new Error('killed');
    rename(from, to);
    isDead = to === at('baked/a-go-0002.png');
    if (isDead) throw new Error('killed');
  });
  vi.spyOn(fs, 'rmSync').mockImplementation(() => undefined);
  await run();
  vi.restoreAllMocks();
  expect(list('baked')).toContain('a-go-0002.png');
  fs.rmSync(at('art/a_ske.json'));
  ok(await run());
  expect(list('baked').filter((name) => name.startsWith('a-'))).toEqual([]);
});

test('a file that cannot be removed is an error, and the next build removes it', async () => {
  const { run, at, remove } = project();
  ok(await run());
  const before = digest(at('baked'), listFiles);
  remove('art/sub');
  const rm = fs.rmSync;
  vi.spyOn(fs, 'rmSync').mockImplementation((file, options) => {
    if (file === at(B[0])) throw Object.assign(new Error('read-only'), { code: 'EROFS' });
    rm(file, options);
  });
  expect(await run()).toMatchObject({ removed: [B[1]], errors: [expect.stringContaining('cannot be removed')] });
  vi.restoreAllMocks();
  expect([(await run()).removed, digest(at('baked'), listFiles)]).toEqual([[B[0]], before.slice(0, 2)]);
});
