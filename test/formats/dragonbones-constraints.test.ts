import { describe, expect, test } from 'vitest';
import { poseAt, readRig, rounded } from '../support/armatures.js';
import { dragon, showing } from '../support/rigs.js';

// Where DragonBones solves a constraint differently from Spine. The expected values follow from the format's formulas.

/** Poses an armature at rest. Gives each bone's origin and angle in degrees, by name. */
async function solve(armature) {
  const { rig } = await readRig(dragon(armature));
  const { bones } = poseAt(rig, 0, { clip: -1 });
  return Object.fromEntries(
    bones.map(({ a, b, x, y }, index) => [
      rig.armatures[0].bones[index].name,
      { origin: rounded([x, y]), degrees: rounded([(Math.atan2(b, a) * 180) / Math.PI])[0] },
    ]),
  );
}

test('a solved bone stays where it is when a later constraint rotates its parent', async () => {
  const { upper, lower } = await solve({
    bone: [
      { name: 'root' },
      { name: 'upper', parent: 'root', length: 50 },
      { name: 'lower', parent: 'upper', length: 50, transform: { x: 50 } },
      { name: 'right', parent: 'root', transform: { x: 200 } },
      { name: 'below', parent: 'root', transform: { y: 200 } },
    ],
    ik: [
      { name: 'reach', bone: 'lower', target: 'right', chain: 1 },
      { name: 'aim', bone: 'upper', target: 'below' },
    ],
  });
  expect([upper.degrees, lower.origin]).toEqual([90, [50, 0]]);
});

test("a constraint runs after the one that moves its target, whatever the file's order", async () => {
  // The second constraint rotates `arm` by 90°, which moves `hand` from (100, 0) to (0, 100).
  const { eye } = await solve({
    bone: [
      { name: 'root' },
      { name: 'eye', parent: 'root' },
      { name: 'arm', parent: 'root' },
      { name: 'hand', parent: 'arm', transform: { x: 100 } },
      { name: 'below', parent: 'root', transform: { y: 200 } },
    ],
    ik: [
      { name: 'look', bone: 'eye', target: 'hand' },
      { name: 'aim', bone: 'arm', target: 'below' },
    ],
  });
  expect(eye.degrees).toBe(90);
});

describe('a path constraint', () => {
  /** Paths of length 300 from the origin. With handles at the thirds, the distance is 300 · t. */
  const EVEN = [-100, 0, 100, 200, 300, 400];
  /** With handles on the anchors, the distance is 300 · (3t² - 2t³). */
  const EASED = [0, 0, 0, 300, 300, 300];
  const alongX = (xs) => ({ vertices: xs.flatMap((x) => [x, 0]) });
  const alongY = (ys) => ({ vertices: ys.flatMap((y) => [0, y]) });

  const place = (bone, options, rail = alongX(EVEN), slotBone = {}) =>
    solve({
      bone: [
        { name: 'root' },
        { name: 'first', parent: 'root', ...bone },
        { name: 'second', parent: 'root', ...bone },
        { name: 'holder', parent: 'root', transform: slotBone },
      ],
      slot: [{ name: 'art', parent: 'holder' }],
      ...showing({ type: 'path', name: 'art', constantSpeed: true, ...rail }),
      path: [{ name: 'path', target: 'art', bones: ['first', 'second'], position: 0.5, ...options }],
    });
  const angleOf = async (...options) => (await place(...options)).first.degrees;

  // The middle is at 150. A step of 30 comes before each bone, whatever the bone's length and scale.
  test.each([10, 0])('steps by the fixed spacing before each bone of length %d', async (length) => {
    const { first, second } = await place({ length, transform: { scX: 2 } }, { spacingMode: 'fixed', spacing: 30 });
    expect([first.origin[0], second.origin[0]]).toEqual([180, 210]);
  });

  // The ten chords end at 8.4, 31.2, 64.8 and so on. The step is 10 - 128.8, from 150 back to the second chord's end.
  test('steps back to an earlier chord', async () => {
    expect((await place({ length: 10 }, { spacing: -128.8 }, alongX(EASED))).second.origin).toEqual([31.2, 0]);
  });

  // The bone moves from (0, 0) by -1 · (150, 0), and rotates from 90° by -0.5 · (0° - 90°).
  test('applies negative mixes', async () => {
    const { first } = await place({ transform: { skX: 90, skY: 90 } }, { translateMix: -1, rotateMix: -0.5 });
    expect(first).toEqual({ origin: [-150, 0], degrees: 135 });
  });

  // 0.5 · (600° - 2 · 360°).
  test('wraps the rotation fully', async () => {
    expect(await angleOf({}, { rotateMix: 0.5, rotateOffset: 600 })).toBe(-60);
  });

  // The direction between two equal points is atan2(0, 0).
  test('aims a bone whose step is 0 along the x axis', async () => {
    const bone = { length: 10, transform: { skX: 45, skY: 45 } };
    expect(await angleOf(bone, { rotateMode: 'chain', spacingMode: 'fixed' }, alongY(EVEN))).toBe(0);
  });

  test("follows the curve's direction near an anchor whose handle has no length", async () => {
    const rail = { ...alongY(EASED), constantSpeed: false, lengths: [300] };
    expect(await angleOf({}, { position: 0.0005 }, rail)).toBe(90);
  });

  test.each([
    [-1, -30],
    [0, 30],
  ])("gives a rotation offset of 30° under a slot's bone of y scale %d as %d°", async (scY, degrees) => {
    expect(await angleOf({}, { rotateOffset: 30 }, alongX(EVEN), { scY })).toBe(degrees);
  });

  test("negates the offset for a mirrored slot's bone if the path is weighted to another bone", async () => {
    const identity = [1, 0, 0, 1, 0, 0];
    const weighted = { weights: EVEN.flatMap(() => [1, 0, 1]), slotPose: identity, bonePose: [0, ...identity] };
    expect(await angleOf({}, { rotateOffset: 30 }, { ...alongX(EVEN), ...weighted }, { scY: -1 })).toBe(-30);
  });
});
