import type { Physics } from '../../rig/constraints.js';
import { composed, inherit } from '../inherit.js';
import type { ConstraintStep } from './step.js';

/** A bone that lags inherits as usual, and then its simulated values take over. */
export function lagStep(physics: Physics, bone: number): ConstraintStep {
  return {
    reads: [bone],
    moves: [bone],
    apply(skeleton, { lag }) {
      const state = lag?.states.get(bone);
      if (!state) return;
      const parent = skeleton.parentOf(bone);
      const orbitLag = physics.sway > 0 ? (lag?.previous.get(bone)?.orbitLag ?? 0) : 0;
      const swayed = parent && { ...parent, angle: parent.angle - orbitLag };
      const world = inherit(skeleton.armature.bones[bone], skeleton.localOf(bone), swayed);
      world.angle = physics.rotationDamping > 0 ? state.rotation : (skeleton.heldAngles.get(bone) ?? world.angle);
      if (physics.scaleDamping > 0) Object.assign(world, { scaleX: state.scale.x, scaleY: state.scale.y });
      const { x, y } = physics.positionDamping > 0 ? state.position : world.matrix;
      skeleton.bones[bone] = composed(world, x, y);
    },
  };
}
