import path from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { bakeIk, loadRig } from '../../src/index.js';
import { digest, folderWith, listFiles, readFiles, readJson, readText, root } from '../support/files.js';
import { loadDragon, ok, tile } from '../support/rigs.js';

const fixture = (name) => path.join(root, 'fixtures', 'faults', name);
const near = (values) => values.map((value) => expect.closeTo(value, 1));
const turned = (degrees, more = {}) => ({ skX: degrees, skY: degrees, ...more });

/** Each bone has a slot of its name, which shows the tile with its top-left corner on the bone. */
function legacy(bones, clip, top = {}, slots = {}) {
  const slot = bones.map(({ name }) => ({ name, parent: name, display: [{ name: 'tile' }], ...slots[name] }));
  const timeline = Object.entries(clip.keys).map(([name, frame]) => ({ name, frame, ...clip.timeline }));
  const animation = [{ name: 'go', duration: 8, loop: 0, ...clip, timeline }];
  return loadDragon({ bone: bones, slot: undefined, skin: [{ slot }], animation }, {}, { version: '2.3', ...top });
}

const sampleAt = (rig, frame) => rig.pose({ at: frame / 10 }).samples[0];
const drawOf = (rig, frame, name) => sampleAt(rig, frame).draws.find((draw) => draw.name === name);
const orderAt = (rig, frame) => sampleAt(rig, frame).draws.map(({ name }) => name);

/** The directions of a bone's x and y axes, less a quarter turn for y, from 0 to 360 degrees. */
function axesAt(rig, frame, name) {
  const [x0, y0, x1, y1, , , x3, y3] = drawOf(rig, frame, name).points;
  const degrees = (dx, dy) => (Math.round((Math.atan2(dy, dx) * 180) / Math.PI) + 360) % 360;
  return [degrees(x1 - x0, y1 - y0), degrees(y3 - y0, x0 - x3)];
}

test.each([
  ['global-2-3', ''],
  ['xml-2-3', ''],
  ['xml-2-3', 'texture.png'],
  ['legacy-slot-z', ''],
  ['mirrored-parent-4-5', ''],
  ['foreign-texture-json', 'heron.json'],
])('%s/%s poses as in the runtime of its time', async (name, file) => {
  const { clip, samples } = readJson(fixture(name), 'expected.json');
  const rig = await loadRig(path.join(fixture(name), file));
  for (const { time, bones, draws } of samples) {
    const [actual] = rig.pose({ clip, at: time }).samples;
    for (const [bone, position] of Object.entries(bones)) expect(actual.bones[bone]).toEqual(near(position));
    expect(actual.draws).toMatchObject(draws.map(({ name, points }) => ({ name, points: near(points) })));
  }
});

test.each([
  [{ version: '4.5' }, [210, 210]],
  [{ version: '4.5', compatibleVersion: '5.5' }, [210, 210]],
  [{ version: '5.0', compatibleVersion: '4.5' }, [330, 150]],
  [{ version: undefined }, [330, 150]],
])('under a mirrored parent, a bone without inherited scale follows the rule of %j', async (top, axes) => {
  // The parent's x axis points right, since its half turn and its mirroring cancel.
  const bone = [
    { name: 'parent', transform: turned(180, { scX: -1 }) },
    { name: 'root', parent: 'parent', inheritScale: false, transform: turned(30) },
  ];
  expect(axesAt(await loadDragon({ bone }, {}, top), 0, 'art')).toEqual(axes);
});

describe('global coordinates', () => {
  const bones = [
    { name: 'arm', transform: turned(20, { x: 3 }) },
    { name: 'hand', parent: 'arm', transform: { x: 9, y: 2, scX: 0 } },
  ];

  test('on a key of its own and of its parent, a bone is where the key says, under a mirrored parent too', async () => {
    const arm = [{ transform: { x: 5, y: 1, skX: 70, skY: 40, scX: -2, scY: 3 } }];
    const rig = await legacy(bones, { keys: { arm, hand: [{ transform: turned(90, { x: 7, y: -4, scX: 2 }) }] } });
    expect(drawOf(rig, 0, 'hand').points).toEqual(near([7, -4, 7, 12, -1, 12, -1, -4]));
  });

  test("a key between its parent's keys counts from the parent's eased pose, and rides on it afterwards", async () => {
    const arm = [
      { duration: 4, tweenEasing: -1, transform: { x: 0 } },
      { duration: 4, transform: { x: 40 } },
    ];
    const hand = [2, 4, 2].map((duration) => ({ duration, tweenEasing: 'NaN', transform: { x: 100 } }));
    const rig = await legacy(bones, { keys: { arm, hand } });
    // The arm is at 40 p² on the way out, so at 10 on frame 2, and at 20 on frame 6 of the way back.
    expect([2, 4, 6].map((frame) => sampleAt(rig, frame).bones.hand[0])).toEqual(near([100, 130, 100]));
  });

  test('a bone without keys stands at the origin, and its slot is hidden', async () => {
    const rig = await legacy(bones, { keys: { hand: [{ transform: { x: 6 } }] } });
    expect(sampleAt(rig, 0).bones).toEqual({ arm: near([0, 0]), hand: near([6, 0]) });
    expect(orderAt(rig, 0)).toEqual(['hand']);
  });
});

describe('keys', () => {
  const one = (keys, clip = {}) => legacy([{ name: 'a' }], { keys: { a: keys }, ...clip });
  const xAt = (rig, frame) => sampleAt(rig, frame).bones.a[0];

  test("a key's pivot, and its timeline's, move the key along its own axes", async () => {
    const rig = await one([{ transform: turned(90, { x: 1, scX: 2, pX: 3, pY: 4 }) }], { timeline: { pX: 1 } });
    expect(sampleAt(rig, 0).bones.a).toEqual(near([1 - 4, 2 * (3 + 1)]));
  });

  test('a key holds before a hidden one, or if it lasts one frame, whatever its easing', async () => {
    const key = (duration, x, more) => ({ duration, tweenEasing: 0, transform: { x }, ...more });
    const rig = await one([key(2, 0, { displayIndex: -1 }), key(1, 10), key(2, 20), key(3, 30)]);
    expect([1, 2.5, 4, 7].map((frame) => xAt(rig, frame))).toEqual(near([5, 10, 25, 30]));
  });

  test('each axis turns the short way by itself, also from the last key to the first', async () => {
    const rig = await one([
      { duration: 4, transform: { skX: 170, skY: 10 } },
      { duration: 4, transform: { skX: -150, skY: 50 } },
    ]);
    expect([axesAt(rig, 2, 'a'), axesAt(rig, 7, 'a')]).toEqual([
      [30, 190],
      [20, 180],
    ]);
  });

  test.each([
    [1, 40, 10],
    [1, -40, 80],
    [2, 40, 100],
    [-1, 40, 280],
  ])('tweenRotate %i adds whole turns to a step of %i', async (tweenRotate, step, quarterWay) => {
    const rig = await one([
      { duration: 4, tweenRotate },
      { duration: 4, transform: turned(step) },
    ]);
    expect(axesAt(rig, 1, 'a')).toEqual([quarterWay, quarterWay]);
  });

  test.each([
    [true, 1.25],
    [false, 0.75],
  ])("a key's z reorders its slot, with isGlobal %s", async (isGlobal, z) => {
    const keys = { a: [{ duration: 4 }, { duration: 4, z }], b: [{}], c: [{}] };
    const bones = ['c', 'b', 'a'].map((name) => ({ name }));
    const rig = await legacy(bones, { keys }, { isGlobal }, { a: { z: 0.5 }, b: { z: 1 }, c: { z: 1.5 } });
    expect([3.9, 4].map((frame) => orderAt(rig, frame).join(''))).toEqual(['abc', 'bac']);
  });
});

describe('XML', () => {
  const files = readFiles(fixture('xml-2-3'));
  const edited = (edit) => ({ ...files, 'skeleton.xml': edit(readText(fixture('xml-2-3'), 'skeleton.xml')) });

  test('may have a declaration, comments, unknown elements and names like numbers', async () => {
    const skeleton = `<?xml version="1.0"?><!-- <old/> ${'.'.repeat(2000)} --><dragonBones version="3.0" isGlobal="0">
      <armature name="007"><bone name="01"/><note><bone name="unread"/></note>
        <skin><slot name="01" parent="01"><colorTransform aM="50"/><display name="tile"/></slot></skin>
      </armature></dragonBones>`;
    const rig = await loadRig(folderWith({ 'a.data': skeleton, 'tile.png': tile }));
    const [{ bones, draws }] = rig.pose().samples;
    expect([Object.keys(bones), draws[0].color[3]]).toEqual([['01'], 0.5]);
  });

  test('is copied whole by bake-ik, since it has no IK', async () => {
    const { 'expected.json': _, ...own } = files;
    const [source, out] = [folderWith(own), folderWith()];
    ok(await bakeIk(source, { out }));
    expect(digest(out, listFiles)).toEqual(digest(source));
  });

  test.each([
    [edited((text) => text.slice(0, 400)), /skeleton.xml: it is not well-formed XML, or is cut short \(line \d+: /],
    [edited((text) => text.replace('"2.3"', '"4.0"')), /DragonBones XML of version "4.0"/],
  ])('that cannot be read is named for what it is', async (given, message) => {
    await expect(loadRig(path.join(folderWith(given), 'skeleton.xml'))).rejects.toThrow(message);
  });
});

test('XML of 2.2 is named for what it is, also by way of its atlas or in a zip', async () => {
  const inputs = ['skeleton.xml', 'texture.png'].map((name) => path.join(fixture('xml-2-2'), name));
  for (const input of [...inputs, zipSync(readFiles(fixture('xml-2-2')))])
    await expect(loadRig(input)).rejects.toThrow(/DragonBones XML of version 2.2 or older/);
});

test('a PNG with a rig inside it is named for what it is', async () => {
  await expect(loadRig(path.join(fixture('png-embedded'), 'hoist.png'))).rejects.toThrow(/DragonBones data inside/);
});

test('bake-ik refuses IK in a layout from before IK', async () => {
  const armature = [{ bone: [{ name: 'a' }, { name: 'b' }], ik: [{ name: 'k', bone: 'a', target: 'b' }] }];
  const { errors } = await bakeIk(folderWith({ 'a.json': { version: '3.0', armature } }), { out: folderWith() });
  expect(errors.join()).toMatch(/DragonBones 3.0 does not know/);
});
