// The keys of a baked Spine leg, played by a runtime's rules and compared with where its goal is.
import { describe, expect, test } from 'vitest';
import { bakeSpine, footError, LIMB, plainLeg, playTimeline } from '../support/baked-legs.js';

const TOLERANCE = 0.25;
/** A frame's time as the editor writes it. */
const editorTime = (frame) => Number((frame / 30).toFixed(4));
const translate = (...keys) => ({
  translate: keys.map(([frame, x, y, curve]) => ({ time: editorTime(frame), x, y, curve })),
});
const steps = (count, perSecond) => Array.from({ length: count }, (_, step) => Math.fround(step / perSecond));
const worstOf = (json, baked, clip, times) => Math.max(...times.map((time) => footError(json, baked, clip, time)));
const keysOf = ({ animations }, clip) =>
  ['thigh', 'shin'].flatMap((bone) => animations[clip].bones[bone]?.rotate ?? []);

/** The goal crosses 400 px in three frames, and jumps at frame `jump`. */
const kick = (jump) => ({
  bones: {
    goal: translate([0, 0, 0], [3, -150, 0], [6, 250, 150], [14, 0, 0]),
    hip: translate([0, 0, 0, 'stepped'], [jump, 0, -30]),
  },
});

// The editor rounds frame 5 up, frame 4 down, and frame 6 not at all. The last two jumps lie between frames.
describe.each([4, 5, 6, 4.5, 5.002])('with a jump at frame %d', async (jump) => {
  const json = plainLeg({ kick: kick(jump) });
  const { baked, warnings } = await bakeSpine(json);

  test('the IK is baked, within the tolerance on every frame', () => {
    expect([baked.ik, warnings]).toEqual([undefined, '']);
    expect(worstOf(json, baked, 'kick', steps(15, 30))).toBeLessThan(TOLERANCE);
  });

  test('it is so too for a clock that falls just short of each frame', () => {
    const early = steps(15, 30).map((time) => Math.max(0, time - 1e-7));
    expect(worstOf(json, baked, 'kick', early)).toBeLessThan(TOLERANCE);
  });

  test('it is within ten times that at any time', () => {
    expect(worstOf(json, baked, 'kick', steps(3400, 7001))).toBeLessThan(10 * TOLERANCE);
  });

  test('only the jump is stepped', () => {
    for (const bone of ['thigh', 'shin']) {
      const keys = baked.animations.kick.bones[bone].rotate;
      expect(keys.flatMap(({ curve }, at) => (curve === 'stepped' ? keys[at + 1].time : []))).toEqual([
        editorTime(jump),
      ]);
    }
  });
});

test("another bone's jump steps no key of a fast leg", async () => {
  const { goal } = kick(5).bones;
  const json = plainLeg({ kick: { bones: { goal, head: translate([5, 0, 9, 'stepped'], [10, 0, 50]) } } });
  const { baked } = await bakeSpine(json);
  expect([baked.ik, keysOf(baked, 'kick').filter(({ curve }) => curve === 'stepped')]).toEqual([undefined, []]);
  expect(worstOf(json, baked, 'kick', steps(15, 30))).toBeLessThan(TOLERANCE);
});

test('a pose that is held until a jump needs one key', async () => {
  const goal = translate([0, 50, 0, 'stepped'], [10, -80, 40, 'stepped'], [20, 90, 90]);
  const { baked } = await bakeSpine(plainLeg({ poses: { bones: { goal } } }));
  expect(baked.animations.poses.bones.thigh.rotate.map(({ time, curve }) => [time, curve])).toEqual([
    [undefined, 'stepped'],
    [0.3333, 'stepped'],
    [0.6667, undefined],
  ]);
});

test.each([0.25, 1, 4])('a loop ends on exactly its first values, at a tolerance of %d', async (tolerance) => {
  const loops = [60, 90, 120, 150].map((x) => [
    x,
    { bones: { goal: translate([0, 37, 11], [7, -x, 0], [19, x, 150], [31, 37, 11]) } },
  ]);
  const { baked } = await bakeSpine(plainLeg(Object.fromEntries(loops)), { tolerance });
  for (const { bones } of Object.values(baked.animations))
    for (const { rotate } of [bones.thigh, bones.shin]) expect(rotate.at(-1).value).toBe(rotate[0].value);
});

test('a clip that leaves the leg in its setup pose gets no keys for it, and loses those that the IK overrode', async () => {
  const head = translate([0, 0, 0], [9, 5, 5]);
  const thigh = { rotate: [{ value: 20 }, { time: 0.1, value: 70 }] };
  const { baked } = await bakeSpine(plainLeg({ nod: { bones: { head } }, twitch: { bones: { head, thigh } } }));
  expect([baked.animations.nod.bones, baked.animations.twitch.bones]).toEqual([{ head }, { head }]);
});

test("the source's own keys stay where the constraint only shifts them", async () => {
  const rotate = [{ curve: [0.1, 0, 0.2, 40] }, { time: 0.3, value: 40 }];
  const json = plainLeg({ turn: { bones: { head: { rotate } } } });
  const mixes = { mixRotate: 1, mixX: 0, mixScaleX: 0, mixShearY: 0 };
  json.transform = [{ name: 'tilt', order: 1, bones: ['head'], target: 'hip', rotation: 25, relative: true, ...mixes }];
  const { baked } = await bakeSpine(json);
  expect([baked.bones.at(-1).rotation, baked.animations.turn.bones]).toEqual([25, { head: { rotate } }]);
});

test.each([
  ['4.2.43', { translatex: [{}, { time: 1, value: 40 }] }],
  ['3.8.99', { translate: [{}, { time: 1, x: 40 }] }],
])('a bone that follows along one axis gets keys for that alone, in %s', async (version, expected) => {
  const json = plainLeg({ slide: { bones: { hip: translate([0, 0, 0], [30, 40, 0]) } } }, version);
  json.transform = [{ name: 'follow', order: 1, bones: ['head'], target: 'hip' }];
  expect((await bakeSpine(json)).baked.animations.slide.bones.head).toEqual(expected);
});

describe('a long, smooth clip', async () => {
  const corners = Array.from({ length: 25 }, (_, at) => [20 * at, 150 * Math.sin(at), 80 + 70 * Math.cos(2 * at)]);
  const json = plainLeg({ sway: { bones: { goal: translate(...corners) } } });
  const [tight, loose] = [await bakeSpine(json), await bakeSpine(json, { tolerance: 4 })];

  test('gets curves, and stays within the tolerance', () => {
    expect(keysOf(tight.baked, 'sway').filter(({ curve }) => Array.isArray(curve)).length).toBeGreaterThan(20);
    expect(worstOf(json, tight.baked, 'sway', steps(481, 30))).toBeLessThan(TOLERANCE);
    expect(worstOf(json, tight.baked, 'sway', steps(4000, 251))).toBeLessThan(10 * TOLERANCE);
    expect(worstOf(json, loose.baked, 'sway', steps(481, 30))).toBeLessThan(4);
  });

  // At 400 px from the hip, a tenth of a degree is 0.7 px, and a hundredth 0.07 px.
  test('mostly has only the digits that the tolerance needs', () => {
    const shareOf = ({ baked }, field, pattern) =>
      keysOf(baked, 'sway').filter((key) => pattern.test(String(key[field] ?? 0))).length /
      keysOf(baked, 'sway').length;
    expect(shareOf(tight, 'value', /^-?\d+(\.\d\d?)?$/)).toBeGreaterThan(0.8);
    expect(shareOf(loose, 'value', /^-?\d+(\.\d)?$/)).toBeGreaterThan(0.8);
    expect(shareOf(tight, 'time', /^\d+(\.\d{1,3})?$/)).toBe(1);
  });
});

test('a short clip gets no curves, which would save next to nothing', async () => {
  const { baked } = await bakeSpine(plainLeg({ kick: kick(5) }));
  expect(keysOf(baked, 'kick').filter(({ curve }) => Array.isArray(curve))).toEqual([]);
});

test('a kept IK that magnifies the error of its baked target is made up for', async () => {
  const json = plainLeg({ sweep: { bones: { hip: { rotate: [{}, { time: 1, value: 170 }] } } } });
  // The head aims at a point 5 px from its origin, and its art reaches 40 times as far.
  json.bones.push({ name: 'pivot', parent: 'hip', x: 5 }, { name: 'sight', parent: 'root' });
  json.transform = [{ name: 'carry', order: 1, bones: ['sight'], target: 'pivot', mixRotate: 0 }];
  json.ik.push({ name: 'aim', order: 2, bones: ['head'], target: 'sight' });
  const { baked, report } = await bakeSpine(json, { keep: 'aim' });
  expect([baked.transform, report.baked[0].kept]).toEqual([undefined, ['aim']]);
  const { translate: keys } = baked.animations.sweep.bones.sight;
  const degrees = steps(31, 30).map((time) => {
    // The x and the y of a key each have four numbers in its curve.
    const [x, y] = ['x', 'y'].map((axis, at) =>
      playTimeline(
        keys.map((key) => ({ ...key, curve: key.curve?.slice(4 * at, 4 * at + 4) })),
        axis,
        time,
      ),
    );
    return Math.abs((Math.atan2(y, 5 + x) * 180) / Math.PI - 170 * time);
  });
  expect((Math.max(...degrees) * Math.PI * LIMB) / 180).toBeLessThan(TOLERANCE);
});

test('a chain of 120 nested joints keeps its end within the tolerance', async () => {
  const names = Array.from({ length: 120 }, (_, at) => `link${at}`);
  const rotate = [{ curve: [0.2, 0, 0.3, 2] }, { time: 0.5, value: 2 }];
  const json = plainLeg({ curl: { bones: { hip: { rotate } } } });
  json.bones.push(...names.map((name, at) => ({ name, parent: names[at - 1] ?? 'root', x: 5 })));
  json.transform = [
    { name: 'curl', order: 1, bones: names, target: 'hip', local: true, mixX: 0, mixScaleX: 0, mixShearY: 0 },
  ];
  const { baked, warnings } = await bakeSpine(json);
  const endOf = (angleOf) => {
    let [x, y, angle] = [0, 0, 0];
    for (const name of names) {
      [x, y] = [x + 5 * Math.cos(angle), y + 5 * Math.sin(angle)];
      angle += (angleOf(name) * Math.PI) / 180;
    }
    return [x, y];
  };
  const errors = steps(16, 30).map((time) => {
    const expected = endOf(() => playTimeline(rotate, 'value', time));
    const actual = endOf((name) => playTimeline(baked.animations.curl.bones[name]?.rotate, 'value', time));
    return Math.hypot(expected[0] - actual[0], expected[1] - actual[1]);
  });
  expect([baked.transform, warnings]).toEqual([undefined, '']);
  expect(Math.max(...errors)).toBeLessThan(TOLERANCE);
});

test('a constraint is kept if the written keys turn out not to reproduce it', async () => {
  // The head aims at a point so near its origin that the rounding of the setup pose decides the direction.
  const json = plainLeg({});
  json.bones.push({ name: 'pivot', parent: 'hip', x: 0.00004, y: 0.00014 }, { name: 'sight', parent: 'root' });
  json.transform = [{ name: 'carry', order: 1, bones: ['sight'], target: 'pivot' }];
  json.ik.push({ name: 'aim', order: 2, bones: ['head'], target: 'sight' });
  const { report, warnings } = await bakeSpine(json, { keep: 'aim' });
  expect(report.baked[0].kept).toEqual(['carry', 'aim']);
  expect(warnings).toMatch(/one set of keys cannot.*"carry"$/);
});
