import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../cli/program.js';
import { binaryRig } from '../support/binary.js';
import { rigbake, start } from '../support/cli.js';
import { folderWith, fox, listFiles, root } from '../support/files.js';
import { dragon } from '../support/rigs.js';

test('sheet ends with frames, pages, bytes and GPU memory', async () => {
  const { code, stdout } = await rigbake(['sheet', 'rig_ske.json', '-o', 'out'], { cwd: folderWith(dragon()) });
  expect([code, stdout]).toEqual([0, expect.stringMatching(/1 frame of 8x8, 1 page, \d+ B, 256 B of GPU memory\n$/)]);
});

test('--json prints only the report, and --quiet nothing', async () => {
  const cwd = folderWith(dragon());
  const { code, stdout } = await rigbake(['frames', '.', 'lost.skf', '-o', 'out', '--json'], { cwd });
  expect([code, JSON.parse(stdout)]).toMatchObject([
    1,
    {
      written: [path.join(cwd, 'out', 'rig-rest-0000.png')],
      upToDate: [],
      warnings: [],
      errors: [expect.stringContaining('lost.skf')],
    },
  ]);
  expect(await rigbake(['frames', '.', '-o', 'out', '--quiet'], { cwd })).toMatchObject({
    code: 0,
    stdout: '',
    stderr: '',
  });
});

test('a glob keeps sub-folders, and JSON beside binary counts once', async () => {
  const cwd = folderWith({
    'art/a/b/fox.skf': fs.readFileSync(fox),
    'art/rig_ske.dbbin': binaryRig(),
    'art/notes.json': { a: 1 },
    ...Object.fromEntries(Object.entries(dragon()).map(([name, bytes]) => [`art/${name}`, bytes])),
  });
  expect((await rigbake(['sheet', 'art/**/*', '-o', 'out', '--fit', '32'], { cwd })).code).toBe(0);
  expect(listFiles(path.join(cwd, 'out'))).toEqual(['a/b/fox-0.json', 'a/b/fox-0.png', 'rig-0.json', 'rig-0.png']);
});

test("--armature '*' bakes each armature", async () => {
  const [armature] = JSON.parse(Buffer.from(dragon()['rig_ske.json'])).armature;
  const cwd = folderWith(
    dragon({}, {}, { armature: [{ name: 'empty' }, { ...armature, name: 'a' }, { ...armature, name: 'b' }] }),
  );
  expect((await rigbake(['frames', '.', '-o', 'one'], { cwd })).stdout).toContain('armature "a"');
  expect((await rigbake(['frames', '.', '-o', 'all', '--armature', '*'], { cwd })).stderr).toContain(
    '"empty" draws nothing',
  );
  expect(listFiles(path.join(cwd, 'all'))).toEqual(['rig-a-rest-0000.png', 'rig-b-rest-0000.png']);
});

test.each([
  [['--clip', 'run'], 1, /no clip "run".*"idle", "walk", "jump"/],
  [['--skin', 'gold'], 1, /no skin "gold".*"Forest", "Arctic"/],
  [['--scale', '0'], 2, /--scale cannot be "0"/],
  [['--scale', '2', '--fit', '9x9'], 2, /--scale or --fit/],
  [['--background', 'blurple'], 2, /no colour/],
  [['--name', '../{rig}'], 2, /template/],
  [['--shard', '0/2'], 2, /from 1/],
  [['--scael', '1'], 2, /--scale/],
])('sheet %j exits with %d', async (flags, code, message) => {
  expect(await rigbake(['sheet', fox, '-o', 'out', ...flags], { cwd: folderWith() })).toMatchObject({
    code,
    stdout: '',
    stderr: expect.stringMatching(message),
  });
});

test('inspect and pose print JSON', async () => {
  const [armature] = JSON.parse((await rigbake(['inspect', fox, '--json'])).stdout).rigs[0].armatures;
  expect(armature).toMatchObject({
    skins: ['Forest', 'Arctic'],
    features: ['ik', 'mesh'],
    clips: [{ name: 'idle', fps: 24, duration: 37 / 24 }, {}, {}],
  });
  const { samples } = JSON.parse((await rigbake(['pose', fox, '--clip', 'idle', '--at', '0'])).stdout);
  expect(samples[0].bones.hips).toEqual([0, -73]);
});

test.each(createProgram({}).commands.map((command) => command.name()))('%s --help has an example', async (name) => {
  expect(await rigbake([name, '--help'])).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(new RegExp(`Examples?:\n  rigbake ${name}`)),
  });
});

test('the generated docs and schemas are up to date', async () => {
  expect(await start(process.execPath, [path.join(root, 'scripts', 'generate.mjs'), '--check']).done).toMatchObject({
    code: 0,
    stderr: '',
  });
});
