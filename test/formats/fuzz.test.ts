import fs from 'node:fs';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { loadRig, RigbakeError } from '../../src/index.js';
import { binaryRig } from '../support/binary.js';
import { made, readFiles } from '../support/files.js';
import { tile } from '../support/rigs.js';
import { spineBinary } from '../support/spine-binary.js';
import { artPng, leg, madeSpine } from '../support/spine-rigs.js';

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
  ...Object.fromEntries(
    ['atlas-38', 'atlas-42', 'meshes-43', 'clipping-42', 'paths-42', 'physics-43', 'sliders-43', 'slots-43'].map(
      (name) => {
        const { json, art } = madeSpine(name);
        return [`Spine ${name}`, { ...art, [`${name}.json`]: Buffer.from(JSON.stringify(json)) }];
      },
    ),
  ),
  ...Object.fromEntries(
    ['3.5.51', '3.8.99', '4.1.24', '4.3.02'].map((version) => [
      `Spine ${version} binary`,
      { 'a.skel': spineBinary(leg(version)), 'art.png': artPng },
    ]),
  ),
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
const ODD_NUMBERS = [0, -1, 1, 2, 0.5, 1e-9, 255, 1e5, 1e9, -1e9, 1e308];
const mutation = fc.record({
  file: fc.nat(),
  kind: fc.constantFrom('cut', 'byte', 'value', 'value', 'like', 'like', 'like'),
  where: fc.noBias(fc.nat()),
  odd: fc.constantFrom(...ODD_VALUES),
  byte: fc.nat(255),
});

/** An odd number for a number, and another of the document's strings for a string. These get past the type checks. */
function likeValue(value, places, byte) {
  const pool =
    typeof value === 'number'
      ? ODD_NUMBERS
      : places.map(([owner, key]) => owner[key]).filter((other) => typeof other === typeof value);
  return pool[(byte * 7919) % pool.length];
}

function withOddValue(bytes, { kind, where, odd, byte }) {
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
  const leaves = places.filter(([owner, key]) => typeof owner[key] !== 'object');
  const choices = kind === 'like' && leaves.length > 0 ? leaves : places;
  const [owner, key] = choices[where % choices.length];
  owner[key] = kind === 'like' && choices === leaves ? likeValue(owner[key], leaves, byte) : odd;
  return Buffer.from(JSON.stringify(document));
}

/** Replaces the value of one attribute of XML, or one field of a text atlas. */
function withOddText(bytes, { kind, where, odd, byte }) {
  const text = bytes.toString('latin1');
  const values = [...text.matchAll(/(?<==")[^"]*|(?<=[:,] ?)[\w.-]+/g)];
  if (values.length === 0) return undefined;
  const { 0: value, index } = values[where % values.length];
  return Buffer.from(
    `${text.slice(0, index)}${kind === 'like' ? ODD_NUMBERS[byte % ODD_NUMBERS.length] : odd}${text.slice(index + value.length)}`,
    'latin1',
  );
}

function mutate(files, change) {
  const isEdit = change.kind === 'value' || change.kind === 'like';
  const names = Object.keys(files).filter((name) => !isEdit || !/\.(png|webp|md)$/.test(name));
  const name = names[change.file % names.length];
  const bytes = Buffer.from(files[name]);
  const at = change.where % (bytes.length + 1);
  if (change.kind === 'cut') return { ...files, [name]: bytes.subarray(0, at) };
  const edited = isEdit && (/\.(xml|atlas)$/.test(name) ? withOddText : withOddValue)(bytes, change);
  return { ...files, [name]: edited || bytes.fill(change.byte, at, Math.min(bytes.length, at + 1)) };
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
