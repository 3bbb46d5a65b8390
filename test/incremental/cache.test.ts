import fs from 'node:fs';
import path from 'node:path';
import { expect, test, vi } from 'vitest';
import { build } from '../../src/index.js';
import { folderWith, listFiles } from '../support/files.js';
import { A, B, project, skeleton } from '../support/project.js';
import { ok } from '../support/rigs.js';

test('projects that share a cache folder keep their own entries and files', async () => {
  const cacheDir = folderWith();
  const [game, site] = [project(), project({ 'art/a_ske.json': skeleton(0, 7) })];
  ok(await game.run({ cacheDir }));
  site.remove('art/sub');
  fs.cpSync(game.at('baked/sub'), site.at('baked/sub'), { recursive: true });
  expect(await site.run({ cacheDir })).toMatchObject({ written: A, removed: [] });
  for (const { run } of [game, site]) expect((await run({ cacheDir, check: true })).stale).toEqual([]);
});

test.each([
  ['beside the config', () => undefined],
  ['elsewhere', () => folderWith()],
])('a project that moves stays up to date, with its cache %s', async (_, makeCacheDir) => {
  const cacheDir = makeCacheDir();
  const { run, folder } = project();
  ok(await run({ cacheDir }));
  const moved = path.join(folderWith(), 'moved');
  fs.renameSync(folder, moved);
  fs.rmSync(path.join(moved, 'art', 'sub'), { recursive: true });
  const { written, removed } = await build({ config: moved, cacheDir, jobs: 1 });
  expect([written, removed]).toEqual([[], B.map((file) => path.join(moved, file))]);
});

test('an entry goes with its record', async () => {
  const { run, at, write, remove } = project();
  ok(await run());
  write({ 'art/a_ske.json': skeleton(0, 7) });
  remove('art/sub');
  ok(await run());
  expect(listFiles(at('.rigbake-cache')).filter((name) => name.endsWith('.task'))).toHaveLength(1);
});

test('with a cache, an up-to-date build opens no image and no output', async () => {
  const { run, at } = project();
  vi.spyOn(Date, 'now').mockReturnValue(Date.now() + 60_000);
  ok(await run());
  const read = vi.spyOn(fs, 'readFileSync');
  expect((await run()).upToDate).toEqual([...A, ...B]);
  const opened = read.mock.calls.map(([file]) => file);
  vi.restoreAllMocks();
  expect(['art/tile.png', ...A].filter((name) => opened.includes(at(name)))).toEqual([]);
});

test('a cache that cannot be written is a warning', async () => {
  const { run, at } = project({ file: 'in the way' });
  expect(await run({ cacheDir: at('file') })).toMatchObject({
    written: [...A, ...B],
    errors: [],
    warnings: [expect.stringContaining('the cache cannot be written')],
  });
});
