import { describe, expect, it } from 'vitest';
import { readRig } from '../support/armatures.js';
import { officialPose } from '../support/dragonbones-runtime.js';
import { bonesOf, prunedJson, pruningsOf, SPINE_PATH } from '../support/pruning.js';
import { dragon, showing } from '../support/rigs.js';

const pruned = async (armature) => (await prunedJson(await readRig(dragon(armature)))).armature[0];
const IDENTITY = [1, 0, 0, 1, 0, 0];

function mesh(bone, posed) {
  const geometry = { vertices: [0, 0, 8, 0, 0, 8], uvs: [0, 0, 1, 0, 0, 1], triangles: [0, 1, 2] };
  const bonePose = posed.flatMap((index) => [index, ...IDENTITY]);
  return { type: 'mesh', name: 'tile', ...geometry, weights: [1, bone, 1, 1, bone, 1, 2, 0, 0.5, bone, 0.5], bonePose };
}

/** Slots on the root, of which `rail` holds a path and the others a picture. */
function slotsOf(...names) {
  const path = { type: 'path', name: 'rail', vertices: SPINE_PATH.vertices };
  return {
    slot: names.map((name) => ({ name, parent: 'root' })),
    skin: [{ slot: names.map((name) => ({ name, display: [name === 'rail' ? path : { name: 'tile' }] })) }],
  };
}

describe('pruning a DragonBones skeleton', () => {
  it('returns the same bytes if there is nothing to remove', async () => {
    const loaded = await readRig(dragon());
    expect(await loaded.format.prune(loaded.source, pruningsOf(loaded))).toBe(loaded.source.bytes);
  });

  it("renumbers weights and bind poses by the file's list, in which a name may repeat", async () => {
    const armature = await pruned({ bone: bonesOf('goal', 'goal', 'arm'), ...showing(mesh(3, [0, 1, 3])) });
    expect(armature.bone).toEqual(bonesOf('arm'));
    expect(armature.skin[0].slot[0].display).toEqual([mesh(1, [0, 1])]);
  });

  it('tells the timelines of a removed part from those of its namesake', async () => {
    const frame = [{ duration: 4 }];
    const entry = (name, type) => ({ name, type, frame });
    const clip = {
      name: 'clip',
      duration: 4,
      bone: [entry('art'), entry('root')],
      slot: [entry('art'), entry('rail')],
      ffd: [{ slot: 'rail', name: 'rail', frame }],
      timeline: [entry('art', 11), entry('art', 24), entry('rail', 22)],
    };
    const armature = await pruned({ bone: bonesOf('art'), ...slotsOf('art', 'rail'), animation: [clip] });
    expect(armature).toMatchObject({ bone: bonesOf(), ...slotsOf('art') });
    expect(armature.animation).toEqual([
      { ...clip, bone: [entry('root')], slot: [entry('art')], ffd: [], timeline: [entry('art', 24)] },
    ]);
  });

  it('rewrites draw-order keys', async () => {
    // The orders are: rail b a; then b a rail; then a b rail.
    const frame = [
      [0, 2],
      [2, -2, 1, 1],
      [1, 1],
    ].map((zOrder) => ({ zOrder }));
    const animation = [{ name: 'clip', duration: 3, zOrder: { frame } }];
    const armature = await pruned({ ...slotsOf('a', 'rail', 'b'), animation });
    expect(armature.animation[0].zOrder.frame).toEqual([{ zOrder: [0, 1] }, { zOrder: [1, -1] }, {}]);
  });

  it("keeps the events and actions that a removed bone's keys aim at other parts", async () => {
    const key = { events: [{ name: 'step', bone: 'root', ints: [7] }], actions: [{ gotoAndPlay: 'go', slot: 'art' }] };
    const clip = {
      name: 'go',
      duration: 6,
      frame: [{ duration: 5, actions: [{ gotoAndPlay: 'go', bone: 'goal' }] }, { sound: 'thud' }],
      bone: [{ name: 'goal', frame: [{ duration: 2 }, key] }],
    };
    const armature = await pruned({ bone: bonesOf('goal'), animation: [clip] });
    const { bones, clips } = (await readRig(dragon(armature))).rig.armatures[0];
    expect(bones).toHaveLength(1);
    expect(clips[0].actions).toEqual([{ tick: 2, clip: 'go', slots: [0] }]);
    expect(clips[0].events).toEqual([
      { tick: 2, kind: 'event', name: 'step', bone: 'root', ints: [7] },
      { tick: 5, kind: 'sound', name: 'thud' },
    ]);
  });

  it('gives a file that the official runtime plays', async () => {
    const translateFrame = [{ duration: 10, tweenEasing: 0 }, { x: 10 }];
    const json = await prunedJson(
      await readRig(
        dragon({
          bone: bonesOf('goal'),
          animation: [{ name: 'go', duration: 10, bone: ['goal', 'root'].map((name) => ({ name, translateFrame })) }],
        }),
      ),
    );
    expect(officialPose(json, 'go', 0.5).map(Math.round)).toEqual([5, 0, 25, 0, 5, 20]);
  });

  it('drops a repeated constraint that named a removed bone', async () => {
    const ik = ['goal', 'spare'].map((target) => ({ name: 'aim', bone: 'arm', target }));
    expect((await pruned({ bone: bonesOf('arm', 'goal', 'spare'), ik })).ik).toEqual([ik[0]]);
  });

  it('refuses to remove the bone of a mesh whose image is missing', async () => {
    const armature = { bone: bonesOf('arm'), ...showing({ name: 'tile' }, { ...mesh(1, [0, 1]), name: 'lost' }) };
    await expect(pruned(armature)).rejects.toThrow(/"lost".*needs the bone "arm"/);
  });

  it('refuses an armature with constraints of version 6.0', async () => {
    await expect(pruned({ bone: bonesOf('tail'), physics: [{ target: 'tail' }] })).rejects.toThrow(/6\.0/);
  });
});
