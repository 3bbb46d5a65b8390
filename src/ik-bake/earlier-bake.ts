import type { Armature, Rig } from '../rig/rig.js';
import { bakeableConstraints, keptConstraints } from './kept-constraints.js';

/** Each armature's bones, with their parents. Their poses are left out, since baking and editing both change those. */
function hierarchyOf({ armatures }: Rig): string {
  return JSON.stringify(armatures.map(({ bones }) => bones.map(({ name, parent }) => [name, parent])));
}

function hasWorkLeft(armature: Armature, keptNames: string[]): boolean {
  const kept = keptConstraints(armature, new Set());
  return bakeableConstraints(armature).some(
    (index) => !kept.has(index) && !keptNames.includes(armature.constraints[index].name),
  );
}

/**
 * Whether `other` has the skeleton of `source` and no constraint that a bake would remove. `keptNames` are the
 * constraints that the present bake of `source` has kept, some of which only a trial shows to be unbakeable.
 */
export function couldBeBakeOf(other: Rig, source: Rig, keptNames: string[]): boolean {
  return (
    hierarchyOf(other) === hierarchyOf(source) && !other.armatures.some((armature) => hasWorkLeft(armature, keptNames))
  );
}
