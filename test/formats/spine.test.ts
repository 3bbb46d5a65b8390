import { describe, expect, test } from 'vitest';
import { eventsOfPass } from '../../src/pose/events.js';
import { needsChosenSkin } from '../../src/pose/skin-lookup.js';
import { featuresOf } from '../../src/rig/features.js';
import { namesOf, play, poseAt, readRig, rounded, spineRig } from '../support/armatures.js';
import { hero, leg, skeleton } from '../support/spine-rigs.js';

const art = { width: 6, height: 4 };
const triangle = { vertexCount: 3, vertices: [0, 0, 6, 0, 6, 4] };
const mesh = { type: 'mesh', uvs: [0, 0, 1, 0, 1, 1], triangles: [0, 1, 2], vertices: triangle.vertices };
const showing = (attachment) => ({ skins: [{ name: 'default', attachments: { art: { art: attachment } } }] });
const playing = (go) => ({ animations: { go } });
const read = (parts, version = '4.2.43', limits = {}) =>
  readRig(hero({ 'hero.json': skeleton(version, parts) }), limits);

/** A slot for each attachment, named by its key. */
function slotsShowing(byName) {
  const attachments = Object.fromEntries(Object.entries(byName).map(([name, entry]) => [name, { art: entry }]));
  return {
    slots: Object.keys(byName).map((name) => ({ name, bone: 'root', attachment: 'art' })),
    skins: [{ name: 'default', attachments }],
  };
}

describe('metadata', () => {
  const turned = { bones: [{ name: 'root', x: 10, y: 20, rotation: 90 }] };

  test('a point is a socket, in rig space', async () => {
    const rig = await spineRig({ ...turned, ...showing({ type: 'point', name: 'muzzle', x: 5, rotation: 90 }) });
    const [{ name, slot, matrix }] = poseAt(rig, 0).sockets;
    expect([name, slot, ...rounded([matrix.x, matrix.y, matrix.a, matrix.b])]).toEqual([
      'muzzle',
      'art',
      10,
      -25,
      -1,
      0,
    ]);
  });

  test('a bounding box is a hit box, and deforms', async () => {
    const go = { attachments: { default: { art: { art: { deform: [{ offset: 2, vertices: [1] }] } } } } };
    const rig = await spineRig({ ...turned, ...showing({ type: 'boundingbox', ...triangle }), ...playing(go) });
    const [{ points, ...box }] = poseAt(rig, 0).boxes;
    expect(box).toEqual({ name: 'art', slot: 'art', shape: 'polygon' });
    expect(rounded(points)).toEqual([10, -20, 10, -27, 6, -26]);
  });

  test('an event takes the values that its key leaves out from its declaration', async () => {
    const events = { step: { int: 1, float: 0.5, string: 'grass', audio: 'step.ogg', volume: 0.8 }, plain: {} };
    const keys = [{ name: 'plain' }, { time: 0.5, name: 'step', int: 0, balance: -1 }];
    const rig = await spineRig({ events, ...playing({ events: keys }) });
    expect(eventsOfPass(rig, { armature: 0, skins: [], clip: 0 })).toEqual([
      { time: 0, name: 'plain', kind: 'event', ints: [0], floats: [0], strings: [''] },
      {
        time: 0.5,
        name: 'step',
        kind: 'event',
        ints: [0],
        floats: [0.5],
        strings: ['grass'],
        audio: 'step.ogg',
        volume: 0.8,
        balance: -1,
      },
    ]);
  });

  test('the features are named', async () => {
    const { rig } = await read(leg('4.2.43'));
    expect(featuresOf(rig.armatures[0]).sort()).toEqual([
      'draw-order',
      'event',
      'ik',
      'mesh',
      'mesh-deformation',
      'path-constraint',
      'transform-constraint',
    ]);
  });
});

describe('defaults', () => {
  test.each([
    [undefined, 30],
    [0, 30],
    [24, 24],
  ])('clips loop, and with fps %s play at %d', async (fps, expected) => {
    const go = { bones: { root: { rotate: [{ time: 1 }] } } };
    const { times, loops } = play(await spineRig({ skeleton: { spine: '4.2.43', fps }, ...playing(go) }));
    expect([times.length, loops]).toEqual([expected, true]);
  });

  test('a sequence with a rounded delay keeps in step with the frames', async () => {
    const go = {
      attachments: { default: { art: { art: { sequence: [{ mode: 'loop', delay: 0.0667 }] } } } },
      bones: { root: { rotate: [{ time: 0.4 }] } },
    };
    const atlas = 'hero.png\nsize: 6, 4\nart1\nbounds: 0, 0, 3, 4\nart2\nbounds: 3, 0, 3, 4\n';
    const rig = await spineRig({ ...showing({ ...art, sequence: { count: 2 } }), ...playing(go) }, '4.2.43', {
      'hero.atlas': atlas,
    });
    expect(
      play(rig)
        .poses.map(({ draws }) => draws[0].region.x)
        .join(''),
    ).toBe('003300330033');
  });

  test('a rig whose art is all in skins needs one chosen', async () => {
    const { skins } = showing(art);
    const [bare, whole] = await Promise.all(
      [{ skins: [{ ...skins[0], name: 'red' }] }, { skins }].map((parts) => spineRig(parts)),
    );
    expect([bare, whole].map(({ armatures }) => needsChosenSkin(armatures[0]))).toEqual([true, false]);
    expect([[], [0]].map((chosen) => namesOf(poseAt(bare, 0, { skins: chosen })))).toEqual([[], ['art']]);
  });

  test("a slider's clip is internal", async () => {
    const parts = {
      constraints: [{ type: 'slider', name: 'dial', animation: 'turn' }],
      animations: { go: {}, turn: {} },
    };
    const { clips } = (await spineRig(parts, '4.3.1')).armatures[0];
    expect(clips.map(({ internal }) => internal ?? false)).toEqual([false, true]);
  });
});

describe('versions', () => {
  const VERSIONS = ['3.5.51', '3.6.53', '3.7.94', '3.8.99', '4.0.64', '4.1.24', '4.2.43', '4.3.1'];

  test.each(VERSIONS)('%s puts the ankle of a leg on its target, and turns the toe', async (version) => {
    const pose = poseAt((await read(leg(version), version)).rig, 0.25);
    const { x, y, a, b } = pose.bones[3];
    const toe = (20 * Math.PI) / 180;
    expect(rounded([x, y, a, b])).toEqual(rounded([0, -70, Math.cos(toe), -Math.sin(toe)]));
  });

  test.each([
    ['3.8.99', 'angle', 270, -45],
    ['3.8.99', 'angle', 180, -90],
    ['4.0.64', 'value', 270, 135],
  ])('in %s, halfway from %s 0 to %d is %d', async (version, name, end, halfway) => {
    const go = { bones: { root: { rotate: [{ [name]: 0 }, { time: 1, [name]: end }] } } };
    const { a, b } = poseAt(await spineRig(playing(go), version), 0.5).bones[0];
    expect((Math.atan2(-b, a) * 180) / Math.PI).toBeCloseTo(halfway);
  });

  test.each([
    ['3.7.94', 5],
    ['3.8.99', 0],
  ])("in %s, a linked mesh's own deform moves it by %d", async (version, shift) => {
    const attachments = { art: { art: { type: 'linkedmesh', parent: 'source' }, source: { ...mesh, path: 'art' } } };
    const go = { deform: { default: { art: { art: [{ vertices: [5] }] } } } };
    const rig = await spineRig({ skins: [{ name: 'default', attachments }], ...playing(go) }, version);
    expect(poseAt(rig, 0).draws[0].points[0]).toBe(shift);
  });

  test("in 3.7, a linked mesh's own deform does not move its source", async () => {
    const attachments = { art: { art: mesh, link: { type: 'linkedmesh', parent: 'art', path: 'art' } } };
    const go = { deform: { default: { art: { link: [{ vertices: [5] }] } } } };
    const rig = await spineRig({ skins: { default: attachments }, ...playing(go) }, '3.7.94');
    expect(poseAt(rig, 0).draws[0].points[0]).toBe(0);
  });

  // The region is 6 wide and starts at x = 3 of a picture 12 wide. From 3.7, u becomes (12 · u - 3) / 6.
  test.each([
    ['3.6.53', [0, 0, 1, 0, 1, 1]],
    ['3.7.94', [-0.5, 0, 1.5, 0, 1.5, 1]],
  ])('in %s, a mesh on a trimmed region gets the UVs %j', async (version, uvs) => {
    const atlas = 'hero.png\nsize: 6, 4\nart\nxy: 0, 0\nsize: 6, 4\norig: 12, 4\noffset: 3, 0\n';
    const rig = await spineRig({ skins: { default: { art: { art: mesh } } } }, version, { 'hero.atlas': atlas });
    expect(poseAt(rig, 0).draws[0].mesh.uvs).toEqual(uvs);
  });

  // At 0.25 s a delay of 0.1 s gives step 2. That loops over the source's 2 frames, and in 4.3 over the link's own 3.
  test.each([
    ['4.2.43', 0],
    ['4.3.1', 2],
  ])("in %s, a linked mesh on its source's sequence shows frame %d", async (version, frame) => {
    const link = { type: 'linkedmesh', [version < '4.3' ? 'parent' : 'source']: 'base', sequence: { count: 3 } };
    const attachments = { art: { art: link, base: { ...mesh, path: 'art', sequence: { count: 2 } } } };
    const sequence = [{ mode: 'loop', delay: 0.1 }, { time: 1 }];
    const go = { attachments: { default: { art: { base: { sequence } } } } };
    const regions = [0, 1, 2].map((x) => `art${x + 1}\nbounds: ${x}, 0, 1, 4\n`).join('');
    const files = { 'hero.atlas': `hero.png\nsize: 6, 4\n${regions}` };
    const rig = await spineRig({ skins: [{ name: 'default', attachments }], ...playing(go) }, version, files);
    expect(poseAt(rig, 0.25).draws[0].region.x).toBe(frame);
  });

  test.each([
    ['4.2.43', [6, undefined]],
    ['4.3.1', [9, 9]],
  ])('in %s, clipping that ends on another polygon goes on as %j', async (version, expected) => {
    const first = { type: 'clipping', ...triangle, end: version < '4.3' ? 'one' : 'second' };
    const second = { type: 'clipping', vertexCount: 3, vertices: [0, 0, 9, 0, 9, 4] };
    const rig = await spineRig(slotsShowing({ first, second, one: art, two: art }), version);
    expect(poseAt(rig, 0).draws.map(({ clipping }) => clipping?.points[2])).toEqual(expected);
  });

  test('inverse clipping takes the convex hull', async () => {
    const mask = { type: 'clipping', inverse: true, vertexCount: 4, vertices: [0, 0, 9, 0, 1, 1, 0, 9] };
    const { clipping } = poseAt(await spineRig(slotsShowing({ mask, one: art }), '4.3.1'), 0).draws[0];
    expect([clipping.inverse, clipping.points.length, clipping.points.includes(1)]).toEqual([true, 6, false]);
  });
});

test.each(['3.8.99', '4.2.43', '4.3.1'])(
  '%s stays finite with every constraint under a bone scaled to nothing',
  async (version) => {
    const parts = leg(version);
    Object.assign(parts.bones[0], { scaleX: 0, scaleY: 0 });
    const { poses } = play((await read(parts, version)).rig);
    expect(new Set(poses.flatMap(({ draws }) => draws.flatMap(({ points }) => rounded(points))))).toEqual(new Set([0]));
  },
);

describe('bad input', () => {
  const ik = { name: 'aim', bones: ['root'], target: 'root' };
  const linked = (parent, more) => showing({ type: 'linkedmesh', parent, ...more });

  test.each([
    [{ bones: [{ name: 'root', parent: 'hip' }] }, /the bone "root" names the bone "hip", which does not exist/],
    [{ bones: [{ name: 'root', parent: 'root' }] }, /"root" form a cycle/],
    [{ bones: [{ name: 'root', inherit: 'some' }] }, /bones\[0\].inherit should be one of "normal"/],
    [{ slots: [{ name: 'art', bone: 'arm' }] }, /the slot "art" names the bone "arm"/],
    [{ slots: [{ name: 'art', bone: 'root', color: 'red' }] }, /slots\[0\].color should be a colour/],
    [{ slots: [] }, /the skin "default" names the slot "art"/],
    [{ skins: [{ name: 'red', ik: ['aim'] }] }, /the skin "red" names the ik constraint "aim"/],
    [{ ik: [{ ...ik, target: 'goal' }] }, /the ik constraint "aim" names the bone "goal"/],
    [{ ik: [{ ...ik, bones: [] }] }, /"aim" has 0 bones/],
    [{ path: [{ name: 'ride', target: 'rail' }] }, /the path constraint "ride" names the slot "rail"/],
    [{ physics: [{ name: 'hair', bone: 'root', fps: 1e9 }] }, /physics\[0\].fps should be above 0 and at most/],
    [linked('source'), /the attachment "art" of the slot "art".* names the attachment "source"/],
    [linked('art', { skin: 'red' }), /the attachment "art" of the slot "art" names the skin "red"/],
    [linked('art'), /linked to itself/],
    [showing({ ...mesh, vertices: [1, 7, 0, 0, 1] }), /"art" is weighted to bone 7/],
    [showing({ ...mesh, vertices: [1e9, 0, 0, 0, 1] }), /do not make the 3 points/],
    [showing({ ...mesh, triangles: [0, 1, 3] }), /triangle on vertex 3/],
    [showing({ type: 'path', vertexCount: 2, vertices: [0, 0, 1, 1] }), /do not come in threes/],
    [playing({ bones: { arm: {} } }), /the clip "go" names the bone "arm"/],
    [playing({ slots: { hat: {} } }), /the clip "go" names the slot "hat"/],
    [playing({ ik: { aim: [{}] } }), /the clip "go" names the ik constraint "aim"/],
    [playing({ events: [{ name: 'toString' }] }), /the clip "go" names the event "toString"/],
    [
      playing({ bones: { root: { scale: [{ curve: [0, 0, 1, 1] }, { time: 1 }] } } }),
      /curve should be four numbers for each/,
    ],
  ])('%j is refused', async (parts, message) => {
    await expect(read(parts)).rejects.toThrow(message);
  });

  test.each([
    [{ ik: [ik, { ...ik, name: 'late' }] }, /the order of the constraints "late" is taken/],
    [playing({ bones: { root: { wobble: [{}] } } }), /"wobble" timelines are of an unknown kind/],
    [playing({ drawOrder: [{ offsets: [{ slot: 'art', offset: 1 }] }] }), /moves the slot "art" to no free place/],
    [slotsShowing({ art, hat: { ...art, path: 'hat' } }), /no image was found for "hat"/],
  ])('%j gets a warning, and the rest is drawn', async (parts, message) => {
    const { rig, warnings } = await read(parts);
    expect(warnings).toEqual([expect.stringMatching(message)]);
    expect(namesOf(poseAt(rig, 0))).toEqual(['art']);
  });

  test.each([
    ['bones', { ik: [ik] }, 2],
    ['keys', playing({ bones: { root: { translate: [{}, { time: 1 }] } } }), 3],
    [
      'vertices',
      {
        skins: [
          {
            name: 'default',
            attachments: { art: { art: mesh, copy: { type: 'linkedmesh', parent: 'art', path: 'art' } } },
          },
        ],
      },
      7,
    ],
  ])('the %s limit holds', async (name, parts, most) => {
    await expect(read(parts, '4.2.43', { [name]: most })).rejects.toThrow(`over the ${name} limit`);
    await expect(read(parts, '4.2.43', { [name]: most + 1 })).resolves.toBeDefined();
  });
});
