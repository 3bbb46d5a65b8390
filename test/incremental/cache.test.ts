import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { build } from '../../src/index.js';
import { folderWith, listFiles, readText } from '../support/files.js';
import { A, B, ikJob, project, sheetJob, skeleton, skeletonWithIk } from '../support/project.js';
import { ok } from '../support/rigs.js';

/** Writes a cache's entries again as rigbake 0.1.0 did, and takes the marks from the times of their outputs. */
function asFirstRelease(cacheDir, base) {
  for (const name of listFiles(cacheDir).filter((file) => file.endsWith('.entry'))) {
    const file = path.join(cacheDir, name);
    const { rig, out, inputs, lookups, outputs } = JSON.parse(readText(file).split('\n')[1]);
    for (const [output, stamp] of outputs) {
      fs.utimesSync(path.join(base, output), 5, 5);
      const { size, mtimeMs, ctimeMs, ino } = fs.statSync(path.join(base, output));
      stamp.status = [size, mtimeMs, ctimeMs, ino].join();
    }
    const text = JSON.stringify({ version: '0.1.0', rig, out, inputs, lookups, outputs });
    const checksum = createHash('sha256').update(text).digest('base64url');
    fs.rmSync(file);
    fs.writeFileSync(file.replace(/\.\w+\.entry$/, '.entry'), `${checksum}\n${text}\n`);
  }
}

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

test.each([
  ['beside the config', ({ at }) => at('.rigbake-cache')],
  ['elsewhere', () => folderWith()],
])("the first release's cache, %s, is baked again and still tells whose the files are", async (_, cacheDirOf) => {
  const old = project({ 'art/c.json': skeletonWithIk(0, 9) }, [sheetJob, ikJob]);
  const cacheDir = cacheDirOf(old);
  ok(await old.run({ cacheDir }));
  asFirstRelease(cacheDir, old.folder);
  old.remove('art/sub');
  old.write({ 'art/c.json': skeletonWithIk(0, 30) });
  const { upToDate, removed, errors, warnings } = await old.run({ cacheDir });
  expect([upToDate, errors, warnings]).toEqual([[], [], []]);
  expect(removed.sort()).toEqual([...B, 'plain/sub/b_ske.json', 'plain/sub/tile.png']);
  expect(listFiles(cacheDir).filter((name) => name.endsWith('.entry'))).toHaveLength(4);
});

test('a cache that cannot be written is a warning', async () => {
  const { run, at } = project({ file: 'in the way' });
  expect(await run({ cacheDir: at('file') })).toMatchObject({
    written: [...A, ...B],
    errors: [],
    warnings: [expect.stringContaining('the cache cannot be written')],
  });
});
