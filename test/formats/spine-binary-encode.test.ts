import { describe, expect, test } from 'vitest';
import { loadRigBytes } from '../../src/formats/load.js';
import { decodeBinary } from '../../src/formats/spine/binary/decode.js';
import { binaryVersion, parseVersion } from '../../src/formats/spine/version.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { artPng, atlasOf, leg, skeleton } from '../support/spine-rigs.js';

const PACKED = { 'hero.atlas': Buffer.from(atlasOf('hero.png')), 'hero.png': artPng };

/** Converts JSON that the reader takes, and decodes the result. The warnings are those of the conversion alone. */
async function convert(json, art = PACKED) {
  const files = new Map(Object.entries({ 'hero.json': Buffer.from(JSON.stringify(json)), ...art }));
  const { format, source } = await loadRigBytes(files, { limits: DEFAULT_LIMITS }, 'hero.json');
  const warnings = [];
  const bytes = await format.encodeBinary({ ...source, warn: (message) => warnings.push(message) });
  const stated = binaryVersion(bytes);
  return { bytes, warnings, decoded: decodeBinary(bytes, parseVersion(stated), stated, DEFAULT_LIMITS) };
}

const decodedFrom = async (json, art) => (await convert(json, art)).decoded;
const withClip = (spine, clip) => ({ ...leg(spine), animations: { clip } });
const clipFrom = async (spine, clip) => (await decodedFrom(withClip(spine, clip))).animations.clip;
const withHeader = (fields) => ({ ...skeleton(), skeleton: { spine: '4.2.43', ...fields } });
const withAttachment = (spine, art) => skeleton(spine, { skins: [{ name: 'default', attachments: { art: { art } } }] });
const attachmentFrom = async (art) => (await decodedFrom(withAttachment('4.2.43', art))).skins[0].attachments.art.art;
const withPhysics = (spine, fields) => {
  const physics = [{ name: 'sway', type: 'physics', bone: 'root', ...fields }];
  return skeleton(spine, spine < '4.3' ? { physics } : { constraints: physics });
};
const QUAD = { type: 'mesh', uvs: [0, 0, 1, 0, 1, 1, 0, 1], vertices: [0, 0, 6, 0, 6, 4, 0, 4] };
const POLYGON = { vertexCount: 3, vertices: [0, 0, 6, 0, 6, 4] };

describe('nonessential data', () => {
  test('is left out of a rig with an atlas and the default frame rate', async () => {
    const { skeleton: header } = await decodedFrom(withHeader({ fps: 30, images: './art/', width: 6 }));
    expect([header.fps, header.images, header.width]).toEqual([undefined, undefined, 6]);
  });

  test('stays for another frame rate', async () => {
    expect((await decodedFrom(withHeader({ fps: '24' }))).skeleton.fps).toBe(24);
  });

  test('stays for the folder of loose images', async () => {
    const { skeleton: header } = await decodedFrom(withHeader({ images: './parts/' }), { 'parts/art.png': artPng });
    expect([header.fps, header.images]).toEqual([30, './parts/']);
  });

  test('may be malformed, as it may in JSON', async () => {
    const json = { ...withHeader({ fps: 24, width: 'wide' }), bones: [{ name: 'root', color: 'red' }] };
    const { skeleton: header, bones } = await decodedFrom(json);
    expect([header.width, bones[0].color]).toEqual([0, '9b9b9bff']);
  });
});

describe('odd JSON', () => {
  test.each([
    [{ spine: 'v4.1.24' }, '4.1'],
    [{ spine: '3.8.99', hash: 'h'.repeat(200) }, '3.8'],
    [{ spine: '4.2-from-4.1.24', hash: 'not base64!' }, '4.2-from-4.1.24'],
  ])('with the header %j gives a binary that is recognised as %s', async (header, version) => {
    expect(binaryVersion((await convert({ ...skeleton(), skeleton: header })).bytes)).toBe(version);
  });

  test('with numbers as text, nulls and names in any case gives the same bytes', async () => {
    const bones = (root) => skeleton('4.2.43', { bones: [{ name: 'root', ...root }] });
    const odd = await convert(bones({ x: '1.5', scaleX: null, transform: 'NOSCALE', skin: 'false' }));
    expect(odd.bytes).toEqual((await convert(bones({ x: 1.5, inherit: 'noScale' }))).bytes);
  });

  test('has its keys sorted, and its empty timelines and groups left out', async () => {
    const rotate = [{ time: 1, value: 5 }, { curve: 'linear' }];
    const clip = await clipFrom('4.2.43', { bones: { toe: { scale: [], rotate }, shin: {} }, ik: { knee: [] } });
    const keys = [
      { time: 0, value: 0 },
      { time: 1, value: 5 },
    ];
    expect(clip).toEqual({ bones: { toe: { rotate: keys } } });
  });

  test("gets its version's spellings", async () => {
    const deform = { default: { shin: { art: [{ vertices: [1] }] } } };
    const clip = await clipFrom('4.2.43', {
      slots: { art: { color: [{ color: '#FF8000' }] } },
      paths: { ride: { spacing: [{ value: 2 }] } },
      deform,
      draworder: [{}],
    });
    expect(clip).toEqual({
      slots: { art: { rgba: [{ time: 0, color: 'ff8000ff' }] } },
      path: { ride: { spacing: [{ time: 0, value: 2 }] } },
      attachments: { default: { shin: { art: { deform: [{ time: 0, offset: 0, vertices: [1] }] } } } },
      drawOrder: [{ time: 0 }],
    });
  });

  test('has its draw-order moves in slot order, without those that lead nowhere', async () => {
    const move = (slot, offset) => ({ slot, offset });
    const offsets = [move('bead', -2), move('rail', 1), move('shin', -1), move('art', 1), move('art', 2)];
    const { drawOrder } = await clipFrom('4.2.43', { drawOrder: [{ offsets }] });
    expect(drawOrder[0].offsets).toEqual([move('art', 1), move('bead', -2)]);
  });

  test('has no displacement past the last vertex', async () => {
    // The shin has four influences, and so eight numbers.
    const { deform } = await clipFrom('4.0.64', {
      deform: { default: { shin: { art: [{ offset: 6, vertices: [1, 2, 3] }] } } },
    });
    expect(deform.default.shin.art).toEqual([{ time: 0, offset: 6, vertices: [1, 2] }]);
  });

  test('gives a region without a size that of its picture', async () => {
    expect(await attachmentFrom({ width: 9, height: 'NaN' })).toMatchObject({ width: 9, height: 4 });
  });

  test.each([
    ['a wrong hull', { hull: 3, triangles: [0, 1, 2, 0, 2, 3] }, [0, 1, 2, 0, 2, 3]],
    ['too few triangles for any hull', { triangles: [0, 1, 2] }, [0, 1, 2, 0, 0, 0]],
  ])('keeps the triangles of a mesh with %s', async (_, fields, triangles) => {
    expect(await attachmentFrom({ ...QUAD, ...fields })).toMatchObject({ hull: 4, triangles });
  });

  test('ends a clip without an end at its own slot', async () => {
    const json = leg('4.2.43');
    json.skins[0].attachments.shin.mask = { type: 'clipping', ...POLYGON };
    expect((await decodedFrom(json)).skins[0].attachments.shin.mask.end).toBe('shin');
  });

  test('keeps an empty default skin, and finds skins after moving it to the front', async () => {
    const art = { ...QUAD, triangles: [0, 1, 2, 0, 2, 3] };
    const { skins, animations } = await decodedFrom(
      skeleton('4.2.43', {
        skins: [
          { name: 'red', attachments: { art: { art } } },
          { name: 'blue', attachments: { art: { art: { type: 'mesh', parent: 'art', skin: 'red' } } } },
          { name: 'default' },
        ],
        animations: { clip: { attachments: { red: { art: { art: { deform: [{}] } } } } } },
      }),
    );
    expect(skins.map(({ name }) => name)).toEqual(['default', 'red', 'blue']);
    expect(skins[2].attachments.art.art).toMatchObject({ type: 'linkedmesh', skin: 'red', timelines: true });
    expect(Object.keys(animations.clip.attachments)).toEqual(['red']);
  });
});

describe('omitted values', () => {
  test.each([
    ['4.2.43', 0.5],
    ['4.3.02', 1],
  ])("in a transform key of %s are that version's defaults", async (spine, mixScaleY) => {
    const { transform } = await clipFrom(spine, { transform: { level: [{ mixX: 0.25, mixScaleX: 0.5 }] } });
    expect(transform.level).toEqual([
      { time: 0, mixRotate: 1, mixX: 0.25, mixY: 0.25, mixScaleX: 0.5, mixScaleY, mixShearY: 1 },
    ]);
  });

  test.each([
    ['4.2.43', 0],
    ['4.3.02', 1],
  ])('in a physics mix key of %s are %d', async (spine, value) => {
    const json = { ...withPhysics(spine), animations: { clip: { physics: { '': { mix: [{}] } } } } };
    expect((await decodedFrom(json)).animations.clip.physics).toEqual({ '': { mix: [{ time: 0, value }] } });
  });

  test("in an event key are its event's", async () => {
    const events = { bang: { int: 3, float: 0.5, audio: 'bang.ogg', balance: -0.25 }, hush: { audio: '' } };
    const keys = [{ name: 'bang', int: -1 }, { name: 'hush' }];
    const { animations } = await decodedFrom(skeleton('4.2.43', { events, animations: { clip: { events: keys } } }));
    expect(animations.clip.events).toEqual([
      { time: 0, name: 'bang', int: -1, float: 0.5, volume: 1, balance: -0.25 },
      { time: 0, name: 'hush', int: 0, float: 0 },
    ]);
  });
});

test('a volume scale without an amount is not taken for a full uniform one', async () => {
  const [physics] = (await decodedFrom(withPhysics('4.3.02', { scaleY: 'volume' }))).constraints;
  expect([physics.scaleX, physics.scaleY]).toEqual([0, undefined]);
});

test.each([
  ['"hitPoints", which this version of Spine does not define', skeleton('4.2.43', { hitPoints: 3 })],
  ['"wobble" timelines', withClip('4.2.43', { bones: { toe: { wobble: [{}] } } })],
  ['audio of the event "bang"', skeleton('3.6.53', { events: { bang: { audio: 'bang.ogg' } } })],
  ['outside 0 to 1', withClip('4.2.43', { slots: { art: { alpha: [{ value: 2 }] } } })],
])('a loss is warned of: %s', async (message, json) => {
  expect((await convert(json)).warnings).toEqual([expect.stringContaining(message)]);
});

const manyTriangles = new Array(7).fill([0, 1, 2]).flat();

test.each([
  ['a second root, such as the bone "other"', skeleton('4.2.43', { bones: [{ name: 'root' }, { name: 'other' }] })],
  ['bones or constraints in the default skin', skeleton('4.2.43', { skins: [{ name: 'default', bones: ['root'] }] })],
  ['the "fps" 300 of the physics constraint "sway"', withPhysics('4.2.43', { fps: 300 })],
  ['a uniform "scaleX" above 1', withPhysics('4.3.02', { scaleX: 2, scaleY: 'uniform' })],
  ['more than 6 triangles on the 4 vertices', withAttachment('4.2.43', { ...QUAD, triangles: manyTriangles })],
  ['the number 3000000000', skeleton('4.2.43', { events: { big: { int: 3e9 } } })],
  ['the number 1e+39', skeleton('4.2.43', { events: { big: { float: 1e39 } } })],
  ['the physics constraint "sway" before version 4.2, and this rig is of 4.1', withPhysics('4.1.24')],
  ['the "scalex" timeline of "toe" in the clip "clip"', withClip('3.8.99', { bones: { toe: { scalex: [{}] } } })],
  ['the "inherit" timeline', withClip('4.1.24', { bones: { toe: { inherit: [{}] } } })],
  ['the "twoColor" timeline', withClip('3.5.51', { slots: { art: { twoColor: [{}] } } })],
  ['"softness" of the "ik" timeline', withClip('3.7.94', { ik: { knee: [{ softness: 2 }] } })],
  ['"skin" of the bone "root"', skeleton('3.7.94', { bones: [{ name: 'root', skin: true }] })],
  ['the dark colour', skeleton('3.5.51', { slots: [{ name: 'art', bone: 'root', dark: '102030' }] })],
  ['the convex or inverse clipping', withAttachment('4.2.43', { type: 'clipping', inverse: true, ...POLYGON })],
  ['the draw-order folders', withClip('4.2.43', { drawOrderFolder: [{ slots: ['art'], keys: [{}] }] })],
])('a binary cannot hold %s', async (what, json) => {
  const error = await convert(json).catch((thrown) => thrown);
  expect(error.reason).toContain(`a Spine binary cannot hold ${what}`);
  expect(error.remedy).toContain('or bake the rig as JSON');
});
