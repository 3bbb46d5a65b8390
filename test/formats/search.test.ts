import fs from 'node:fs';
import path from 'node:path';
import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { findRigs } from '../../src/batch/find-rigs.js';
import { loadRigFile } from '../../src/formats/load.js';
import { probeFile } from '../../src/formats/probe.js';
import { loadRig } from '../../src/index.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { binaryRig } from '../support/binary.js';
import { folderWith, made, put } from '../support/files.js';
import { dragon, tile } from '../support/rigs.js';

const json = dragon()['rig_ske.json'];
const binary = binaryRig();
const studio = fs.readFileSync(made('keyframe-studio/v2-transforms.json'));

async function found(files) {
  const { rigs, errors } = await findRigs([folderWith(files)], DEFAULT_LIMITS);
  expect(errors).toEqual([]);
  return rigs.map(({ file }) => path.basename(file));
}

test.each([
  ['a_ske.json', 'a_ske.dbbin', 'a'],
  ['a_ske.json', 'A_SKE.bytes', 'A'],
  ['a_ske.json.txt', 'a_ske.dbbin.bytes', 'a_ske.dbbin'],
])('%s and %s are one rig, in a folder and in a zip', async (text, other, name) => {
  const files = { [text]: json, [other]: binary };
  expect(await found(files)).toEqual([text]);
  expect((await (await loadRig(zipSync({ ...files, 'tile.png': tile }))).inspect()).format).toBe('DragonBones 5.5');
  const named = await loadRig(path.join(folderWith({ ...files, 'tile.png': tile }), other));
  expect([named.name, (await named.inspect()).format]).toEqual([name, 'DragonBones 5.5 binary']);
});

test('rigs of two formats are no twins, whatever their names', async () => {
  expect(await found({ 'a.bytes': binary, 'a.json': studio })).toEqual(['a.bytes', 'a.json']);
});

test('a search passes over backups, and a backup that is named loads', async () => {
  const backups = ['a.json~', 'a.json.bak', 'a.json.ORIG', 'a.json.~2~', '#a.json#', 'a_BACKUP_412.json'];
  const files = Object.fromEntries([...backups, 'a.json', 'old.json', 'a_base_2.json'].map((name) => [name, studio]));
  expect(await found(files)).toEqual(['a.json', 'a_base_2.json', 'old.json']);
  expect((await loadRig(path.join(folderWith(files), 'a.json.bak'))).name).toBe('a.json');
});

test('an atlas that several rigs may share asks for one of them', async () => {
  const folder = folderWith({ 'a.json': json, 'b.bytes': binary, 'texture.json': { SubTexture: [] } });
  await expect(loadRig(path.join(folder, 'texture.json'))).rejects.toThrow(/any of the rigs "a.json", "b.bytes"/);
});

test.each([
  ['a.data', json, 'rig'],
  ['a.skf', '', 'rig'],
  ['a.json', '{"name":"a"}', 'other'],
  ['a.zip', zipSync({ 'a.txt': tile }), 'other'],
  ['a.json', '', 'broken'],
  ['a.json', '{"version":"5.5","arma', 'broken'],
  ['a.json', 'version https://git-lfs.github.com/spec/v1\n', 'broken'],
  ['a.zip', zipSync(dragon()).subarray(0, 200), 'broken'],
])('a probe tells a broken file from one that is no rig: %s, case %#', async (name, content, kind) => {
  expect((await probeFile(path.join(folderWith({ [name]: content }), name), DEFAULT_LIMITS)).kind).toBe(kind);
});

test("the access log tells a rig's files from those only looked at, and keeps the listing that the lookups saw", async () => {
  const own = { 'a.json': json, 'texture.json': { SubTexture: [{ name: 'tile' }] }, 'texture.png': tile };
  const folder = folderWith({ ...own, 'a_tex.json': { SubTexture: [] } });
  const { accessLog } = await loadRigFile({ file: path.join(folder, 'a.json'), name: 'a' }, { limits: DEFAULT_LIMITS });
  put(folder, { 'late.png': tile });
  expect([...accessLog.peeked]).toEqual([path.join(folder, 'a_tex.json')]);
  expect(accessLog.listings.get(folder)).toEqual(['a.json', 'a_tex.json', 'texture.json', 'texture.png']);
});
