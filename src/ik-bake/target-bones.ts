import type { Constraint } from '../rig/constraints.js';

/** The bones that a constraint names as its input. A path constraint names a slot instead. */
export function targetBones(constraint: Constraint): number[] {
  switch (constraint.kind) {
    case 'world-analytic-ik':
    case 'local-analytic-ik':
    case 'fabrik-ik':
      return [constraint.target];
    case 'transform':
      return [constraint.source];
    case 'slider':
      return constraint.driver ? [constraint.driver.bone] : [];
    case 'path':
    case 'damping':
    case 'spring':
      return [];
  }
}
