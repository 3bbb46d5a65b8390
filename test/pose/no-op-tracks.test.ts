import { expect, test } from 'vitest';
import { withoutNoOpTracks } from '../../src/pose/no-op-tracks.js';
import { sampleClip } from '../../src/pose/sampler.js';
import { makeArmature, makeBone, makeClip, makeClock } from '../../src/rig/defaults.js';

const clock = makeClock(1, 2, 1);
const restingAt = (x) => makeArmature('rig', { bones: [makeBone('root', -1, { x })] });
const clipOf = (...tracks) => makeClip('go', clock, { timelines: [{ clock, tracks }] });
const halfwayX = (armature, clip) => sampleClip(armature, clip, 1).bones[0].x;

function slide(from, to, curve = { kind: 'linear' }) {
  const keys = [from, to].map((value, at) => ({ tick: 2 * at, value, curve }));
  return { target: 'bones', index: 0, channel: 'x', keys };
}

test('a track that only restates the rest value is left out', () => {
  const moving = slide(5, 9);
  expect(withoutNoOpTracks(restingAt(5), clipOf(slide(5, 5), moving)).timelines[0].tracks).toEqual([moving]);
});

test('a track of rest values still replaces an earlier track of its channel', () => {
  expect(halfwayX(restingAt(5), clipOf(slide(5, 9), slide(5, 5)))).toBe(5);
});

test('a curve still bulges between two keys of the rest value', () => {
  const bulge = { kind: 'valueChords', x1: 1 / 3, y1: 13, x2: 2 / 3, y2: 13 };
  expect(halfwayX(restingAt(5), clipOf(slide(5, 5, bulge)))).toBeCloseTo((5 + 3 * 13 + 3 * 13 + 5) / 8);
});

test('a clip that is idle on one armature still moves another', () => {
  const shared = clipOf(slide(5, 5));
  expect([5, 0].map((rest) => halfwayX(restingAt(rest), shared))).toEqual([5, 5]);
});
