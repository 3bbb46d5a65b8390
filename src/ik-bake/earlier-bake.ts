import type { Constraint } from '../rig/constraints.js';
import type { Armature, Rig } from '../rig/rig.js';
import { bakeableConstraints, keptConstraints } from './kept-constraints.js';

/** Each armature's bones, with their parents. Their poses are left out, since baking and editing both change those. */
function hierarchyOf({ armatures }: Rig): string {
  return JSON.stringify(armatures.map(({ bones }) => bones.map(({ name, parent }) => [name, parent])));
}

function hasWorkLeft(armature: Armature, isLeftAlone: (constraint: Constraint) => boolean): boolean {
  const kept = keptConstraints(armature, new Map());
  return bakeableConstraints(armature).some((index) => !kept.has(index) && !isLeftAlone(armature.constraints[index]));
}

/**
 * Whether `other` has the skeleton of `source` and no constraint that a bake would remove. `isLeftAlone`
 * picks the constraints that a bake may have kept for reasons that the rig's structure does not show.
 */
export function couldBeBakeOf(other: Rig, source: Rig, isLeftAlone: (constraint: Constraint) => boolean): boolean {
  return (
    hierarchyOf(other) === hierarchyOf(source) &&
    !other.armatures.some((armature) => hasWorkLeft(armature, isLeftAlone))
  );
}
