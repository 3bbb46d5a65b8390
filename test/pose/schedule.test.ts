import { expect, test } from 'vitest';
import { schedule } from '../../src/pose/schedule.js';
import { SkinLookup } from '../../src/pose/skin-lookup.js';
import { makeArmature, makeBone } from '../../src/rig/defaults.js';

/** Bones 0, 1 and 2 form a chain, and 3 stands alone. Constraints show as letters. */
function stepsOf(constraints, bones = [-1, 0, 1, -1].map((parent, index) => makeBone(`${index}`, parent))) {
  const armature = makeArmature('rig', { bones });
  const steps = schedule(armature, new SkinLookup(armature), constraints);
  return steps.map((step) => (typeof step === 'number' ? step : 'AB'[constraints.indexOf(step)])).join(' ');
}

const on = (bone, more) => ({ reads: [3, bone], moves: [bone], ...more });
const deferred = (bone, simultaneous) => on(bone, { defersComputing: true, simultaneous });

test.each([
  ['parents first', [], '0 1 2 3'],
  ['what a constraint reads before it, and the rest after', [on(1)], '3 0 1 A 2'],
  ['descendants again once an ancestor has moved', [on(2), on(0)], '3 0 1 2 A B 1 2'],
  ['no descendant again for a constraint that leaves them', [on(2), on(0, { dirtiesBelow: [] })], '3 0 1 2 A B'],
  ['a bone after a constraint that defers it', [on(1, { defersComputing: true })], '3 0 1 A 1 2'],
  ['no bone again that was moved with its ancestor', [{ reads: [2], moves: [0, 2] }], '0 1 2 A 1 3'],
  ['a deferred bone again before the next constraint', [deferred(0), deferred(1)], '3 0 A 0 1 B 1 2'],
  ['no bone between simultaneous constraints', [deferred(0, true), deferred(1, true)], '3 0 1 A B 0 1 2'],
])('computes %s', (_, constraints, expected) => {
  expect(stepsOf(constraints)).toBe(expected);
});

test('leaves out a bone that no chosen skin lists', () => {
  expect(stepsOf([], [makeBone('root', -1), { ...makeBone('cape', 0), skinOnly: true }])).toBe('0');
});

test('takes a chain of any length, and refuses constraints that compute it over and over', () => {
  const bones = Array.from({ length: 19_000 }, (_, index) => makeBone('link', index - 1));
  const fromTipToRoot = () => ({ reads: [bones.length - 1], moves: [0] });
  expect(stepsOf([fromTipToRoot()], bones)).toMatch(/18999 A 1 2 /);
  expect(() => stepsOf(Array.from({ length: 60 }, fromTipToRoot), bones)).toThrow(/over the limit of 1000000 steps/);
});
