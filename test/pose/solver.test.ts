import { describe, expect, test } from 'vitest';
import { evaluateCurve } from '../../src/pose/curves.js';
import { Player } from '../../src/pose/player.js';
import { makeArmature, makeBone, singleArmatureRig } from '../../src/rig/defaults.js';

/** Two bent links from the origin, a tip, and a target. */
function solve(kind, { lengths = [30, 40], scale = 1, target, bend = 1 }) {
  const bones = [
    makeBone('upper', -1, { rotation: -0.9, scaleX: scale, scaleY: scale }),
    { ...makeBone('lower', 0, { x: lengths[0], rotation: 1.5 }), length: lengths[1] },
    makeBone('tip', 1, { x: lengths[1] }),
    makeBone('target', -1, target),
  ].map((bone) => (kind === 'analytic' ? bone : { ...bone, inherit: { kind: 'components' } }));
  const chain =
    kind === 'analytic'
      ? { kind: 'world-analytic-ik', bones: [0, 1], rest: { bend, mix: 1 } }
      : {
          kind: 'fabrik-ik',
          bones: [0, 1, 2],
          arcAnchor: 'root',
          rest: { bend, arc: Number(kind === 'arc'), mimic: 0 },
        };
  const constraints = [{ ...chain, name: 'leg', target: 3 }];
  return new Player(singleArmatureRig('test', makeArmature('rig', { bones, constraints }), []), {
    armature: 0,
    skins: [],
    clip: -1,
  }).poseAt(0).bones;
}

test.each(
  ['analytic', 'fabrik'].flatMap((kind) => [
    [kind, 1],
    [kind, -1],
  ]),
)('%s makes a 3-4-5 triangle with bend %d', (kind, bend) => {
  const [, elbow, tip] = solve(kind, { target: { x: 50 }, bend });
  expect([tip.x, tip.y, elbow.x, elbow.y]).toEqual([50, 0, 18, -24 * bend].map((value) => expect.closeTo(value, 1)));
});

test.each(['analytic', 'fabrik'])('%s points straight at a target out of reach', (kind) => {
  const [, , tip] = solve(kind, { target: { y: 500 } });
  expect([tip.x, tip.y]).toEqual([expect.closeTo(0, 1), expect.closeTo(70, 1)]);
});

describe.each(['analytic', 'fabrik', 'arc'])('%s stays finite', (kind) => {
  test.each([
    ['with no length', { lengths: [0, 0], target: { x: 5 } }],
    ['with one link of no length', { lengths: [0, 40], target: { x: 5, y: 5 } }],
    ['with no scale', { scale: 0, target: { x: 5 } }],
    ['with the target on the root', { target: {} }],
    ['with the target out of reach', { target: { x: 1e9 } }],
    ['with all in one point', { lengths: [0, 0], target: {} }],
  ])('%s', (_, setup) => {
    expect(
      solve(kind, setup)
        .flatMap(Object.values)
        .filter((value) => !Number.isFinite(value)),
    ).toEqual([]);
  });
});

test.each([
  [{ kind: 'hold' }, 0.9, 0],
  [{ kind: 'cubic', y1: 0, y2: 0 }, 0.5, 0.125],
  [{ kind: 'cubicInOut' }, 0.75, 0.9375],
  [{ kind: 'bezier', x1: 0.42, y1: 0, x2: 0.58, y2: 1 }, 0.5, 0.5],
  [{ kind: 'sineOut', quarter: Math.PI / 2 }, 1 / 3, 0.5],
  [{ kind: 'table', values: [0, 0.8, 1] }, 0.25, 0.4],
  [{ kind: 'steps', count: 4, jumpsAtStart: true, jumps: 5 }, 0.3, 0.4],
])('eases %o', (curve, time, expected) => {
  expect(evaluateCurve(curve, time)).toBeCloseTo(expected, 9);
});
