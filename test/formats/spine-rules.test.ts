import { describe, expect, test } from 'vitest';
import { rounded } from '../support/armatures.js';
import { byVersion, ik, path, solve, transform } from '../support/spine-constraints.js';
import { VERSIONS } from '../support/spine-rigs.js';

// Where Spine's versions pose the same data differently. Each comment works out the expected values from the format's
// formulas. O is a bone's origin and X, Y are its axes; r, sx, sy and hy are its local rotation, scales and y shear.

const moveTo = (target, ...bones) => transform(bones, target, { translate: 1 });
/** Changes nothing, but the schedule still computes the bone's descendants again after it. */
const zeroMixOn = (bone) => transform([bone], 'root', {});
const LOCAL = { local: true };

/** Two bones of 50 along the x axis. */
const limb = (upper = {}, lower = {}) => ({
  upper: { length: 50, ...upper },
  lower: { parent: 'upper', x: 50, length: 50, ...lower },
});
const reachFor = (target, more) => ik(['upper', 'lower'], target, more);

/** An open path from the origin along the x axis. Its handles lie at the thirds, so x = length · t. */
const straight = (length, statedLength = length) => ({
  vertexCount: 6,
  vertices: [-1, 0, 1, 2, 3, 4].flatMap((third) => [(third * length) / 3, 0]),
  lengths: [statedLength, 2 * statedLength],
});

describe('inheritance', () => {
  // The parent gives e = (1, 0) and f = (0, 1), and the bone's own y axis is dir(120°).
  // Negating f reflects that to -120°. Spine 3.5 negates the resulting axis instead: 120° - 180° = -60°.
  test.each(byVersion({ 3.5: -60, 3.6: -120 }))(
    '%s: a sheared noScale bone under a mirrored parent has its y axis at %d°',
    async (version, degrees) => {
      const bones = { mirror: { scaleY: -1 }, bone: { parent: 'mirror', inherit: 'noScale', shearY: 30 } };
      expect((await solve(version, { bones })).bone.yAxis.degrees).toBe(degrees);
    },
  );
});

describe('the order of updates', () => {
  // Up to 3.8 the child is computed from its keys again: (0, 50) + (50, 0).
  // Later it is computed from its recovered position: (0, 50) + (30, 40).
  test.each(byVersion({ 3.5: [50, 50], '4.0': [30, 90] }))(
    '%s: moving its parent leaves a constrained bone at %j',
    async (version, origin) => {
      const bones = { ...limb(), first: { x: 30, y: 40 }, second: { y: 50 } };
      const constraints = [moveTo('first', 'lower'), moveTo('second', 'upper')];
      expect((await solve(version, { bones, constraints })).lower.origin).toEqual(origin);
    },
  );

  // One constraint moves the child and then the parent to (0, 50), and a probe copies the child's local position.
  // Up to 3.8 that is recovered when the probe reads it: (0, 50) - (0, 50). Later, before the parent moves: (0, 50) - 0.
  test.each(byVersion({ 3.6: [0, 0], '4.0': [0, 50] }))(
    '%s: a bone that is moved before its parent gets the local position %j',
    async (version, position) => {
      const bones = { ...limb(), goal: { y: 50 }, probe: { x: 7 } };
      const constraints = [moveTo('goal', 'lower', 'upper'), transform(['probe'], 'lower', { translate: 1 }, LOCAL)];
      expect((await solve(version, { bones, constraints })).probe.origin).toEqual(position);
    },
  );

  // With hy = 60°, U = (1, 0) and V = dir(150°). So D = 0.5, sy = D / |U| = 0.5, and atan2(U·V, D) = -60°.
  // 4.0 and 4.1 take that angle as hy, so Y lies at 90° - 60°. 4.2 negates it. 4.3 is exact, and 3.x uses the keys.
  describe.each([
    ['moved', moveTo('goal', 'upper')],
    ['constrained at a mix of 0', zeroMixOn('upper')],
  ])('once its parent is %s', (_, onParent) => {
    test.each(
      byVersion({
        3.5: { length: 1, degrees: 150 },
        '4.0': { length: 0.5, degrees: 30 },
        4.2: { length: 0.5, degrees: 150 },
        4.3: { length: 1, degrees: 150 },
      }),
    )('%s: a sheared, constrained bone has the y axis %j', async (version, yAxis) => {
      const bones = { ...limb({}, { shearY: 60 }), goal: { y: 50 } };
      const constraints = [moveTo('goal', 'lower'), onParent];
      expect((await solve(version, { bones, constraints })).lower.yAxis).toEqual(yAxis);
    });
  });

  // 4.0 and 4.1 recover r against the parent although the bone ignores the parent's rotation: 0° - 90°.
  test.each(byVersion({ 3.5: 0, '4.0': -90, 4.2: 0 }))(
    '%s: a constrained onlyTranslation bone is computed again at %d°',
    async (version, degrees) => {
      const bones = { ...limb({ rotation: 90 }, { inherit: 'onlyTranslation' }), goal: { x: 5 } };
      const constraints = [moveTo('goal', 'lower'), moveTo('goal', 'upper')];
      expect((await solve(version, { bones, constraints })).lower.xAxis.degrees).toBe(degrees);
    },
  );

  // Up to 3.8 these compute the bone from its recovered values, sy = 0.5 and hy = -60° as above. Later they do nothing.
  describe.each([
    ['one-bone IK', '3.5', ik(['bone'], 'goal', { mix: 0 })],
    ['a local transform constraint', '3.6', transform(['bone'], 'goal', {}, LOCAL)],
  ])('after %s at a mix of 0', (_, firstVersion, atZeroMix) => {
    test.each(byVersion({ [firstVersion]: { length: 0.5, degrees: 30 }, '4.0': { length: 1, degrees: 150 } }))(
      '%s: a sheared, constrained bone has the y axis %j',
      async (version, yAxis) => {
        const bones = { bone: { shearY: 60 }, goal: { y: 50 } };
        const constraints = [moveTo('goal', 'bone'), atZeroMix];
        expect((await solve(version, { bones, constraints })).bone.yAxis).toEqual(yAxis);
      },
    );
  });

  describe.each([
    ['two-bone IK', '3.5', reachFor('root', { mix: 0 })],
    ['a local transform constraint', '3.6', transform(['lower'], 'root', {}, LOCAL)],
  ])('%s at a mix of 0', (_, firstVersion, atZeroMix) => {
    test.each(byVersion({ [firstVersion]: [50, 0] }))('%s: leaves its bone at %j', async (version, origin) => {
      expect((await solve(version, { bones: limb(), constraints: [atZeroMix] })).lower.origin).toEqual(origin);
    });
  });

  // One-bone IK sets the child's r to 90°, and the next constraint makes the child stale. Up to 3.8 a scheduled compute
  // would put r back to 0°, but the last constraint does not ask for one. So it takes r halfway from 90° to 0°.
  describe.each([
    ['two-bone IK', '3.5', reachFor('far', { mix: 0.5 })],
    ['a local transform constraint', '3.6', transform(['lower'], 'far', { rotate: 0.5 }, LOCAL)],
  ])('%s', (_, firstVersion, halfwayToZero) => {
    test.each(byVersion({ [firstVersion]: 45 }))('%s: turns a stale bone from 90° to %d°', async (version, degrees) => {
      const bones = { ...limb(), above: { x: 50, y: 100 }, far: { x: 200 } };
      const constraints = [ik(['lower'], 'above'), zeroMixOn('upper'), halfwayToZero];
      expect((await solve(version, { bones, constraints })).lower.xAxis.degrees).toBe(degrees);
    });
  });

  // The first constraint moves `top` and its grandchild `tip` to (0, 50), which leaves `middle` stale. The last moves
  // `top` to (100, 0), and so `middle` to (110, 0). A stale bone ends the descent, so `tip` stays at (0, 50), unless the
  // constraint in between needs `middle`. Then `tip` is computed again, at (110, 0) plus its local position:
  // - up to 3.8, the keyed (10, 0);
  // - in 4.0 to 4.2, the one recovered at once: (0, 50) - (10, 0);
  // - in 4.3, the one recovered just before `top` moves again: (0, 50) - (10, 50).
  describe('a bone that is constrained with its grandparent', () => {
    const bones = {
      top: {},
      middle: { parent: 'top', x: 10 },
      tip: { parent: 'middle', x: 10 },
      first: { y: 50 },
      second: { x: 100 },
      other: {},
    };
    const onMiddle = { ...straight(300), vertices: [-1, 0, 1, 2, 3, 4].flatMap((third) => [1, 2, 100 * third, 0, 1]) };
    const rails = { default: straight(300), bent: onMiddle };
    const tipAfter = async (version, between, chosenSkins) => {
      const constraints = [moveTo('first', 'top', 'tip'), between, moveTo('second', 'top')];
      return (await solve(version, { bones, constraints, rails, chosenSkins })).tip.origin;
    };

    test.each(byVersion({ 3.5: [120, 0], '4.0': [100, 50], 4.3: [100, 0] }))(
      '%s: ends at %j if the path of a chosen skin is weighted to its parent',
      async (version, origin) => expect(await tipAfter(version, path(['other']), ['bent'])).toEqual(origin),
    );

    test.each(byVersion({ 3.5: [120, 0], '4.0': [100, 50], 4.3: [0, 50] }))(
      '%s: ends at %j if the path of a skin that is not chosen is weighted to its parent',
      async (version, origin) => expect(await tipAfter(version, path(['other']))).toEqual(origin),
    );

    test.each(byVersion({ 3.5: [0, 50] }))(
      "%s: ends at %j if a path's slot is on its parent, but the path is weighted to another bone",
      async (version, origin) => {
        const constraints = [moveTo('first', 'top', 'tip'), path(['other']), moveTo('second', 'top')];
        const onRoot = {
          ...straight(300),
          vertices: [-1, 0, 1, 2, 3, 4].flatMap((third) => [1, 0, 100 * third, 0, 1]),
        };
        const { tip } = await solve(version, { bones, constraints, rails: { default: onRoot }, railBone: 'middle' });
        expect(tip.origin).toEqual(origin);
      },
    );

    test.each(byVersion({ 3.6: [120, 0], '4.0': [100, 50], 4.3: [0, 50] }))(
      "%s: ends at %j if a constraint reads its parent's local values",
      async (version, origin) =>
        expect(await tipAfter(version, transform(['other'], 'middle', { translate: 1 }, LOCAL))).toEqual(origin),
    );
  });
});

describe('IK', () => {
  // Up to 3.8 the child is computed as if scheduled, which puts back its keyed position and undoes the first constraint.
  test.each(byVersion({ 3.5: [50, 0], '4.0': [30, 40] }))(
    '%s: two bones at a mix of 0 leave a constrained child at %j',
    async (version, origin) => {
      const bones = { ...limb(), goal: { x: 30, y: 40 } };
      const constraints = [moveTo('goal', 'lower'), reachFor('goal', { mix: 0 })];
      expect((await solve(version, { bones, constraints })).lower.origin).toEqual(origin);
    },
  );

  // Up to 3.8 the child keeps its y: ℓ1 = |(30, 40)| = 50, so sx = 200 / (50 + 50) = 2 and r = -atan2(40, 30).
  // That turns (2 · 30, 40) to (0.6 · 60 + 0.8 · 40, -0.8 · 60 + 0.6 · 40) = (68, -24).
  // Later its y is 0: ℓ1 = 30, so sx = 200 / (30 + 50) = 2.5, r = 0, and the child lies at (2.5 · 30, 0).
  test.each(byVersion({ 3.7: [68, -24], '4.0': [75, 0] }))(
    "%s: stretching puts a child that is off its parent's axis at %j",
    async (version, origin) => {
      const bones = { ...limb({}, { x: 30, y: 40 }), goal: { x: 200 } };
      const { lower } = await solve(version, { bones, constraints: [reachFor('goal', { stretch: true })] });
      expect(lower.origin).toEqual(origin);
    },
  );

  // The stretch is 200 / (50 + 50) = 2. Up to 3.8 two bones ignore `uniform`.
  test.each(byVersion({ 3.7: 1, '4.0': 2 }))(
    '%s: stretching two bones uniformly gives the parent a y scale of %d',
    async (version, scale) => {
      const uniform = version < '4.3' ? { uniform: true } : { scaleY: 'uniform' };
      const constraints = [reachFor('goal', { stretch: true, ...uniform })];
      const { upper } = await solve(version, { bones: { ...limb(), goal: { x: 200 } }, constraints });
      expect([upper.xAxis.length, upper.yAxis.length]).toEqual([2, scale]);
    },
  );

  // ℓ1 = 0. From 3.8 the parent then aims as one bone, at 90°.
  // Before, cos β = (20² - 50²) / 0 is clamped to -1, so the tip lies at 180° and the parent turns to 90° - 180°.
  test.each(byVersion({ 3.5: -90, 3.8: 90 }))(
    "%s: a child on its parent's origin turns the parent to %d°",
    async (version, degrees) => {
      const bones = { ...limb({}, { x: 0, rotation: 30 }), goal: { y: 20 } };
      const { upper, lower } = await solve(version, { bones, constraints: [reachFor('goal')] });
      expect([upper.xAxis.degrees, lower.xAxis.degrees]).toEqual([degrees, 90]);
    },
  );

  // The target lies at 45°. Up to 3.7 r is measured against the parent, 45° - 90°, whose rotation the bone then ignores.
  test.each(byVersion({ 3.5: -45, 3.8: 45 }))('%s: an onlyTranslation bone aims at %d°', async (version, degrees) => {
    const bones = { ...limb({ rotation: 90 }, { x: 0, inherit: 'onlyTranslation' }), goal: { x: 10, y: 10 } };
    expect((await solve(version, { bones, constraints: [ik(['lower'], 'goal')] })).lower.xAxis.degrees).toBe(degrees);
  });

  // The target is out of reach on the y axis, so the limb points straight at it. From 4.2 the limb is not solved.
  test.each(byVersion({ 3.5: [0, 50], 4.2: [50, 0] }))('%s: a noScale child ends at %j', async (version, origin) => {
    const bones = { ...limb({}, { inherit: 'noScale' }), goal: { y: 200 } };
    expect((await solve(version, { bones, constraints: [reachFor('goal')] })).lower.origin).toEqual(origin);
  });

  // r stays 0, so Y lies at 90° + hy. Before 4.3 the parent's hy is set to 0.
  test.each(byVersion({ 3.5: 90, 4.3: 120 }))(
    '%s: a sheared parent has its y axis at %d°',
    async (version, degrees) => {
      const bones = { ...limb({ shearY: 30 }), goal: { x: 200 } };
      expect((await solve(version, { bones, constraints: [reachFor('goal')] })).upper.yAxis.degrees).toBe(degrees);
    },
  );

  // det P = 0.01 · 0.005 = 5e-5. Up to 4.2 that is below the threshold of 1e-4, so the aim is zero. 4.3 uses 1e-5.
  test.each(byVersion({ 3.5: 0, 4.3: 90 }))('%s: a bone under a tiny parent aims at %d°', async (version, degrees) => {
    const bones = { ...limb({ scaleX: 0.01, scaleY: 0.005 }, { x: 0 }), goal: { y: 10 } };
    expect((await solve(version, { bones, constraints: [ik(['lower'], 'goal')] })).lower.xAxis.degrees).toBe(degrees);
  });
});

describe('a transform constraint', () => {
  const follow = async (version, bone, goal, ...options) =>
    (await solve(version, { bones: { bone, goal }, constraints: [transform(['bone'], 'goal', ...options)] })).bone;

  // From 4.0, sx = -2 · (1 + 1 · (3 - 1)) = -6. Before, a local scale changes only if it is above 0.
  test.each(byVersion({ 3.6: 2, '4.0': 6 }))('%s: takes a local scale of -2 to -%d', async (version, length) => {
    const { xAxis } = await follow(version, { scaleX: -2 }, { scaleX: 3 }, { scale: 1 }, { ...LOCAL, relative: true });
    expect([xAxis.length, Math.abs(xAxis.degrees)]).toEqual([length, 180]);
  });

  // Up to 4.2, sx = (2 + 1 · (6 - 2)) / 2 = 3. 4.3 does not divide.
  test.each(byVersion({ 3.6: 3, 4.3: 6 }))('%s: replaces a local scale of 2 by %d', async (version, length) => {
    expect((await follow(version, { scaleX: 2 }, { scaleX: 6 }, { scale: 1 }, LOCAL)).xAxis.length).toBe(length);
  });

  // Up to 4.1, r = 0.5 · wrap(270°) = -45°. Later, r = 0.5 · 270°.
  test.each(byVersion({ 3.6: -45, 4.2: 135 }))('%s: goes halfway to a local 270° at %d°', async (version, degrees) => {
    expect((await follow(version, {}, { rotation: 270 }, { rotate: 0.5 }, LOCAL)).xAxis.degrees).toBe(degrees);
  });

  // Y lies at 90° + hy. Up to 3.8 the new hy of 30° goes to the keyed value, which only a scheduled compute reads.
  test.each(byVersion({ 3.6: [90, 120], '4.0': [120, 120] }))(
    '%s: shows a local shear at %j°, before and after the bone is computed again',
    async (version, expected) => {
      const bones = { ...limb(), goal: { shearY: 30 } };
      const shear = transform(['lower'], 'goal', { shear: 1 }, LOCAL);
      const poses = [[shear], [shear, zeroMixOn('upper')]].map((constraints) => solve(version, { bones, constraints }));
      expect((await Promise.all(poses)).map(({ lower }) => lower.yAxis.degrees)).toEqual(expected);
    },
  );

  // From 4.0 each axis is multiplied by 1 - 1 · (1.5 - 1) / 1. Before, the scale needs a mix above 0.
  test.each(byVersion({ 3.5: 1, '4.0': 0.5 }))('%s: scales by %d at a mix of -1', async (version, length) => {
    const { xAxis, yAxis } = await follow(version, {}, { scaleX: 1.5, scaleY: 1.5 }, { scale: -1 });
    expect([xAxis.length, yAxis.length]).toEqual([length, length]);
  });

  // In 4.3, Y turns by -1 · 30°. Before, the shear needs a mix above 0.
  test.each(byVersion({ 3.5: 90, 4.3: 60 }))('%s: shears to %d° at a mix of -1', async (version, degrees) => {
    expect((await follow(version, {}, { shearY: 30 }, { shear: -1 })).yAxis.degrees).toBe(degrees);
  });

  // Only one turn is ever added: 0.5 · (-600° + 360°) = -120°.
  // 4.3 first adds another to a negative reading: 0.5 · (-240° + 360°) = 60°.
  test.each(byVersion({ 3.5: -120, 4.3: 60 }))('%s: goes halfway to -600° at %d°', async (version, degrees) => {
    expect((await follow(version, {}, {}, { rotate: 0.5 }, { rotation: -600 })).xAxis.degrees).toBe(degrees);
  });

  // Up to 4.2 the offset is added after the short way is chosen: Y = 90° + 0.5 · (0° + 200°) = 190°.
  // 4.3 adds it before: Y = 90° + 0.5 · (200° - 360°) = 10°.
  test.each(byVersion({ 3.5: -170, 4.3: 10 }))(
    '%s: goes halfway to a shear of 200° at %d°',
    async (version, degrees) => {
      expect((await follow(version, {}, {}, { shear: 0.5 }, { shearY: 200 })).yAxis.degrees).toBe(degrees);
    },
  );

  // Y is multiplied by 1 + 1 · (3 - 1) / 1. 4.0 does nothing while the other five mixes are 0.
  test.each(byVersion({ '4.0': 1, 4.1: 3 }))('%s: scales by %d with only mixScaleY', async (version, length) => {
    expect((await follow(version, {}, { scaleY: 3 }, {}, { mixScaleY: 1 })).yAxis.length).toBe(length);
  });

  // The key's mixScaleY defaults to its mixScaleX of 0.5, giving 1 + 0.5 · (3 - 1). In 4.3 it defaults to 1.
  test.each(byVersion({ '4.0': 2, 4.3: 3 }))('%s: scales by %d on a key without mixScaleY', async (version, length) => {
    const bones = { bone: {}, goal: { scaleY: 3 } };
    const clip = { transform: { 0: [{ mixScaleX: 0.5 }] } };
    const { bone } = await solve(version, { bones, constraints: [transform(['bone'], 'goal', {})], clip });
    expect(bone.yAxis.length).toBe(length);
  });
});

describe('a path constraint', () => {
  const place = async (version, bone, options, rail = straight(300)) => {
    const constraints = [path(['first', 'second'], options)];
    return solve(version, { bones: { first: bone, second: bone }, constraints, rails: { default: rail } });
  };

  // The path's middle is (150, 0). From 4.0, O = (100, 40) - 1 · ((150, 0) - (100, 40)). Before, no mix is above 0.
  test.each(byVersion({ 3.5: [100, 40], '4.0': [50, 80] }))('%s: at a mix of -1 gives %j', async (version, origin) => {
    const { first } = await place(version, { x: 100, y: 40 }, { position: 0.5, translate: -1 });
    expect(first.origin).toEqual(origin);
  });

  // The step is 10 - 30 = -20 from the middle at 150. 3.5 and 4.3 raise a negative step to 0.
  test.each(byVersion({ 3.5: 150, 3.6: 130, 4.3: 150 }))(
    '%s: with a negative spacing puts the second bone at %d',
    async (version, x) => {
      expect((await place(version, { length: 10 }, { position: 0.5, spacing: -30 })).second.origin).toEqual([x, 0]);
    },
  );

  // The handles lie on the anchors, so x = 1000 · (3t² - 2t³), and the ten chords end at 28, 104, 216, 352, 500, 648...
  // The first bone, at 550, is on the sixth chord. The second is at 550 - 446 = 104, where 4.3 finds t = 0.2.
  // Earlier versions stay on the sixth chord, with a negative share of it.
  test.each(byVersion({ 3.5: (5 + (104 - 500) / (648 - 500)) / 10, 4.3: 0.2 }))(
    '%s: steps back along a closed path to the parameter %d',
    async (version, t) => {
      const vertices = [0, 0, 0, 1000, 1000, 1000].flatMap((x) => [x, 0]);
      const rail = { closed: true, vertexCount: 6, vertices, lengths: [1000, 2000] };
      const options = { positionMode: 'fixed', position: 550, spacingMode: 'fixed', spacing: -446 };
      const { second } = await place(version, { length: 10 }, options, rail);
      expect(second.origin).toEqual(rounded([1000 * (3 * t ** 2 - 2 * t ** 3), 0]));
    },
  );

  // The path is posed 300 long, and its file says 150. 3.7 and 3.8 multiply a fixed position by 300 / 150.
  test.each(byVersion({ 3.5: 50, 3.7: 100, '4.0': 50 }))(
    '%s: puts a fixed position of 50 at %d',
    async (version, x) => {
      const { first } = await place(version, {}, { positionMode: 'fixed', position: 50 }, straight(300, 150));
      expect(first.origin).toEqual([x, 0]);
    },
  );

  // Up to 3.6 the parameter 0 becomes 0.0001, and x = 3000 · t.
  test.each(byVersion({ 3.5: 0.3, 3.7: 0 }))('%s: starts a path of 3000 at %d', async (version, x) => {
    expect((await place(version, {}, {}, straight(3000))).first.origin).toEqual([x, 0]);
  });

  const alongY = (ys) => ({ ...straight(300), vertices: ys.flatMap((y) => [0, y]) });

  // Below the parameter 0.001 the heading is that from the anchor to its handle. They coincide, so it is atan2(0, 0).
  test.each(byVersion({ 3.7: 0 }))("%s: heads at %d° at a segment's start", async (version, degrees) => {
    const rail = { ...alongY([0, 0, 0, 300, 300, 300]), constantSpeed: false };
    const { first } = await place(version, { rotation: 45 }, { rotate: 1, position: 0.0005 }, rail);
    expect(first.xAxis.degrees).toBe(degrees);
  });

  describe.each(VERSIONS)('in %s', (version) => {
    const angleOf = async (...options) => (await place(version, ...options)).first.xAxis.degrees;

    test('does not rotate at a negative mix', async () => {
      expect(await angleOf({ rotation: 90 }, { rotate: -0.5 })).toBe(90);
    });

    // 0.5 · (600° - 360°).
    test('takes only one turn off the rotation', async () => {
      expect(await angleOf({}, { rotate: 0.5, rotation: 600 })).toBe(120);
    });

    test('aims a bone whose step is 0 along the path', async () => {
      const options = { rotate: 1, position: 0.5, rotateMode: 'chain', spacingMode: 'fixed' };
      expect(await angleOf({ length: 10 }, options, alongY([-100, 0, 100, 200, 300, 400]))).toBe(90);
    });

    // The determinant is 0, so κ = -1.
    test("negates the rotation offset if the slot's bone is singular", async () => {
      const { bone } = await solve(version, {
        bones: { flat: { scaleY: 0 }, bone: {} },
        constraints: [path(['bone'], { rotate: 1, rotation: 30 })],
        rails: { default: straight(300) },
        railBone: 'flat',
      });
      expect(bone.xAxis.degrees).toBe(-30);
    });
  });

  // The bones have |X| = 2. The spacing is 30, given as 0.1 of the path's 300 in the mode `percent`.
  describe.each([
    // (10 + 30) · 2, but in 3.5 only the bone is scaled: 10 · 2 + 30.
    [10, 'length', 'tangent', { 3.5: 50, 3.6: 80 }],
    // 30 · 2 where the spacing is scaled, else 30.
    [10, 'fixed', 'tangent', { 3.5: 30, 3.7: 60 }],
    [10, 'fixed', 'chainScale', { 3.5: 30, 3.6: 60 }],
    [10, 'percent', 'tangent', { 3.5: 30 }],
    [10, 'percent', 'chainScale', { 3.5: 30, 3.6: 60, 3.7: 30 }],
    // 0 where a bone without length takes no step, else 30.
    [0, 'length', 'tangent', { 3.5: 30, 3.6: 0, '4.0': 30 }],
    [0, 'fixed', 'tangent', { 3.5: 30, 3.7: 0, '4.0': 30 }],
    [0, 'percent', 'tangent', { 3.5: 30 }],
    [0, 'percent', 'chainScale', { 3.5: 30, 3.6: 0, '4.0': 30 }],
  ])('on bones of length %d, with %s spacing and %s rotation', (length, spacingMode, rotateMode, steps) => {
    test.each(byVersion(steps))('%s: steps by %d', async (version, step) => {
      const options = { position: 0.5, spacingMode, rotateMode, spacing: spacingMode === 'percent' ? 0.1 : 30 };
      expect((await place(version, { length, scaleX: 2 }, options)).second.origin).toEqual([150 + step, 0]);
    });
  });
});

describe('a physics constraint', () => {
  const xAfter = async (version, steps, values, clip) => {
    const constraints = [() => ({ type: 'physics', bone: 'bone', x: 1, strength: 0, ...values })];
    return (await solve(version, { bones: { bone: {} }, constraints, clip, time: steps / 60 })).bone.origin[0];
  };
  // A wind of 36 is a force of 36 · 100, which adds 60 to the speed in each step. Undamped, x is 1, 3, 6 and so on.
  const blown = { wind: 36, damping: 1 };

  // 4.3 interpolates between steps, and so shows the step before.
  test.each(byVersion({ 4.2: 6, 4.3: 3 }))('%s: shows %d after three steps', async (version, x) => {
    expect(await xAfter(version, 3, blown)).toBe(x);
  });

  // The default damping is 1. In 4.3 it is 0.85, and the second step gives 1 + (0.85 · 60 + 60) / 60.
  test.each(byVersion({ 4.2: 6, 4.3: 2.85 }))('%s: shows %d with the default damping', async (version, x) => {
    expect(await xAfter(version, 3, { wind: 36 })).toBe(x);
  });

  // The keys move the bone by 60, and the spring holds it back by inertia · 60. The default is 1, and 0.5 in 4.3.
  test.each(byVersion({ 4.2: 0, 4.3: 30 }))('%s: shows %d with the default inertia', async (version, x) => {
    const clip = { bones: { bone: { translatex: [{}, { time: 0.01, value: 60 }, { time: 1, value: 60 }] } } };
    expect(await xAfter(version, 1, {}, clip)).toBe(x);
  });

  // The key's value defaults to 0, which switches the constraint off. In 4.3 it defaults to 1.
  test.each(byVersion({ 4.2: 0, 4.3: 3 }))('%s: shows %d on a mix key without a value', async (version, x) => {
    expect(await xAfter(version, 3, blown, { physics: { 0: { mix: [{}] } } })).toBe(x);
  });
});
