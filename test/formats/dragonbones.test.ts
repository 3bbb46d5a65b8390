import { expect, test } from 'vitest';
import { loadRig, sheet } from '../../src/index.js';
import { binaryRig } from '../support/binary.js';
import { folderWith, made, readJson } from '../support/files.js';
import { dragon, framesOf, loadDragon, ok, showing, slide, tile } from '../support/rigs.js';

const near = (values) => values.map((value) => expect.closeTo(value, 3));
const plain = JSON.parse(Buffer.from(dragon()['rig_ske.json'])).armature[0];

test('reads the binary form: sampled curves, unwound angles and weights', async () => {
  const rig = await loadRig({ 'rig_ske.dbbin': binaryRig(), 'tile.png': tile });
  const [half, end] = rig.pose({ at: [0.5, 1] }).samples;
  expect(half.bones.root).toEqual(near([0.7 * 40, 0]));
  expect(half.draws[0].points.slice(2, 4)).toEqual(near([48 - 10 * Math.SQRT1_2, 10 * Math.SQRT1_2]));
  expect(end.draws[0].points).toEqual(near([40, 0, 60, -10, (40 + 70) / 2, (10 + 20) / 2]));
});

test('reads the 3.0 layout: pixel pivots, automatic tweens, and no inherited scale', async () => {
  const armature = {
    bone: [
      { name: 'root', transform: { scX: 2 } },
      { name: 'arm', parent: 'root', transform: { x: 5 } },
    ],
    slot: undefined,
    skin: [{ slot: [{ name: 'arm', parent: 'arm', display: [{ name: 'tile', transform: { pX: 1, pY: 2 } }] }] }],
    animation: [
      {
        name: 'go',
        duration: 4,
        loop: 0,
        timeline: [{ name: 'arm', frame: [{ duration: 2 }, { duration: 2, transform: { y: 10 } }] }],
      },
    ],
  };
  const rig = await loadDragon(armature, {}, { version: '3.0', isGlobal: 0 });
  expect(rig.pose({ at: 0.1 }).samples[0].draws[0].points.slice(0, 4)).toEqual(near([9, 3, 17, 3]));
});

test('a nested armature keeps its own clock, and obeys actions', async () => {
  const inner = {
    ...plain,
    name: 'inner',
    animation: [slide('drift', [0, 1, 2, 3, 4, 5, 0]), slide('jump', [100, 110, 120], { playTimes: 1 })],
  };
  const fire = {
    name: 'fire',
    duration: 4,
    frame: [{ duration: 2 }, { actions: [{ gotoAndPlay: 'jump', slot: 'art' }] }],
  };
  const outer = {
    ...plain,
    name: 'outer',
    ...showing({ type: 'armature', name: 'inner' }),
    animation: [slide('wait', [0, 0, 0]), fire],
  };
  const rig = await loadDragon({}, {}, { armature: [inner, outer] });
  const centres = (clip, at) => rig.pose({ clip, at }).samples.map(({ draws }) => draws[0].points[0] + 4);
  expect((await rig.inspect()).defaultArmature).toBe('outer');
  expect(centres('wait', [0.1, 0.3, 0.5])).toEqual(near([1, 3, 5]));
  expect(centres('fire', [0.1, 0.2, 0.3, 0.9])).toEqual(near([1, 100, 110, 120]));
});

test('a path constraint lays bones along the curve', async () => {
  const rail = {
    type: 'path',
    name: 'art',
    constantSpeed: true,
    vertices: [0, -30, 0, 0, 0, 30, 0, 60, 0, 90, 0, 120],
  };
  const rig = await loadDragon({
    bone: [
      { name: 'root' },
      { name: 'a', parent: 'root', length: 20 },
      { name: 'b', parent: 'a', length: 20 },
      { name: 'tip', parent: 'b', transform: { x: 20 } },
    ],
    ...showing(rail),
    path: [{ name: 'p', target: 'art', bones: ['a', 'b'], position: 1 / 3, rotateMode: 'chain' }],
  });
  const { bones } = rig.pose().samples[0];
  expect([...bones.a, ...bones.b, ...bones.tip]).toEqual(near([0, 30, 0, 50, 0, 70]));
});

test('a blended clip mixes the two children around its parameter', async () => {
  const child = (name, x) => ({ type: 40, name, x, frame: [{}] });
  const animation = [
    { name: 'go', duration: 1, timeline: [{ type: 42, name: 'mix', frame: [{ x: 0.25 }] }] },
    {
      name: 'mix',
      type: 'node',
      blendType: '1d',
      duration: 1,
      timeline: [child('far', -1), child('left', 0), child('right', 1)],
    },
    ...[
      ['far', 999],
      ['left', 8],
      ['right', 48],
    ].map(([name, x]) => slide(name, [x, x], { type: 'node' })),
  ];
  const rig = await loadDragon({ animation }, {}, { version: '5.6' });
  expect(rig.pose({ at: 0 }).samples[0].bones.root).toEqual(near([0.75 * 8 + 0.25 * 48, 0]));
});

test('names what it cannot draw', async () => {
  const parts = {
    physics: [{}],
    animation: [{ name: 'go', bone: [{ name: 'Root', frame: [{}] }] }],
    slot: [{ name: 'art', parent: 'root', blendMode: 'invert' }],
    ...showing({ name: 'tile', mask: true }, { type: 'shape' }, { name: 'lost' }),
  };
  const { warnings } = await loadDragon(parts, {}, { version: '6.0' });
  for (const word of ['physics', 'invert', 'masks', 'shape', 'lost', '"Root"']) expect(warnings.join()).toContain(word);
});

test('a loose image stands for its rig', async () => {
  expect((await loadRig(made('dragonbones/skins/skins_texture/day/flag.png'))).name).toBe('skins');
});

test.each([
  [[3, -4], 'abcd'],
  [[0, 1, 3, -4], 'abcd'],
  [[1, 2, 2, -3], 'acdb'],
  [[0, 9, 3, -2], 'adbc'],
  [[0, 2, 1, 1], 'acbd'],
  [[7, -7, 0, 3], 'bcda'],
])('the draw-order key %j, which may send a slot astray, draws %s', async (zOrder, order) => {
  const names = [...'abcd'];
  const rig = await loadDragon({
    slot: names.map((name) => ({ name, parent: 'root' })),
    skin: [{ slot: names.map((name) => ({ name, display: [{ name: 'tile' }] })) }],
    animation: [{ name: 'go', duration: 1, zOrder: { frame: [{ zOrder }] } }],
  });
  expect(rig.pose({ at: 0 }).samples[0].draws.map(({ name }) => name)).toEqual([...order]);
});

test.each([
  ['a prop gives way to the largest', { prop: [1, 1], pet: [4, 2], hero: [9, 1] }, 'hero'],
  ['one of a like size stays', { first: [5, 1], hero: [9, 4] }, 'first'],
  ['one with more clips stays', { first: [1, 3], hero: [9, 2] }, 'first'],
  ['one named like the file stays', { rig: [1, 1], hero: [9, 2] }, 'rig'],
])('as the default armature, %s', async (_, sizes, expected) => {
  const armature = Object.entries(sizes).map(([name, [bones, clips]]) => ({
    ...plain,
    name,
    bone: Array.from({ length: bones }, (_, at) => ({ name: at === 0 ? 'root' : `bone${at}` })),
    animation: Array.from({ length: clips }, (_, at) => ({ name: `clip${at}` })),
  }));
  expect((await (await loadDragon({}, {}, { armature })).inspect()).defaultArmature).toBe(expected);
});

test('a loop that ends on a hold of its first pose keeps its length', async () => {
  const folder = folderWith(dragon({ animation: [slide('go', [0, 0, 5, 5, 0, 0, 0])] }));
  expect(await framesOf(folder)).toHaveLength(6);
});

test("the events of nested armatures reach a sheet's metadata, for as long as they play", async () => {
  const tick = { name: 'tick', duration: 3, playTimes: 0, frame: [{ duration: 1 }, { sound: 'tock' }] };
  const shot = { name: 'shot', duration: 2, frame: [{ duration: 2, event: 'bang' }, { event: 'done' }] };
  const fire = [{ duration: 2, event: 'aim' }, { actions: [{ gotoAndPlay: 'shot', slot: 'art' }] }];
  const hidden = [{ name: 'art', displayFrame: [{ duration: 3 }, { duration: 2, value: -1 }, {}] }];
  const armature = [
    { ...plain, name: 'gun', animation: [tick, shot] },
    {
      ...plain,
      ...showing({ type: 'armature', name: 'gun' }),
      animation: [
        { name: 'idle', duration: 6, playTimes: 0 },
        { name: 'fire', duration: 6, playTimes: 0, frame: fire },
        { name: 'hide', duration: 8, playTimes: 0, slot: hidden },
      ],
    },
  ];
  const out = folderWith();
  ok(await sheet(folderWith(dragon({}, {}, { armature })), { out }));
  const { clips } = readJson(out, 'rig-0.json').meta.rigbake;
  const eventsOf = (clip) =>
    clips[clip].events.map(({ frame, name, armature = 'own' }) => `${frame} ${armature} ${name}`);
  expect(eventsOf('idle')).toEqual(['1 gun tock', '4 gun tock']);
  expect(eventsOf('fire')).toEqual(['0 own aim', '1 gun tock', '2 gun bang', '4 gun done']);
  expect(eventsOf('hide')).toEqual(['1 gun tock', '6 gun tock']);
});
