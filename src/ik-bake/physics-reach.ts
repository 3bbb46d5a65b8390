import { childrenOf } from '../pose/schedule.js';
import { type Constraint, isIk, isPhysics } from '../rig/constraints.js';
import type { Armature } from '../rig/rig.js';
import { bonesOfConstraint } from './kept-constraints.js';

/** The bones whose pose depends on physics, directly, through an ancestor or through a later constraint. */
export function bonesMovedByPhysics(armature: Armature): Set<number> {
  const children = childrenOf(armature);
  const moved = new Set<number>();
  for (const [index, constraint] of armature.constraints.entries()) {
    if (!isPhysics(constraint) && !bonesOfConstraint(armature, index).some((bone) => moved.has(bone))) continue;
    const pending = [...constraint.bones];
    for (const bone of pending) {
      if (moved.has(bone)) continue;
      moved.add(bone);
      for (const child of children[bone]) pending.push(child);
    }
  }
  return moved;
}

/** Whether damping rotates a replaced IK joint or one of its ancestors. IK holds the joint's angle against that; keys cannot. */
export function physicsReachesIk({ bones, constraints }: Armature, replaced: Constraint[]): boolean {
  const rotated = new Set(
    constraints.flatMap((constraint) =>
      constraint.kind === 'damping' && (constraint.rest.sway > 0 || constraint.rest.rotationDamping > 0)
        ? constraint.bones
        : [],
    ),
  );
  const isReached = (joint: number): boolean => {
    for (let bone = joint; bone >= 0; bone = bones[bone].parent) if (rotated.has(bone)) return true;
    return false;
  };
  return rotated.size > 0 && replaced.some((constraint) => isIk(constraint) && constraint.bones.some(isReached));
}
