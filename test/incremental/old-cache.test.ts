import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { folderWith, listAll, listFiles, put, readJson } from '../support/files.js';
import { B, CONFIG, ikJob, project, sheetJob, skeleton, skeletonWithIk } from '../support/project.js';
import { ok } from '../support/rigs.js';

const sha = (content) => createHash('sha256').update(content).digest('base64url');

/** Leaves a built project as that release would have: no records, and a cache entry for each task. */
function asRelease(version, { at, folder, remove }, cacheDir) {
  const stamped = (file) => [file, { hash: sha(fs.readFileSync(at(file))) }];
  const project = version === '0.1.0' ? undefined : path.relative(cacheDir, at(CONFIG)).split(path.sep).join('/');
  fs.rmSync(cacheDir, { recursive: true });
  for (const out of ['baked', 'plain']) {
    for (const name of listAll(at(`${out}/.rigbake`))) {
      const { rigs, files } = readJson(folder, out, '.rigbake', name);
      const [{ file: rig, sources }] = rigs;
      const inputs = Object.keys(sources).map((file) => stamped(path.posix.join(path.posix.dirname(rig), file)));
      const outputs = Object.keys(files).map((file) => stamped(`${out}/${file}`));
      const text = JSON.stringify({ version, project, rig, out, inputs, lookups: [], outputs });
      put(cacheDir, {
        [`rigbake.config/${sha(name)}${project ? '.0123456789ab' : ''}.entry`]: `${sha(text)}\n${text}\n`,
      });
    }
    remove(`${out}/.rigbake`);
  }
}

describe.each([
  ['0.1.0', 'beside the config'],
  ['0.1.0', 'elsewhere'],
  ['0.2.0', 'beside the config'],
  ['0.2.0', 'elsewhere'],
])('the cache of %s, %s,', (version, place) => {
  async function builtByRelease() {
    // A rig without IK is copied with its line ends, which the old hashes counted.
    const withCrlf = `${Buffer.from(skeleton(0, 3, 4))}\r\n`;
    const old = project({ 'art/c.json': skeletonWithIk(0, 9), 'art/sub/b_ske.json': withCrlf }, [sheetJob, ikJob]);
    const cacheDir = place === 'elsewhere' ? folderWith() : old.at('.rigbake-cache');
    ok(await old.run({ cacheDir }));
    asRelease(version, old, cacheDir);
    return { ...old, cacheDir };
  }

  test('still tells which files to replace and to remove, and then goes', async () => {
    const { run, remove, write, cacheDir } = await builtByRelease();
    remove('art/sub');
    write({ 'art/c.json': skeleton(0, 30) });
    const { upToDate, removed, errors, warnings } = await run({ cacheDir });
    expect([upToDate, errors, warnings]).toEqual([[], [], []]);
    expect(removed.sort()).toEqual([...B, 'plain/sub/b_ske.json', 'plain/sub/tile.png']);
    expect(listFiles(cacheDir).filter((name) => name.endsWith('.entry'))).toEqual([]);
  });

  test('keeps the outputs of a damaged source until that is removed', async () => {
    const { run, remove, write, cacheDir } = await builtByRelease();
    write({ 'art/sub/b_ske.json': '' });
    expect(await run({ cacheDir })).toMatchObject({ removed: [], errors: [expect.stringContaining('b_ske.json')] });
    remove('art/sub');
    expect((await run({ cacheDir })).removed).toHaveLength(4);
  });
});

test("another project's old entries in a shared cache remove nothing", async () => {
  const cacheDir = folderWith();
  const game = project({}, [sheetJob, ikJob]);
  ok(await game.run({ cacheDir }));
  asRelease('0.2.0', game, cacheDir);
  const site = game.clone();
  site.remove('art/sub');
  site.configure(sheetJob);
  expect(await site.run({ cacheDir })).toMatchObject({ removed: [], errors: [] });
});
