import { describe, expect, test, vi } from 'vitest';
import { Player } from '../../src/pose/player.js';
import { Solver } from '../../src/pose/solver.js';
import { makeArmature, makeBone, makeClip, makeClock, singleArmatureRig } from '../../src/rig/defaults.js';
import { play, rounded, spineRig, xsOf } from '../support/armatures.js';

/** A bone that lags in position, and whose keys go from x = 0 to 60 and back in six frames at 30 fps. */
function lagging(positionDamping, savedAt = 0) {
  const origin = { x: 0, y: 0 };
  const initial = {
    position: { x: savedAt, y: 0 },
    scale: origin,
    rotation: 0,
    orbit: 0,
    orbitVelocity: 0,
    orbitLag: 0,
  };
  const still = { positionRatio: 0, scaleDamping: 0, scaleRatio: 0, rotationDamping: 0, sway: 0, bounce: 0 };
  const bone = {
    ...makeBone('root', -1),
    inherit: { kind: 'components' },
    physics: { ...still, positionDamping, initial },
  };
  const keys = [0, 60, 0].map((value, at) => ({ tick: 3 * at, value, curve: { kind: 'linear' } }));
  const clock = makeClock(30, 6, Infinity);
  const timelines = [{ clock, tracks: [{ target: 'bones', index: 0, channel: 'x', keys }] }];
  return singleArmatureRig(
    'test',
    makeArmature('rig', { bones: [bone], clips: [makeClip('go', clock, { timelines })] }),
    [],
  );
}

/** The same on a spring, unless the clip is replaced. */
function sprung(values = {}, clip = {}) {
  const translatex = [{}, { time: 0.1, value: 60 }, { time: 0.2 }];
  return spineRig({
    physics: [{ name: 'spring', bone: 'root', x: 1, damping: 0.5, ...values }],
    animations: { go: { bones: { root: { translatex } }, ...clip } },
  });
}

describe.each([
  ['a bone that lags', async () => lagging(20)],
  ['a bone on a spring', () => sprung({ strength: 1000 })],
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
    const player = new Player(await load(), { armature: 0, skins: [], clip: 0, physics: { cycles: 0, period: 0 } });
    const solve = vi.spyOn(Solver.prototype, 'solve');
    for (let frame = 0; frame < 100; frame++) player.poseAt(frame / 30);
    // Each frame, and the two steps that lead to it.
    expect(solve.mock.calls.length).toBeLessThanOrEqual(300);
    solve.mockRestore();
  });
});

test('a bone that lags settles for 600 steps, and then takes 60 a second', () => {
  // With a damping this high, each step covers about 2 / damping of the way.
  const kept = 1 - 2 / 1000;
  const rig = lagging(1000, 100);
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
