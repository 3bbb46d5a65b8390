import { describe, expect, test } from 'vitest';
import { eventsOfFrames } from '../../src/pose/events.js';
import { namesOf, play, poseAt, readRig, rounded, spineRig, xsOf } from '../support/armatures.js';
import { dragon, slide } from '../support/rigs.js';

const square = { type: 'mesh', uvs: [0, 0, 1, 0, 1, 1], triangles: [0, 1, 2], vertices: [0, 0, 6, 0, 6, 4] };
const onTop = { overlays: [1] };

/** The second clip of the top armature shows a nested one, from its second frame of two. */
async function nesting() {
  const inner = {
    name: 'inner',
    bone: [{ name: 'root' }],
    slot: ['left', 'right'].map((name) => ({ name, parent: 'root' })),
  };
  inner.skin = [{ slot: inner.slot.map(({ name }) => ({ name, display: [{ name: 'tile' }] })) }];
  const displayFrame = [
    { duration: 1, value: 0 },
    { duration: 1, value: 1 },
  ];
  const files = dragon({
    skin: [{ slot: [{ name: 'art', display: [{ name: 'tile' }, { type: 'armature', name: 'inner' }] }] }],
    animation: [slide('go', [0, 1, 2, 3, 4]), { name: 'swap', duration: 2, slot: [{ name: 'art', displayFrame }] }],
  });
  const file = JSON.parse(Buffer.from(files['rig_ske.json']).toString());
  file.armature.push(inner);
  return (await readRig({ ...files, 'rig_ske.json': file })).rig;
}

describe('an overlay', () => {
  test('replaces what it keys, on a looping clock of its own, and leaves the rest', async () => {
    const turn = { name: 'root', rotateFrame: [{ duration: 5, rotate: 90 }] };
    const base = slide('go', [0, 1, 2, 3, 4, 5]);
    const { rig } = await readRig(
      dragon({
        animation: [{ ...base, bone: [{ ...base.bone[0], ...turn }] }, slide('top', [70, 80, 90], { playTimes: 1 })],
      }),
    );
    const played = play(rig, onTop);
    expect(xsOf(played)).toEqual([70, 80, 70, 80, 70]);
    expect(played.poses[3].bones[0].b).toBeCloseTo(1);
  });

  test('loops without its closing frame', async () => {
    const { rig } = await readRig(
      dragon({ animation: [slide('go', [0, 1, 2, 3, 4]), slide('top', [70, 80, 70, 70])] }),
    );
    rig.armatures[0].clips[1].includesClosingFrame = true;
    expect(xsOf(play(rig, onTop))).toEqual([70, 80, 70, 80]);
  });

  test('lets the clip show until its first key, and acts before constraints', async () => {
    const move = (...translatey) => ({ bones: { goal: { translatey } } });
    const rig = await spineRig({
      bones: [{ name: 'root' }, { name: 'goal' }],
      ik: [{ name: 'aim', bones: ['root'], target: 'goal' }],
      animations: { go: move({ value: 5 }), top: move({ time: 0.5, value: -5 }, { time: 1, value: -5 }) },
    });
    expect(rounded(play(rig, { ...onTop, at: [0, 0.5] }).poses.map(({ bones }) => bones[0].b))).toEqual([-1, 1]);
  });

  test('replaces a deformation instead of adding to it', async () => {
    const shift = (x) => ({ attachments: { default: { art: { art: { deform: [{ vertices: [x] }] } } } } });
    const skins = [{ name: 'default', attachments: { art: { art: square } } }];
    const rig = await spineRig({ skins, animations: { go: shift(3), top: shift(10) } });
    expect(play(rig, onTop).poses[0].draws[0].points[0]).toBe(10);
  });

  test('can show a nested armature', async () => {
    expect(play(await nesting(), onTop).poses.map(namesOf)).toEqual([
      ['art'],
      ['left', 'right'],
      ['art'],
      ['left', 'right'],
    ]);
  });

  test('fires its events on each of its passes', async () => {
    const fire = (...times) => ({ events: times.map((time) => ({ time, name: 'shot' })) });
    const top = { ...fire(0.1), bones: { root: { rotate: [{ time: 0.4 }] } } };
    const rig = await spineRig({ events: { shot: {} }, animations: { go: fire(1), top } });
    expect(eventsOfFrames(rig, play(rig, onTop)).map(({ frame }) => frame)).toEqual([3, 15, 27, 29]);
  });
});

describe('a hidden slot', () => {
  test('takes its nested armature along, whose own slots can be hidden too', async () => {
    const rig = await nesting();
    expect(namesOf(poseAt(rig, 0.1, { clip: 1, hiddenSlots: [0] }))).toEqual([]);
    expect(namesOf(poseAt(rig, 0.1, { clip: 1, hiddenNestedSlots: { 1: [0] } }))).toEqual(['right']);
  });

  test('still starts and ends clipping', async () => {
    const art = { art: { width: 6, height: 4 } };
    const mask = { art: { type: 'clipping', end: 'last', vertexCount: 3, vertices: square.vertices } };
    const attachments = { mask, inside: art, last: art, after: art };
    const slots = Object.keys(attachments).map((name) => ({ name, bone: 'root', attachment: 'art' }));
    const rig = await spineRig({ slots, skins: [{ name: 'default', attachments }] });
    const { draws } = poseAt(rig, 0, { hiddenSlots: [0, 2] });
    expect(draws.map(({ name, clipping }) => [name, clipping !== undefined])).toEqual([
      ['inside', true],
      ['after', false],
    ]);
  });

  test('changes no frame count', async () => {
    const animations = { go: { slots: { art: { alpha: [{ value: 1 }, { time: 0.1, value: 0.5 }] } } } };
    expect(play(await spineRig({ animations }), { playsOnce: true }, { hiddenSlots: [0] }).times).toHaveLength(4);
  });
});
