import { describe, expect, test } from 'vitest';
import { createInheritance } from '../../src/pose/inheritance/create.js';
import { NEUTRAL_BONE } from '../../src/rig/defaults.js';
import { INHERIT_MODES } from '../../src/rig/values.js';

const ALL = { kind: 'matrix', translation: true, rotation: true, scale: true, reflection: true };
const bone = (values) => ({ ...NEUTRAL_BONE, ...values });

describe.each([
  ['a matrix product', ALL, {}],
  ...['translation', 'rotation', 'scale'].map((part) => [`a product without ${part}`, { ...ALL, [part]: false }, {}]),
  ['components', { kind: 'components' }, { skew: 0 }],
  ...INHERIT_MODES.map((mode, inheritMode) => [`the mode ${mode}`, { kind: 'mode' }, { inheritMode }]),
])('inheriting by %s', (_, rule, own) => {
  const inheritance = createInheritance(rule, 'exact');

  test.each([3, -3])('toLocal inverts toWorld under a parent of y scale %d', (scaleY) => {
    const parent = inheritance.toWorld(bone({ x: 5, y: -7, rotation: 0.4, scaleX: 2, scaleY }), undefined);
    const local = bone({ x: 11, y: 13, rotation: -0.7, skew: 0.2, scaleX: 1.5, scaleY: 0.5, ...own });
    const like = bone({ inheritMode: local.inheritMode });
    const recovered = inheritance.toLocal(inheritance.toWorld(local, parent), parent, like);
    for (const [channel, value] of Object.entries(local)) expect(recovered[channel], channel).toBeCloseTo(value, 9);
  });
});
