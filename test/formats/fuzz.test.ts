import fs from 'node:fs';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { loadRig, RigbakeError } from '../../src/index.js';
import { binaryRig } from '../support/binary.js';
import { made, readFiles } from '../support/files.js';
import { tile } from '../support/rigs.js';

/** FUZZ_RUNS and FUZZ_SEED make for a longer, different search. */
const settings = {
  numRuns: Number(process.env.FUZZ_RUNS ?? 40),
  seed: Number(process.env.FUZZ_SEED ?? 1),
  endOnFailure: true,
};
const read = (file) => ({ [file.split('/').pop()]: fs.readFileSync(made(file)) });
const unzipped = (name) => unzipSync(fs.readFileSync(made(`skelform/${name}.skf`)));

const RIGS = {
  'SkelForm zip': read('skelform/bake-source.skf'),
  ...Object.fromEntries(
    ['ik', 'mesh', 'physics', 'layout-0.3', 'visuals'].map((name) => [`SkelForm ${name}`, unzipped(name)]),
  ),
  ...Object.fromEntries(
    ['atlas', 'skins', 'ik', 'generic', 'surface'].map((name) => [
      `DragonBones ${name}`,
      readFiles(made(`dragonbones/${name}`)),
    ]),
  ),
  ...Object.fromEntries(
    ['global-2-3', 'xml-2-3'].map((name) => {
      const { 'expected.json': _, ...files } = readFiles(made(`../faults/${name}`));
      return [`DragonBones ${name}`, files];
    }),
  ),
  'DragonBones binary': { 'a.dbbin': binaryRig(), 'tile.png': tile },
  'Keyframe Studio 1': read('keyframe-studio/v1-sprite-tracks.kfs'),
  'Keyframe Studio 2': { 'a.json': fs.readFileSync(made('keyframe-studio/v2-atlas.kfs')) },
  bonanimous: {
    ...read('bonanimous/scale.bone.json'),
    ...read('bonanimous/scale.anim.json'),
    ...read('bonanimous/scale.svg'),
  },
};

const ODD_VALUES = [
  null,
  undefined,
  -1,
  0,
  0.5,
  3,
  -7,
  1e9,
  -1e9,
  1e308,
  '',
  'x',
  '__proto__',
  true,
  [],
  [null],
  [[]],
  {},
  [-1, 1e9],
];
const mutation = fc.record({
  file: fc.nat(),
  kind: fc.constantFrom('cut', 'byte', 'value', 'value', 'value', 'value'),
  where: fc.noBias(fc.nat()),
  odd: fc.constantFrom(...ODD_VALUES),
  byte: fc.nat(255),
});

function withOddValue(bytes, { where, odd }) {
  const places = [];
  let document: unknown;
  try {
    document = JSON.parse(bytes, function (key, value) {
      places.push([this, key]);
      return value;
    });
  } catch {
    return undefined;
  }
  const [owner, key] = places[where % places.length];
  owner[key] = odd;
  return Buffer.from(JSON.stringify(document));
}

/** Replaces the value of one attribute of XML, or one field of a text atlas. */
function withOddText(bytes, { where, odd }) {
  const text = bytes.toString('latin1');
  const values = [...text.matchAll(/(?<==")[^"]*|(?<=[:,] ?)[\w.-]+/g)];
  if (values.length === 0) return undefined;
  const { 0: value, index } = values[where % values.length];
  return Buffer.from(`${text.slice(0, index)}${odd}${text.slice(index + value.length)}`, 'latin1');
}

function mutate(files, change) {
  const names = Object.keys(files).filter((name) => change.kind !== 'value' || !/\.(png|md)$/.test(name));
  const name = names[change.file % names.length];
  const bytes = Buffer.from(files[name]);
  const at = change.where % (bytes.length + 1);
  const changed =
    change.kind === 'cut'
      ? bytes.subarray(0, at)
      : change.kind === 'value' &&
        (withOddValue(bytes, change) ?? (/\.(xml|atlas)$/.test(name) && withOddText(bytes, change)));
  return { ...files, [name]: changed || bytes.fill(change.byte, at, Math.min(bytes.length, at + 1)) };
}

/** Undefined if all went well. */
async function failureOf(files) {
  try {
    const rig = await loadRig(files, { limit: { frameSide: 4096, frames: 2000 } });
    for (const { name: clip } of (await rig.inspect()).armatures[0].clips.slice(0, 2))
      await rig.draw({ clip, at: 0.3, scale: 0.3 });
  } catch (error) {
    return error;
  }
}

test.each(Object.entries(RIGS))(
  'a damaged %s rig draws, or fails with an error of our own',
  { timeout: 3_600_000 },
  async (_, files) => {
    expect(await failureOf(files)).toBeUndefined();
    const property = fc.asyncProperty(fc.array(mutation, { minLength: 1, maxLength: 3 }), async (changes) => {
      const error = await failureOf(changes.reduce(mutate, files));
      if (error && !(error instanceof RigbakeError && error.cause === undefined)) throw error.cause ?? error;
    });
    await fc.assert(property, settings);
  },
);
