import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { decodeBinary } from '../../src/formats/spine/binary/decode.js';
import { ByteStream } from '../../src/formats/spine/binary/stream.js';
import { parseVersion } from '../../src/formats/spine/version.js';
import { loadRig, RigbakeError } from '../../src/index.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { made } from '../support/files.js';
import { spineBinary } from '../support/spine-binary.js';
import { artPng, leg, madeSpine, skeleton, VERSIONS } from '../support/spine-rigs.js';

const FIXTURES = fs
  .readdirSync(made('spine'), { recursive: true })
  .flatMap((file) => /([\w-]+)\.json$/.exec(file)?.[1] ?? []);

const decode = (bytes, version) => decodeBinary(bytes, parseVersion(version), version, DEFAULT_LIMITS);
const load = (bytes, options = {}) => loadRig({ 'a.skel': bytes, 'art.png': artPng }, options);

/** Expects every value of `source` in `decoded`, which also spells out the defaults. */
function expectAllOf(source, decoded, path = '') {
  if (typeof source === 'number')
    expect(Math.abs(decoded - source), path).toBeLessThan(/alpha/.test(path) ? 3e-3 : 1e-4);
  else if (typeof source === 'string')
    expect(decoded?.toLowerCase().slice(0, source.length), path).toBe(source.toLowerCase());
  else if (typeof source !== 'object' || source === null) expect(decoded, path).toBe(source);
  else {
    if (Array.isArray(source)) expect(decoded?.length ?? 0, path).toBe(source.length);
    for (const [key, value] of Object.entries(source))
      if (!/^(hash|hull|edges)$/.test(key)) expectAllOf(value, decoded?.[key], `${path}.${key}`);
  }
}

test('the primitives are read as the format stores them', () => {
  const stream = new ByteStream(Buffer.from('059002feffffff0f0304000103c3a9bfc00000', 'hex'), DEFAULT_LIMITS);
  const read = ['varint', 'varint', 'varint', 'zigzag', 'zigzag', 'string', 'string', 'string', 'float'];
  expect(read.map((type) => stream[type]())).toEqual([5, 272, -2, -2, 2, undefined, '', 'é', -1.5]);
});

describe.each([
  ...FIXTURES.map((name) => [name, madeSpine(name)]),
  ...VERSIONS.map((version) => [`a leg of ${version}`, { json: leg(version), art: { 'art.png': artPng } }]),
])('%s', (_, { json, art }) => {
  test('decodes to its JSON', () => {
    expectAllOf({ ...json, skeleton: { spine: json.skeleton.spine } }, decode(spineBinary(json), json.skeleton.spine));
  });

  test("plays like its JSON, without the editor's data", async () => {
    const forms = [
      { 'a.json': Buffer.from(JSON.stringify(json)) },
      { 'a.skel': spineBinary(json, { editorData: false }) },
    ];
    const rigs = await Promise.all(forms.map((form) => loadRig({ ...art, ...form })));
    for (const clip of Object.keys(json.animations)) {
      const [expected, actual] = rigs.map((rig) =>
        rig.pose({ clip, at: [0.21, 0.73] }).samples.flatMap(({ draws }) => draws.flatMap(({ points }) => points)),
      );
      expect(actual, clip).toEqual(expected.map((value) => expect.closeTo(value, 1)));
    }
  });
});

test.each(VERSIONS)('a binary of %s that is cut off anywhere, or goes on too long, is refused', (version) => {
  const bytes = spineBinary(leg(version));
  for (let length = 0; length < bytes.length; length++)
    expect(() => decode(bytes.subarray(0, length), version)).toThrow(RigbakeError);
  expect(() => decode(Buffer.concat([bytes, Buffer.of(0)]), version)).toThrow('left over');
});

test('a count is not believed before its bytes are there', async () => {
  const bytes = spineBinary(skeleton());
  const boneCount = bytes.indexOf('root') - 2;
  const lying = Buffer.concat([
    bytes.subarray(0, boneCount),
    Buffer.from('ffffffff07', 'hex'),
    bytes.subarray(boneCount + 1),
  ]);
  await expect(load(lying)).rejects.toThrow(/a.skel: .* cut short or damaged \(a count of 2147483647 does not fit/);
});

test.each(['bones', 'keys', 'vertices'])('the %s limit holds while it is decoded', (name) => {
  const limits = { ...DEFAULT_LIMITS, [name]: 2 };
  expect(() => decodeBinary(spineBinary(leg('4.2.43')), 42, '4.2.43', limits)).toThrow(`over the ${name} limit`);
});

test.each([
  ['4.3.10-beta', 'from a release'],
  ['3.4.02', '"3.4.02" is older than 3.5'],
  ['4.4.01', '"4.4.01" is newer'],
])('the error for an unreadable binary of %s says %j', async (version, message) => {
  const bytes = spineBinary(skeleton(version.replace('3.4', '3.5').replace('4.4', '4.3')));
  bytes.write(version, bytes.indexOf(version.slice(3)) - 3);
  await expect(load(bytes.subarray(0, -3))).rejects.toThrow(message);
});

test('any name may be __proto__', () => {
  const animations = JSON.parse('{ "__proto__": { "bones": { "__proto__": { "rotate": [{ "value": 5 }] } } } }');
  const json = skeleton('4.2.43', { bones: [{ name: 'root' }, { name: '__proto__', parent: 'root' }], animations });
  expect(JSON.stringify(decode(spineBinary(json), '4.2.43').animations)).toBe(
    '{"__proto__":{"bones":{"__proto__":{"rotate":[{"time":0,"value":5}]}}}}',
  );
});
