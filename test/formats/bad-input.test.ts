import fs from 'node:fs';
import path from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { rigbake } from '../support/cli.js';
import { folderWith, listFiles, made } from '../support/files.js';
import { dragon, editSkf, showing, slide, tile } from '../support/rigs.js';

const skf = fs.readFileSync(made('skelform/bake-source.skf'));
const kfs = fs.readFileSync(made('keyframe-studio/v1-easing.kfs'));
const edited = (edit) => ({ 'a.skf': editSkf(skf, edit) });

function patched(bytes, patch) {
  const copy = Buffer.from(bytes);
  patch(copy);
  return copy;
}

/** 64 MB of zeros, with `size` as the size that the directory declares. */
const bomb = (size) =>
  patched(zipSync({ 'armature.json': new Uint8Array(2 ** 26) }, { level: 1 }), (zip) =>
    zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24),
  );
const level = (depth) => ({
  name: `a${depth}`,
  bone: [{ name: 'root' }],
  slot: [...'0123456789'].map((name) => ({ name, parent: 'root' })),
  skin: [{ slot: [...'0123456789'].map((name) => ({ name, display: [{ type: 'armature', name: `a${depth + 1}` }] })) }],
});

test.each([
  ['text', { 'a.txt': 'hello' }, /not a rig/],
  ['an empty file', { 'a.skf': '' }, /empty/],
  ['a cut zip', { 'a.skf': skf.subarray(0, 3000) }, /cut short/],
  [
    'a zip with a wrong byte',
    { 'a.skf': patched(zipSync(unzipSync(skf), { level: 0 }), (zip) => zip.write('1', zip.indexOf('70.0'))) },
    /checksum/,
  ],
  [
    'a missing atlas',
    edited((rig) => Object.assign(rig.atlases[0], { filename: 'lost.png' })),
    /"lost.png" is missing/,
  ],
  ['a cut image', dragon({}, { 'tile.png': tile.subarray(0, -30) }), /tile.png: the image is cut short/],
  ['no images', dragon(showing({ name: 'lost' })), /none of its images/],
  ['a parent cycle', edited((rig) => Object.assign(rig.bones[1], { parent_id: 4 })), /"body".*cycle/],
  [
    'a missing target',
    edited((rig) => Object.assign(rig.inverse_kinematics[0], { target_id: 14 })),
    /"arm0" refers to bone 14/,
  ],
  [
    'a word for a number',
    edited((rig) => Object.assign(rig.bones[2], { rot: 'left' })),
    /bones\[2\].rot should be a finite number/,
  ],
  ['cut JSON', { 'a_ske.json': '{"armature":[{"name":' }, /not valid JSON/],
  ['a slip after blank lines', { 'a_ske.json': '\r\n\r\n{"armature":[{\r\n,}]}' }, /line 4: /],
  ['a legacy code page', { 'a_ske.json': Buffer.from('{"armature":[{"name":"café"}]}', 'latin1') }, /code page/],
  ['a Git LFS pointer', { 'a.skf': 'version https://git-lfs.github.com/spec/v1\noid sha256:0' }, /git lfs pull/],
  ['an atlas alone', { 'a_tex.json': { SubTexture: [] } }, /atlas with no skeleton/],
  ['an editor project', { 'a.dbproj': skf }, /editor project/],
  ['a Spine project', { 'a.spine': 'x' }, /Spine editor project/],
  ['a .skel that is none', { 'a.skel': 'x' }, /not Spine binary data/],
  ['a Spriter file', { 'a.scml': '<spriter_data/>' }, /Spriter/],
  ['a newer version', dragon({}, {}, { version: '7.0' }), /"7.0" is newer/],
  ['an image outside its folder', dragon(showing({ name: '../../tile' })), /--image-root/],
  ['a zip that declares 4 GB', { 'a.skf': bomb(2 ** 32 - 2) }, /unzippedBytes limit/],
  ['a zip that understates its size', { 'a.skf': bomb(100) }, /more than its declared size/],
  ['a huge image', dragon({}, { 'tile.png': patched(tile, (image) => image.fill(1, 16, 24)) }), /imagePixels limit/],
  [
    'a key at frame 1e9',
    edited((rig) => Object.assign(rig.animations[0].keyframes[5], { frame: 1e9 })),
    /frames limit/,
  ],
  [
    'a bone scaled by 1e7',
    edited((rig) => Object.assign(rig.bones[1], { scale: { x: 1e7, y: 1e7 } })),
    /frameSide limit/,
  ],
  [
    'a scale that overflows',
    edited((rig) => rig.bones.map((bone) => Object.assign(bone, { scale: { x: 1e200, y: 1 } }))),
    /not finite/,
  ],
  ['2^32 - 1 nodes', { 'a.kfs': patched(kfs, (file) => file.fill(255, 16, 20)) }, /bones limit/],
  ['2^32 - 1 clips', { 'a.kfs': patched(kfs, (file) => file.fill(255, 24, 28)) }, /beyond its end/],
  ['NaN', { 'a.kfs': patched(kfs, (file) => file.writeFloatLE(Number.NaN, 96 + 96 + 24)) }, /NaN/],
  [
    'a clip that loops a billion times a second',
    dragon(
      {},
      {},
      {
        armature: [
          { ...level(0), animation: [slide('go', [0, 1, 2])] },
          { name: 'a1', animation: [{ duration: 1, scale: 1e-8, playTimes: 0, frame: [{ action: 'x' }] }] },
        ],
      },
    ),
    /limit of 200000 actions/,
  ],
  ['an armature in itself', dragon(showing({ type: 'armature', name: 'rig' })), /nest each other in a cycle/],
  ['nesting that multiplies', dragon({}, {}, { armature: [0, 1, 2, 3, 4, 5, 6, 7, 8].map(level) }), /bones limit/],
  [
    'an IK target in its own chain',
    dragon({ bone: [{ name: 'root' }, { name: 'b', parent: 'root' }], ik: [{ name: 'k', bone: 'root', target: 'b' }] }),
    /cycle/,
  ],
])('%s gets one clear error, within 96 MB of heap', async (_, files, message) => {
  const cwd = folderWith(files);
  const [input] = Object.keys(files);
  const { code, stderr } = await rigbake(['sheet', input, '-o', 'out', '--jobs', '1'], {
    cwd,
    nodeFlags: ['--max-old-space-size=96'],
  });
  const errors = stderr
    .trim()
    .split('\n')
    .filter((line) => !line.startsWith('warning'));
  expect(errors).toEqual([expect.stringMatching(message)]);
  expect(errors[0]).toMatch(/^error: (a\.|a_|rig_|tile).*\. .*\.$/);
  expect([code, listFiles(path.join(cwd, 'out'))]).toEqual([1, []]);
});

test('a limit can be changed', async () => {
  const files = dragon({ animation: [slide('go', [0, 1, 2])] });
  await expect(loadRig(files, { limit: { keys: 2 } })).rejects.toThrow('--limit keys=');
  expect((await loadRig(files, { limit: { keys: 6 } })).name).toBe('rig');
});

test('--image-root allows another folder', async () => {
  const folder = folderWith({
    'rig/a_ske.json': dragon(showing({ name: '../tile' }))['rig_ske.json'],
    'tile.png': tile,
  });
  expect((await (await loadRig(path.join(folder, 'rig'), { imageRoot: folder })).draw()).width).toBe(8);
});

test.skipIf(process.platform === 'win32')('a link does not lead out of the folder', async () => {
  const folder = folderWith({ 'rig/a_ske.json': dragon()['rig_ske.json'], 'secret.png': tile });
  fs.symlinkSync('../secret.png', path.join(folder, 'rig', 'tile.png'));
  await expect(loadRig(path.join(folder, 'rig'))).rejects.toThrow(/outside its own folder/);
});

test('two images that differ only in case are not guessed between', async () => {
  await expect(loadRig(dragon(showing({ name: 'TILE' }), { 'Tile.png': tile }))).rejects.toThrow(/differ only in case/);
});

test('--atlas and --art say so where they do not apply', async () => {
  const [atlas, art] = [made('dragonbones/atlas/atlas_tex_0.json'), made('bonanimous/scale.svg')];
  const flagsWarnedOf = async (rig) => (await loadRig(made(rig), { atlas, art })).warnings.join().match(/--\w+/g);
  expect(await flagsWarnedOf('skelform/ik.skf')).toEqual(['--atlas', '--art']);
  expect(await flagsWarnedOf('dragonbones/atlas')).toEqual(['--art']);
  expect(await flagsWarnedOf('bonanimous/scale.bone.json')).toEqual(['--atlas']);
});

test('an error in a rig held in memory names its main file, whichever comes first', async () => {
  await expect(loadRig({ 'tile.png': tile, ...dragon({ bone: 3 }) })).rejects.toThrow(/^rig_ske.json: /);
});
