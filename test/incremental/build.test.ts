import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { rigbake } from '../support/cli.js';
import { bundledFfmpeg } from '../support/ffmpeg.js';
import { digest, listFiles, made, put, readJson, root } from '../support/files.js';
import { png } from '../support/pictures.js';
import { A, B, project, sheetJob, skeleton } from '../support/project.js';

test('runs every kind of job, then has nothing to do', async () => {
  const jobs = [
    sheetJob,
    { ...sheetJob, command: 'frames', inputs: 'art/*.json', at: 0 },
    { ...sheetJob, command: 'video', inputs: ['art/sub'], ffmpeg: bundledFfmpeg },
    { command: 'bake-ik', inputs: ['legs.skf'], out: 'plain', tolerance: 1 },
  ];
  const { run } = project({ 'legs.skf': fs.readFileSync(made('skelform/bake-source.skf')) }, jobs);
  const all = [...A, ...B, 'baked/a-go-0000.png', 'baked/b-go.mp4', 'plain/legs.skf'];
  expect(await run()).toMatchObject({ written: all, errors: [] });
  expect(await run()).toMatchObject({ written: [], upToDate: all });
  expect((await run({ force: true })).written).toEqual(all);
});

test('rebuilds by content, and only what changed', async () => {
  const { folder, run, at } = project();
  await run();
  const after = async (change) => {
    await change();
    return (await run()).written;
  };
  expect(await after(() => fs.utimesSync(at('art/a_ske.json'), 5, 5))).toEqual([]);
  expect(await after(() => put(folder, { 'art/a_ske.json': skeleton(0, 2, 1) }))).toEqual(A);
  expect(await after(async () => put(folder, { 'art/sub/tile.png': await png(4, 4, () => [1, 2, 3, 255]) }))).toEqual(
    B,
  );
  expect(
    await after(() =>
      put(folder, { 'art/a_tex.json': { imagePath: 'tile.png', SubTexture: [{ name: 'tile', width: 2, height: 2 }] } }),
    ),
  ).toEqual(A);
  expect(await after(() => fs.rmSync(at(B[1])))).toEqual(B);
  expect(await after(() => put(folder, { [A[0]]: 'edited' }))).toEqual(A);
  expect(await after(() => put(folder, { 'rigbake.config.json': { jobs: [{ ...sheetJob, scale: 2 }] } }))).toEqual([
    ...A,
    ...B,
  ]);
  const cutCache = () => {
    for (const name of listFiles(at('.rigbake-cache'))) fs.truncateSync(path.join(at('.rigbake-cache'), name), 90);
  };
  expect(await after(cutCache)).toEqual([]);
  expect(await after(() => fs.rmSync(at('baked/.rigbake'), { recursive: true }))).toEqual([...A, ...B]);
});

test('removes what no job makes any more, but no file of anyone else', async () => {
  const { folder, run, at } = project({ 'baked/mine.png': 'mine' });
  await run();
  put(folder, { [A[0]]: 'edited', 'rigbake.config.json': { jobs: [{ ...sheetJob, name: 'x{rig}' }] } });
  fs.rmSync(at('art/sub'), { recursive: true });
  expect((await run()).removed.sort()).toEqual([A[1], ...B]);
  expect(listFiles(at('baked'))).toEqual(['a-0.json', 'mine.png', 'xa-0.json', 'xa-0.png']);
});

test('--check reports what is stale, and writes nothing', async () => {
  const { folder, run, at } = project();
  expect((await rigbake(['build', '--check'], { cwd: folder })).code).toBe(1);
  expect(fs.existsSync(at('baked'))).toBe(false);
  await run();
  expect((await rigbake(['build', '--check'], { cwd: folder })).code).toBe(0);
  fs.rmSync(at('art/a_ske.json'));
  expect([(await run({ check: true })).stale, fs.existsSync(at(A[0]))]).toEqual([A, true]);
});

test('a bad rig does not stop the rest, and keeps its earlier output', async () => {
  const { folder, run, at } = project();
  await run();
  put(folder, { 'art/a_ske.json': '{', 'rigbake.config.json': { jobs: [{ ...sheetJob, name: 'x{rig}' }] } });
  expect(await rigbake(['build'], { cwd: folder })).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('1 baked, 1 failed'),
  });
  expect(listFiles(at('baked'))).toEqual(['a-0.json', 'a-0.png', 'sub/xb-0.json', 'sub/xb-0.png']);
});

test('a mistyped key suggests the right one, and the schema agrees', async () => {
  const validate = new Ajv({ strict: false }).compile(readJson(root, 'schema', 'config.schema.json'));
  const [good, bad] = [{ maxSize: 512, noPhysics: true, clip: 'go', fit: '64x64' }, { maxSise: 512 }].map((keys) => [
    { ...sheetJob, ...keys },
  ]);
  expect([validate({ jobs: good }), validate({ jobs: bad })]).toEqual([true, false]);
  expect((await project({}, good).run()).errors).toEqual([]);
  expect(await rigbake(['build'], { cwd: project({}, bad).folder })).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/rigbake.config.json: job 1: .*"maxSise".*"maxSize"/),
  });
});

test('init writes a config that builds, and never overwrites one', async () => {
  const { folder, at } = project();
  expect((await rigbake(['init'], { cwd: folder })).code).toBe(1);
  fs.rmSync(at('rigbake.config.json'));
  for (const command of ['init', 'build']) expect((await rigbake([command], { cwd: folder })).code).toBe(0);
  expect(listFiles(at('baked')).map((name) => `baked/${name}`)).toEqual([...A, ...B]);
});

test('shards that run at once give the same bytes as one run', async () => {
  const more = Object.fromEntries(
    [1, 2, 3, 4, 5, 6, 7].map((index) => [`art/r${index}_ske.json`, skeleton(0, index, 9)]),
  );
  const [whole, shared] = [project(more), project(more)];
  await whole.run();
  const runs = await Promise.all(
    [1, 2, 3].map((index) => rigbake(['build', '--shard', `${index}/3`, '--json'], { cwd: shared.folder })),
  );
  expect(runs.map(({ stdout }) => JSON.parse(stdout).written.length)).toEqual([6, 6, 6]);
  expect(digest(shared.at('baked'))).toEqual(digest(whole.at('baked')));
  expect((await shared.run()).written).toEqual([]);
});

test('a summary counts each rig of a job that cannot run, and the files that a check would remove', async () => {
  const { folder, run, configure, remove } = project();
  await run();
  remove('art/sub');
  expect((await rigbake(['build', '--check'], { cwd: folder })).stdout).toContain(
    '1 up to date, 2 old files to remove',
  );
  put(folder, { 'art/c_ske.json': skeleton(0, 1) });
  configure({ ...sheetJob, command: 'video', ffmpeg: './none' });
  const { stdout, stderr } = await rigbake(['build'], { cwd: folder });
  expect([stdout, stderr.match(/^error/gm).length]).toEqual([expect.stringMatching(/^2 failed/), 1]);
});
