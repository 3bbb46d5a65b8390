import fs from 'node:fs';
import { unzipSync } from 'fflate';
import sharp from 'sharp';
import { expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { readImage } from '../../src/support/image.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { made, readFiles, readJson } from '../support/files.js';
import { decode, difference, encode, paint } from '../support/pictures.js';
import { dragon } from '../support/rigs.js';

const picture = paint(16, 8, (x, y) => [200 - 4 * x, 60 + 8 * y, 40, 255]);

test.each(['jpeg', 'webp', 'png'])("a %s's Exif turn and colour profile are ignored", async (format) => {
  const saved = await encode(picture).withMetadata({ orientation: 6 }).withIccProfile('p3')[format]().toBuffer();
  const stored = await sharp(saved, { ignoreIcc: true }).ensureAlpha().raw().toBuffer();
  const drawn = await (await loadRig(dragon({}, { 'tile.png': saved }))).draw();
  expect(difference(drawn, { ...picture, data: stored }).worst).toBeLessThanOrEqual(2);
  // Whichever decoder draws it finds nothing to act on.
  const { orientation, icc } = await sharp(readImage(saved, 'tile', DEFAULT_LIMITS).bytes).metadata();
  expect([orientation, icc]).toEqual([undefined, undefined]);
});

async function resized(bytes, factor) {
  const { width, height } = await decode(bytes);
  return sharp(bytes)
    .resize(factor * width, factor * height, { kernel: factor > 1 ? 'nearest' : 'linear' })
    .png()
    .toBuffer();
}

const withPage = (files, page) => async (factor) => ({ ...files, [page]: await resized(files[page], factor) });

async function studioRig(factor) {
  const rig = readJson(made('keyframe-studio/v2-atlas.kfs'));
  for (const image of rig.images)
    image.data = (await resized(Buffer.from(image.data, 'base64'), factor)).toString('base64');
  return Buffer.from(JSON.stringify(rig));
}

test.each([
  ['DragonBones', withPage(readFiles(made('dragonbones/atlas')), 'atlas_tex_0.png')],
  ['SkelForm', withPage(unzipSync(fs.readFileSync(made('skelform/mesh.skf'))), 'atlas0.png')],
  ['Keyframe Studio', studioRig],
])('a resized page of a %s rig is scaled to fit, with a warning', async (_, filesAt) => {
  const view = { viewport: [-300, -300, 600, 600], scale: 0.25 };
  const whole = await loadRig(await filesAt(1));
  expect(whole.warnings).toEqual([]);
  // A doubled page holds all that the whole one does; a halved one is blurred along every edge.
  for (const [factor, levels] of [
    [2, 3],
    [0.5, 16],
  ]) {
    const rig = await loadRig(await filesAt(factor));
    expect(rig.warnings.join()).toMatch(/is \d+x\d+, but its data declares \d+x\d+; it is scaled to fit/);
    expect(difference(await rig.draw(view), await whole.draw(view)).mean).toBeLessThan(levels);
  }
});

test('a declared size counts towards the limit', async () => {
  const files = readFiles(made('dragonbones/atlas'));
  const huge = { ...JSON.parse(files['atlas_tex_0.json']), width: 1e6, height: 1e6 };
  await expect(loadRig({ ...files, 'atlas_tex_0.json': Buffer.from(JSON.stringify(huge)) })).rejects.toThrow(
    /imagePixels/,
  );
});
