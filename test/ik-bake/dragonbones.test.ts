import { describe, expect, test } from 'vitest';
import { bakeIk, loadRig } from '../../src/index.js';
import { officialPose } from '../support/dragonbones-runtime.js';
import { folderWith, listAll, put, readJson } from '../support/files.js';
import { dragon, ok } from '../support/rigs.js';

async function bake(files, options = {}) {
  const [source, out] = [folderWith(files), folderWith()];
  const { warnings } = ok(await bakeIk(source, { out, jobs: 1, ...options }));
  const [before, after] = [source, out].map((folder) => readJson(folder, 'rig_ske.json'));
  return { source, out, before, after, baked: after.armature[0], warnings: warnings.join('\n') };
}

const gap = (first, second) => Math.max(...first.map((value, at) => Math.abs(value - second[at])));
/** Times in seconds at 10 frames a second, a fraction of a frame apart. */
const times = (frames, perFrame) => Array.from({ length: frames * perFrame }, (_, step) => step / perFrame / 10);
const officialError = ({ before, after }, at) =>
  Math.max(...at.map((time) => gap(officialPose(before, 'go', time), officialPose(after, 'go', time))));

function withoutCurves(result) {
  const straighten = (_, value) => (value?.curve ? { ...value, curve: undefined, tweenEasing: 0 } : value);
  return { ...result, after: JSON.parse(JSON.stringify(result.after, straighten)) };
}

/** A leg of two bones of 100 with a foot, whose goal has these keys. */
function legWith(translateFrame) {
  return dragon({
    bone: [
      { name: 'root' },
      { name: 'thigh', parent: 'root', length: 100 },
      { name: 'shin', parent: 'thigh', length: 100, transform: { x: 100 } },
      { name: 'foot', parent: 'shin', transform: { x: 100 } },
      { name: 'goal', parent: 'root', transform: { x: 120 } },
    ],
    slot: [{ name: 'art', parent: 'foot' }],
    ik: [{ name: 'leg', bone: 'shin', target: 'goal', chain: 1 }],
    animation: [{ name: 'go', duration: 4, bone: [{ name: 'goal', translateFrame }] }],
  });
}

test('curves follow a fast leg between frames, in the official runtime', async () => {
  // The knee bends ever faster as the leg nears its full length, which no straight line between frames follows.
  const xs = [-20, 70, 0, 75, -20];
  const result = await bake(legWith(xs.map((x) => ({ tweenEasing: 0, x }))));
  expect(officialError(result, times(4, 1))).toBeLessThan(0.25);
  expect(officialError(result, times(4, 12))).toBeLessThan(officialError(withoutCurves(result), times(4, 12)) / 2);
});

test('a key holds where the source jumps, and only there', async () => {
  const result = await bake(legWith([{ duration: 2, x: -30 }, { duration: 2, tweenEasing: 0, x: 40 }, { x: 30 }]));
  const { rotateFrame } = result.baked.animation[0].bone.find(({ name }) => name === 'thigh');
  const holds = rotateFrame.map(({ tweenEasing, curve }) => tweenEasing === undefined && curve === undefined);
  expect([rotateFrame[0].duration, holds.slice(0, -1).lastIndexOf(true)]).toEqual([2, 0]);
  expect(officialError(result, times(4, 12))).toBeLessThan(2.5);
});

test('a knee that moves faster than any key on a frame can follow gets a warning', async () => {
  // The leg is straight on both frames, and bends as the goal passes the hip in between.
  const { warnings } = await bake(
    legWith([
      { tweenEasing: 0, x: -80, y: 250 },
      { x: -80, y: -250 },
    ]),
  );
  expect(warnings).toMatch(/between two frames it is off by \d+ px \(armature "rig", clip "go", frame 0\.\d\).*--keep/);
});

test('a thigh gets no curve that would swing the foot further off than a straight line does', async () => {
  // The knee is straight on both frames, so no curve can bend it in between as the source does.
  const result = await bake(
    legWith([
      { tweenEasing: 0, x: 60, y: 90 },
      { x: 60, y: -90 },
    ]),
  );
  expect(officialError(result, times(1, 12))).toBeLessThan(1.01 * officialError(withoutCurves(result), times(1, 12)));
});

describe('a path constraint', () => {
  const rail = {
    type: 'path',
    name: 'rail',
    constantSpeed: true,
    vertices: [-9, 0, 0, 0, 90, 0, 150, 60, 150, 150, 150, 159],
  };
  const vine = (bone) =>
    dragon({
      bone: [
        { name: 'root' },
        { name: 'holder', parent: 'root', transform: { skX: -100, skY: -100 } },
        { name: 'stem', parent: 'root', length: 80, transform: { skX: -90, skY: -90 } },
        { name: 'tip', parent: 'stem', length: 80, transform: { x: 80, skX: 40, skY: 40 } },
        { name: 'eye', parent: 'root' },
      ],
      slot: [
        { name: 'rail', parent: 'holder' },
        { name: 'art', parent: 'tip' },
      ],
      skin: [
        {
          slot: [
            { name: 'rail', display: [rail] },
            { name: 'art', display: [{ name: 'tile', transform: { scY: 5 } }] },
          ],
        },
      ],
      ik: [{ name: 'look', bone: 'eye', target: 'tip' }],
      path: [{ name: 'climb', target: 'rail', bones: ['stem', 'tip'], position: 0, rotateMode: 'chainScale' }],
      animation: [{ name: 'go', duration: 20, bone }],
    });
  const turning = vine([{ name: 'holder', rotateFrame: [{ duration: 20, tweenEasing: 0 }, { rotate: 60 }] }]);

  async function drawnError({ source, out }, at) {
    const [before, after] = await Promise.all(
      [source, out].map(async (folder) =>
        (await loadRig(folder)).pose({ clip: 'go', at }).samples.flatMap(({ draws }) => draws[0].points),
      ),
    );
    return gap(before, after);
  }

  test('is baked', async () => {
    const result = await bake(turning);
    expect([result.baked.path, result.baked.ik, result.warnings]).toEqual([undefined, undefined, '']);
    expect(await drawnError(result, times(20, 1))).toBeLessThan(0.25);
  });

  test('is baked before a kept IK, and can be kept itself', async () => {
    const { baked } = await bake(turning, { keep: 'look' });
    expect([baked.path, baked.ik.length]).toEqual([undefined, 1]);
    expect((await bake(turning, { keep: 'path' })).baked.path).toHaveLength(1);
  });

  test('is baked from a scale of 0, without flinging the art about before the next frame', async () => {
    const result = await bake(vine([{ name: 'stem', scaleFrame: [{ duration: 20, tweenEasing: 0, x: 0 }, {}] }]));
    expect(result.baked.path).toBeUndefined();
    expect(await drawnError(result, times(20, 1))).toBeLessThan(0.25);
    // The tip moves 4 px in a frame.
    expect(await drawnError(result, times(2, 10))).toBeLessThan(8);
  });

  test('that an earlier release left in its bake does not make that look like a source', async () => {
    const { source, before } = await bake(turning);
    before.armature[0].ik = undefined;
    const out = folderWith();
    put(out, { ...turning, 'rig_ske.json': before });
    ok(await bakeIk(source, { out }));
    expect([readJson(out, 'rig_ske.json').armature[0].path, listAll(out)]).toEqual([
      undefined,
      expect.arrayContaining(['.rigbake/replaced/rig_ske.json']),
    ]);
  });
});
