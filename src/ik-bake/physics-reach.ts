import { childrenOf } from '../pose/schedule.js';
import { pathBones } from '../rig/attachment-queries.js';
import { isPhysics } from '../rig/constraints.js';
import type { Armature } from '../rig/rig.js';
import { inputBones } from './constraint-inputs.js';

/** The bones whose pose depends on physics, directly, through an ancestor or through a later constraint. */
export function bonesMovedByPhysics(armature: Armature): Set<number> {
  const children = childrenOf(armature);
  const moved = new Set<number>();
  for (const constraint of armature.constraints) {
    const inputs = constraint.kind === 'path' ? pathBones(armature, constraint.slot) : inputBones(constraint);
    if (!isPhysics(constraint) && ![...inputs, ...constraint.bones].some((bone) => moved.has(bone))) continue;
    const pending = [...constraint.bones];
    for (const bone of pending) {
      if (moved.has(bone)) continue;
      moved.add(bone);
      for (const child of children[bone]) pending.push(child);
    }
  }
  return moved;
}
