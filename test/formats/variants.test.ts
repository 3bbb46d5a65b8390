import fs from 'node:fs';
import path from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { folderWith, made, readFiles } from '../support/files.js';
import { difference, encode, paint, same } from '../support/pictures.js';
import { dragon, showing, tile } from '../support/rigs.js';
import { madeSpine } from '../support/spine-rigs.js';

const only = (files, prefix) => Object.fromEntries(Object.entries(files).filter(([name]) => name.startsWith(prefix)));
const mapFiles = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([name, bytes]) => change(name, Buffer.from(bytes))));
const spineRig = (name) => ({
  ...madeSpine(name).art,
  [`${name}.json`]: Buffer.from(JSON.stringify(madeSpine(name).json)),
});
const RIGS = {
  'Spine 3.8': spineRig('atlas-38'),
  'Spine 4.2': spineRig('atlas-42'),
  SkelForm: unzipSync(fs.readFileSync(made('skelform/mesh.skf'))),
  DragonBones: readFiles(made('dragonbones/atlas')),
  'DragonBones 2.3': readFiles(made('../faults/global-2-3')),
  'DragonBones XML': readFiles(made('../faults/xml-2-3')),
  'Keyframe Studio': only(readFiles(made('keyframe-studio')), 'v2-transforms'),
  bonanimous: only(readFiles(made('bonanimous')), 'scale'),
};

async function picture(files) {
  const rig = await loadRig(folderWith(files));
  return rig.draw({ clip: (await rig.inspect()).armatures[0].clips[0]?.name, at: 0.3 });
}

const texts = (change) => (files) =>
  mapFiles(files, (name, bytes) => [name, /\.(json|svg|xml|atlas)$/.test(name) ? change(bytes.toString()) : bytes]);
const values = (change) =>
  texts((text) => (/^\s*[[{]/.test(text) ? JSON.stringify(JSON.parse(text), (_, value) => change(value)) : text));
/** Spine keys its maps by name, so there a further field would be a further part. Its parts that lie in lists have a `name`. */
const takesFields = (value, format) =>
  value?.constructor === Object && (!format.startsWith('Spine') || typeof value.name === 'string');

describe.each(Object.entries(RIGS))('%s', async (format, files) => {
  const clean = await picture(files);
  test.each([
    ['a byte-order mark', texts((text) => `\uFEFF${text}`)],
    ['UTF-16', texts((text) => Buffer.from(`\uFEFF${text}`, 'utf16le'))],
    ['big-endian UTF-16 without a mark', texts((text) => Buffer.from(text, 'utf16le').swap16())],
    ['CRLF', texts((text) => `\r\n${text.replace(/\r?\n/g, '\r\n')}\r\n`)],
    ['numbers as strings', values((value) => (typeof value === 'number' ? String(value) : value))],
    ['unknown fields', values((value) => (takesFields(value, format) ? { ...value, studioNote: [1, 'x'] } : value))],
    [
      'null for defaults',
      values((value) => (takesFields(value, format) ? { hidden: null, color: null, timing: null, ...value } : value)),
    ],
    ['upper-case names', (all) => mapFiles(all, (name, bytes) => [name.toUpperCase(), bytes])],
    ['an odd folder', (all) => mapFiles(all, (name, bytes) => [`-龙 [1] #2 %20/${name}`, bytes])],
    [
      'a zip from macOS',
      (all) => ({ 'rig.zip': zipSync({ top: all, __MACOSX: { top: mapFiles(all, (name) => [`._${name}`, tile]) } }) }),
    ],
  ])('%s changes nothing', async (_name, vary) => {
    expect(same(await picture(vary(files)), clean)).toBe(true);
  });
});

test('an image path may have backslashes, another case, and accents composed otherwise', async () => {
  const { 'tile.png': _, ...files } = dragon(showing({ name: 'Parts\\CAF\u00c9' }), { 'parts/cafe\u0301.png': tile });
  expect(same(await picture(files), await picture(dragon()))).toBe(true);
});

test.each([
  ['palette', (image) => image.png({ palette: true }), 0],
  ['grey', (image) => image.toColourspace('b-w').png(), 0],
  ['16-bit', (image) => image.toColourspace('rgb16').png(), 0],
  ['interlaced', (image) => image.png({ progressive: true }), 0],
  ['JPEG', (image) => image.jpeg({ quality: 100 }), 2],
  ['WebP', (image) => image.webp({ lossless: true }), 0],
])('an atlas may be %s', async (_, save, levels) => {
  const grey = paint(8, 8, (x) => [30 * x, 30 * x, 30 * x, 255]);
  expect(
    difference(await picture(dragon({}, { 'tile.png': await save(encode(grey)).toBuffer() })), grey).worst,
  ).toBeLessThanOrEqual(levels);
});

test('a path that exists is never read as a glob', async () => {
  const folder = folderWith({ 'a[1].skf': fs.readFileSync(made('skelform/ik.skf')), 'a1.skf': 'broken' });
  expect((await loadRig(path.join(folder, 'a[1].skf'))).name).toBe('a[1]');
});
