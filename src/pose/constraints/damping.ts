import type { DampingConstraint, DampingValues } from '../../rig/constraints.js';
import { matrixFromComponents } from '../inheritance/by-components.js';
import type { ConstraintStep, StepContext } from './step.js';

/** The bone inherits as usual, and then each damped part of its world transform is replaced by the simulated one. */
export function dampingStep({ bones }: DampingConstraint, { index }: StepContext): ConstraintStep {
  const [bone] = bones;
  return {
    targets: bones,
    reads: bones,
    moves: bones,
    apply(skeleton, { damping }) {
      const state = damping?.states.get(index);
      if (!state) return;
      const values = skeleton.localPose.constraints[index] as DampingValues;
      const parent = skeleton.parentOf(bone);
      // SkelForm's sway is one physics step late.
      const orbitLag = values.sway > 0 ? (damping?.previous.get(index)?.orbitLag ?? 0) : 0;
      const swayedParent = parent && { ...parent, angle: parent.angle - orbitLag };
      const world = skeleton.inheritanceOf(bone).toWorld(skeleton.localOf(bone), swayedParent);
      if (values.rotationDamping > 0) world.angle = state.rotation;
      if (values.scaleDamping > 0) Object.assign(world, { scaleX: state.scale.x, scaleY: state.scale.y });
      const origin = values.positionDamping > 0 ? state.position : world.matrix;
      skeleton.setMatrix(bone, matrixFromComponents(world, origin), world);
    },
  };
}
