// The encoder and the decoder share their tables, so a round trip cannot find a wrong entry. The bytes and numbers
// here are written down from the format's layout instead.

import { describe, expect, test } from 'vitest';
import { decodeBinary } from '../../src/formats/spine/binary/decode.js';
import { ByteSink } from '../../src/formats/spine/binary/encode/sink.js';
import { parseVersion } from '../../src/formats/spine/version.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { spineBinary } from '../support/spine-binary.js';
import { leg, skeleton } from '../support/spine-rigs.js';

const floats = (...values) =>
  values.map((value) => Buffer.from(Float32Array.of(value).buffer).reverse().toString('hex')).join('');
const text = (value) => Buffer.from([value.length + 1, ...Buffer.from(value)]).toString('hex');
const hex = (...parts) => parts.join('').replaceAll(' ', '');
const encode = (json, editorData = false) => spineBinary(json, { editorData }).toString('hex');

const ROOT = text('root') + floats(0, 0, 0, 1, 1, 0, 0);
const REGION = floats(0, 0, 1, 1, 6, 4);

test('the primitives are written as the format stores them', () => {
  const sink = new ByteSink();
  for (const value of [5, 272, -2]) sink.varint(value);
  for (const value of [-2, 2]) sink.zigzag(value);
  for (const value of [undefined, '', 'é']) sink.string(value);
  sink.float(-1.5);
  sink.short(258);
  sink.int(258);
  expect(sink.written.toString('hex')).toBe(hex('05 9002 feffffff0f 03 04 00 01 03c3a9 bfc00000 0102 00000102'));
});

describe.each([
  [
    '3.7.94',
    [text('AQIDBAUGBwg'), text('3.7.94'), floats(0, 0), '00'],
    ['01', ROOT, floats(0), '00'],
    ['01', text('art'), '00 ffffffff ffffffff', text('art'), '00'],
    ['00 00 00'],
    ['01 00 01', text('art'), '00 00 00', floats(0), REGION, 'ffffffff 00'],
  ],
  [
    '4.1.24',
    ['0102030405060708', text('4.1.24'), floats(0, 0, 0, 0), '00 01', text('art')],
    ['01', ROOT, floats(0), '00 00'],
    ['01', text('art'), '00 ffffffff ffffffff 01 00'],
    ['00 00 00'],
    ['01 00 01 01 00 00 00', floats(0), REGION, 'ffffffff 00 00'],
  ],
  [
    '4.3.02',
    ['0102030405060708', text('4.3.02'), floats(0, 0, 0, 0, 100), '00 01', text('art')],
    ['01', ROOT, '00', floats(0), '00'],
    ['01', text('art'), '00 ffffffff ffffffff 01 00'],
    ['00'],
    ['01 00 01 01 00', REGION, '00'],
  ],
])('a whole file of %s', (spine, header, bones, slots, constraints, skins) => {
  const json = { ...skeleton(spine), skeleton: { spine, hash: 'AQIDBAUGBwg' } };
  const file = hex(...header, ...bones, ...slots, ...constraints, ...skins, '00 00');

  test('is written', () => expect(encode(json)).toBe(file));

  test('is read', () => {
    expect(decodeBinary(Buffer.from(file, 'hex'), parseVersion(spine), spine, DEFAULT_LIMITS)).toMatchObject(json);
  });
});

const withClip = (spine, clip, parts = {}) => ({ ...leg(spine), ...parts, animations: { clip } });
const withAttachment = (spine, art) => skeleton(spine, { skins: [{ name: 'default', attachments: { art: { art } } }] });
const constraint = (type, fields) => ({ name: 'c', type, bones: ['root'], bone: 'root', source: 'root', ...fields });
const in43 = (type, fields, clip = {}) =>
  skeleton('4.3.02', {
    constraints: [constraint(type, { target: 'root', slot: 'art', animation: 'clip', ...fields })],
    animations: { clip },
  });
const pathIn41 = (fields) => skeleton('4.1.24', { path: [constraint('path', { target: 'art', ...fields })] });
const TRIANGLE = { vertexCount: 3, uvs: [0, 0, 1, 0, 1, 1], vertices: [0, 0, 6, 0, 6, 4], triangles: [0, 1, 2] };
const keysOf = (kind) => ({ [kind]: [{}] });

test.each([
  [
    'normal onlyTranslation noRotationOrReflection noScale noScaleOrReflection',
    (inherit) => skeleton('4.2.43', { bones: [{ name: 'root', inherit }] }),
  ],
  ['normal additive multiply screen', (blend) => skeleton('4.2.43', { slots: [{ name: 'art', bone: 'root', blend }] })],
  ['fixed percent', (positionMode) => pathIn41({ positionMode })],
  ['length fixed percent proportional', (spacingMode) => pathIn41({ spacingMode })],
  ['tangent chain chainScale', (rotateMode) => pathIn41({ rotateMode })],
  ['rotate x y scaleX scaleY shearY', (property) => in43('slider', { property })],
  ['- uniform volume', (scaleY) => in43('ik', { scaleY })],
  ['ik path transform physics slider', (type) => in43(type)],
  [
    'region boundingbox mesh - path point clipping',
    (type) => withAttachment('4.1.24', { type, width: 6, height: 4, ...TRIANGLE }),
  ],
  [
    'hold once loop pingpong onceReverse loopReverse pingpongReverse',
    (mode) => withClip('4.2.43', { attachments: { default: { art: { art: { sequence: [{ mode }] } } } } }),
  ],
  ['deform sequence', (kind) => withClip('4.2.43', { attachments: { default: { shin: { art: keysOf(kind) } } } })],
  ['attachment color twoColor', (kind) => withClip('3.8.99', { slots: { art: keysOf(kind) } })],
  ['attachment rgba rgb rgba2 rgb2 alpha', (kind) => withClip('4.2.43', { slots: { art: keysOf(kind) } })],
  ['rotate translate scale shear', (kind) => withClip('3.8.99', { bones: { toe: keysOf(kind) } })],
  [
    'rotate translate translatex translatey scale scalex scaley shear shearx sheary inherit',
    (kind) => withClip('4.2.43', { bones: { toe: keysOf(kind) } }),
  ],
  ['position spacing mix', (kind) => withClip('4.2.43', { path: { ride: keysOf(kind) } })],
  [
    'inertia strength damping - mass wind gravity mix reset',
    (kind) => in43('physics', {}, { physics: { c: keysOf(kind) } }),
  ],
  ['time mix', (kind) => in43('slider', {}, { slider: { c: keysOf(kind) } })],
])('%s are numbered in that order', (names, jsonWith) => {
  const numbered = [...names.split(' ').entries()].filter(([, name]) => name !== '-');
  const files = numbered.map(([, name]) => spineBinary(jsonWith(name)));
  const firstDifference = files[0].findIndex((byte, at) => byte !== files[1][at]);
  expect(files.map((file) => file[firstDifference])).toEqual(numbered.map(([number]) => number));
});

const OFFSETS = { rotation: 1, x: 2, y: 3, scaleX: 4, scaleY: 5, shearY: 6 };
const MIXES = { mixRotate: 7, mixX: 8, mixY: 9, mixScaleX: 10, mixScaleY: 11, mixShearY: 12 };
const transformIn = (spine, fields) =>
  skeleton(spine, { transform: [constraint('transform', { target: 'root', ...OFFSETS, ...fields })] });
const turning = (spine, rotate) => skeleton(spine, { animations: { go: { bones: { root: { rotate } } } } });

test.each([
  [
    'a transform constraint of 3.8',
    transformIn('3.8.99', { relative: true, rotateMix: 7, translateMix: 8, scaleMix: 9, shearMix: 10 }),
    [text('c'), '00 00 0100 00 00 01', floats(1, 2, 3, 4, 5, 6, 7, 8, 9, 10)],
  ],
  [
    'a transform constraint of 4.2',
    transformIn('4.2.43', { ...MIXES, local: true, x: 0 }),
    [text('c'), '00 0100 00 ea', floats(1, 3, 4, 5), '7f', floats(6, 7, 8, 9, 10, 11, 12)],
  ],
  [
    'a transform constraint of 4.3, whose undriven mixes are 0',
    in43('transform', { clamp: true, y: 3, properties: { x: { offset: 2, to: { scaleX: { max: 5 } } } } }),
    [text('c'), '02 0100 00 30 01', floats(2), '01 03', floats(0, 5, 1), '04', floats(3), '08', floats(1)],
  ],
  [
    'an IK constraint of 4.3',
    in43('ik', { bendPositive: false, stretch: true, mix: 0.5, softness: 2 }),
    [text('c'), '00 0100 00 f4', floats(0.5, 2)],
  ],
  [
    'a path constraint of 4.3',
    in43('path', { skin: true, spacingMode: 'percent', rotateMode: 'chain', rotation: 9, mixX: 0.5 }),
    [text('c'), '01 0100 00 9b', floats(9, 0, 0, 1, 0.5, 0.5)],
  ],
  [
    'a physics constraint of 4.2',
    skeleton('4.2.43', { physics: [constraint('physics', { y: 1, mass: 4, strengthGlobal: true, windGlobal: true })] }),
    [text('c'), '00 00 84', floats(1), '3c', floats(1, 100, 1, 0.25, 0, 0), '12'],
  ],
  [
    'a physics constraint of 4.3',
    in43('physics', { scaleX: 0.5, scaleY: 'volume', limit: 9, mix: 0, inertiaGlobal: true, massGlobal: true }),
    [text('c'), '03 00 50', floats(-2.5, 9), '3c', floats(0.5, 100, 0.85, 0, 0), '89', floats(0)],
  ],
  [
    'a linked mesh of 4.3, and the slot list of its source',
    skeleton('4.3.02', {
      slots: ['art', 'copy'].map((name) => ({ name, bone: 'root' })),
      skins: [
        {
          name: 'default',
          attachments: {
            art: { art: { type: 'mesh', ...TRIANGLE } },
            copy: { art: { type: 'linkedmesh', slot: 'art', source: 'art' } },
          },
        },
      ],
    }),
    ['02 03 03', floats(...TRIANGLE.vertices, ...TRIANGLE.uvs), '000102 0101', '01 01 01 83 00 00 01'],
  ],
  [
    'weights of 4.3, after the number of vertices and influences',
    withAttachment('4.3.02', { type: 'boundingbox', vertexCount: 1, vertices: [2, 0, 1, 2, 0.5, 0, 3, 4, 0.5] }),
    ['11 01 03 02 00', floats(1, 2, 0.5), '00', floats(3, 4, 0.5)],
  ],
  [
    'keys of 3.8, each before its curve',
    turning('3.8.99', [{ curve: 0, c2: 0.5 }, { time: 1, angle: 9, curve: 'stepped' }, { time: 2 }]),
    [text('go'), '00 01 00 01 00 03', floats(0, 0), '02', floats(0, 0.5, 1, 1, 1, 9), '01', floats(2, 0), '00'],
  ],
  [
    'keys of 4.0, after the numbers of timelines and Béziers',
    skeleton('4.0.64', {
      events: { step: {} },
      animations: {
        go: {
          bones: { root: { scale: [{ curve: [1, 2, 3, 4, 5, 6, 7, 8] }, { time: 9, y: 2, curve: 'stepped' }] } },
          events: [{ name: 'step' }],
        },
      },
    }),
    [text('go'), '02 00 01 00 01 04 02 02', floats(0, 1, 1, 9, 1, 2), '02', floats(1, 2, 3, 4, 5, 6, 7, 8), '00'],
  ],
  [
    'IK keys of 4.2, whose flags hold the curve before',
    withClip('4.2.43', { ik: { knee: [{ curve: [1, 2, 3, 4, 5, 6, 7, 8] }, { time: 9, mix: 0.5, stretch: true }] } }),
    ['01 00 02 02 09', floats(0), 'ab', floats(9, 0.5, 1, 2, 3, 4, 5, 6, 7, 8)],
  ],
])('the bytes of %s', (_, json, parts) => {
  expect(encode(json)).toContain(hex(...parts));
});

test("the editor's data is written where it is asked for", () => {
  const json = {
    ...withAttachment('4.3.02', { type: 'mesh', ...TRIANGLE, edges: [0, 2], width: 6, height: 4 }),
    skeleton: { spine: '4.3.02', fps: 24, images: 'art/' },
    bones: [{ name: 'root', color: '01020304', icon: 'dot', iconRotation: 45, visible: false }],
  };
  const file = encode(json, true);
  expect(file).toContain(hex('01', floats(24), text('art/'), text('')));
  expect(file).toContain(hex(ROOT, '00', floats(0), '00 01020304', text('dot'), floats(1, 45), '00'));
  expect(file).toContain(hex('000102 00 020002', floats(6, 4)));
  const { bones, skins } = decodeBinary(Buffer.from(file, 'hex'), 43, '4.3.02', DEFAULT_LIMITS);
  expect([bones, skins[0].attachments.art.art.edges]).toMatchObject([json.bones, [0, 2]]);
});
