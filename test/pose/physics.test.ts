import { describe, expect, test, vi } from 'vitest';
import { Player } from '../../src/pose/player.js';
import { Solver } from '../../src/pose/solver.js';
import { makeArmature, makeBone, makeClip, makeClock, singleArmatureRig } from '../../src/rig/defaults.js';
import { play, rounded, spineRig, xsOf } from '../support/armatures.js';

/** Damps a bone's position, which was saved at x = `savedAt`. */
function dampingOn(bone, positionDamping, savedAt = 0) {
  const initial = {
    position: { x: savedAt, y: 0 },
    scale: { x: 0, y: 0 },
    rotation: 0,
    orbit: 0,
    orbitVelocity: 0,
    orbitLag: 0,
  };
  const off = { positionRatio: 0, scaleDamping: 0, scaleRatio: 0, rotationDamping: 0, sway: 0, bounce: 0 };
  return { kind: 'damping', name: 'lag', bones: [bone], rest: { ...off, positionDamping }, initial };
}

/** A damped bone whose keys go from x = 0 to 60 and back, in six frames at 30 fps. */
function damped(positionDamping, savedAt) {
  const bone = { ...makeBone('root', -1), inherit: { kind: 'components' } };
  const constraints = [dampingOn(0, positionDamping, savedAt)];
  const keys = [0, 60, 0].map((value, at) => ({ tick: 3 * at, value, curve: { kind: 'linear' } }));
  const clock = makeClock(30, 6, Infinity);
  const timelines = [{ clock, tracks: [{ target: 'bones', index: 0, channel: 'x', keys }] }];
  return singleArmatureRig(
    'test',
    makeArmature('rig', { bones: [bone], constraints, clips: [makeClip('go', clock, { timelines })] }),
    [],
  );
}

/** A bone on a spring with the same keys, unless `clip` replaces them. */
function sprung(values = {}, clip = {}) {
  const translatex = [{}, { time: 0.1, value: 60 }, { time: 0.2 }];
  return spineRig({
    physics: [{ name: 'spring', bone: 'root', x: 1, damping: 0.5, ...values }],
    animations: { go: { bones: { root: { translatex } }, ...clip } },
  });
}

/** Puts a damping constraint before a rig's springs. */
function withDamping(rig, damping) {
  rig.armatures[0].constraints.unshift(damping);
  return rig;
}

describe.each([
  ['a damped bone', async () => damped(20)],
  ['a bone on a spring', () => sprung({ strength: 1000 })],
  ['a damped bone on a spring', async () => withDamping(await sprung({ strength: 1000 }), dampingOn(0, 4))],
])('%s', (_, load) => {
  test('does not depend on the frame rate or on the order of the times', async () => {
    const rig = await load();
    const [slow, fast] = [25, 50].map((fps) => xsOf(play(rig, { fps })));
    expect(fast.filter((_, frame) => frame % 2 === 0)).toEqual(slow);
    expect(xsOf(play(rig, { at: [0.15, 0.07, 0.11] })).slice(1)).toEqual(
      [0.07, 0.11].flatMap((time) => xsOf(play(rig, { at: [time] }))),
    );
  });

  test('is warmed up by two cycles for a whole loop, and by none for chosen times', async () => {
    const rig = await load();
    const first = (options) => play(rig, options).poses[0].bones[0].x;
    const afterCycles = (cycles) => first({ at: [0.2 * cycles] });
    expect(first({ at: [0] })).toBe(0);
    expect(first({ warmup: 0 })).toBe(0);
    expect(first({})).toBeCloseTo(afterCycles(2), 9);
    expect(first({ at: [0], warmup: 1 })).toBeCloseTo(afterCycles(1), 9);
    expect(afterCycles(1)).not.toBeCloseTo(afterCycles(2), 6);
    expect(first({ playsOnce: true })).toBe(0);
  });

  test('follows its keys with physics off', async () => {
    expect(xsOf(play(await load(), { physics: false }))).toEqual([0, 20, 40, 60, 40, 20]);
  });

  test('takes work in proportion to the time played', async () => {
    const rig = await load();
    const player = new Player(rig, { armature: 0, skins: [], clip: 0, physics: { cycles: 0, period: 0 } });
    const solve = vi.spyOn(Solver.prototype, 'solve');
    for (let frame = 0; frame < 100; frame++) player.poseAt(frame / 30);
    // Each frame, and for each physics constraint the two steps that lead to it.
    expect(solve.mock.calls.length).toBeLessThanOrEqual(100 * (1 + 2 * rig.armatures[0].constraints.length));
    solve.mockRestore();
  });
});

test('a damped bone settles for 600 steps, and then takes 60 a second', () => {
  // With a damping this high, each step covers about 2 / damping of the way.
  const kept = 1 - 2 / 1000;
  const rig = damped(1000, 100);
  rig.armatures[0].clips[0].timelines = [];
  const [start, later] = xsOf(play(rig, { at: [0, 1] }));
  expect(start).toBeCloseTo(100 * kept ** 601, 0);
  expect(later / start).toBeCloseTo(kept ** 60, 2);
});

test('a spring takes 60 steps a second', async () => {
  // Without strength or damping, a force of 36 x 100 adds 60 to the speed with each step: 1, 2, 3 units.
  const rig = await sprung({ wind: 36, strength: 0, damping: 1 }, { bones: {} });
  expect(xsOf(play(rig, { at: [0, 1, 2, 3].map((step) => step / 60) }))).toEqual([0, 1, 3, 6]);
});

describe('damping and springs in one armature', () => {
  const at = [0, 1, 2, 3].map((step) => step / 60);
  /** A root and a child 10 units along it. The clip moves the root to x = 80 just after time 0. Each frame is one step. */
  const pair = (spring) =>
    spineRig({
      skeleton: { spine: '4.2.43', fps: 60 },
      bones: [{ name: 'root' }, { name: 'child', parent: 'root', x: 10 }],
      physics: [{ name: 'spring', x: 1, strength: 0, ...spring }],
      animations: { go: { bones: { root: { translatex: [{}, { time: 0.001, value: 80 }, { time: 1, value: 80 }] } } } },
    });
  const closeTo = (xs) => xs.map((x) => expect.closeTo(x, 2));

  test('a spring reacts to the movement of a damped parent', async () => {
    // A damping of 4 covers 2 / 4 of the way in each step, so the root moves by 40, 20 and 10.
    // The child stays behind by each move, and a step then takes 1800 / 60² = 0.5 of its displacement away: 20, 20, 15.
    const spring = { bone: 'child', inertia: 1, strength: 1800, damping: 0 };
    const played = play(withDamping(await pair(spring), dampingOn(0, 4)), { at });
    expect(xsOf(played, 0)).toEqual(closeTo([0, 40, 60, 70]));
    expect(xsOf(played, 1)).toEqual(closeTo([10, 50 - 20, 70 - 20, 80 - 15]));
  });

  test.each(['mode', 'components'])('a later spring carries a damped child along, inheriting by %s', async (kind) => {
    // The child lags from 10 towards 90: 10, 50, 70, 80. The wind then adds 0, 1, 3, 6 to both bones.
    const rig = withDamping(await pair({ bone: 'root', inertia: 0, wind: 36 }), dampingOn(1, 4));
    rig.armatures[0].bones[1].inherit = { kind };
    const played = play(rig, { at });
    expect(xsOf(played, 0)).toEqual([0, 81, 83, 86]);
    expect(xsOf(played, 1)).toEqual(closeTo([10, 51, 73, 86]));
  });
});

test('a reset key brings a spring to rest on every pass', async () => {
  const rig = await sprung(
    { wind: 36, strength: 0, damping: 1, inertia: 0 },
    {
      bones: { root: { rotate: [{ time: 0.5 }] } },
      physics: { '': { reset: [{ time: 0.25 }] } },
    },
  );
  const steps = [14, 15, 16, 44, 45];
  // After a reset, the time of its first run is stepped along with the next.
  expect(xsOf(play(rig, { at: steps.map((step) => step / 60) }))).toEqual([105, 0, 3, 465, 0]);
});

test('a short loop on a slow spring is warmed up until it closes', async () => {
  const rig = await sprung({ damping: 0.9, strength: 30 });
  const jump = (options) => {
    const player = new Player(rig, play(rig, options).playback);
    const [start, end] = rounded([0, 0.2].map((time) => player.poseAt(time).bones[0].x));
    return Math.abs(end - start);
  };
  expect(jump({ warmup: 2 })).toBeGreaterThan(1);
  expect(jump({})).toBeLessThanOrEqual(0.25);
});
