import type { Armature } from '../rig/rig.js';
import { RigbakeError } from '../support/errors.js';
import type { ConstraintStep } from './constraints/step.js';
import type { SkinLookup } from './skin-lookup.js';

/** The index of a bone to compute, or a constraint to apply. */
export type Step = number | ConstraintStep;

/** Each constraint can make every bone be computed again, so the count can grow as the square of the rig's size. */
const MAX_STEPS = 1_000_000;

export function childrenOf({ bones }: Armature): number[][] {
  const children: number[][] = bones.map(() => []);
  for (const [bone, { parent }] of bones.entries()) if (parent >= 0) children[parent].push(bone);
  return children;
}

/** Splits the constraints into batches that read the same pose. Most batches hold one constraint. */
function batchesOf(constraints: ConstraintStep[]): ConstraintStep[][] {
  const batches: ConstraintStep[][] = [];
  for (const [at, constraint] of constraints.entries()) {
    if (constraint.simultaneous && constraints[at - 1]?.simultaneous) batches[batches.length - 1].push(constraint);
    else batches.push([constraint]);
  }
  return batches;
}

/**
 * Interleaves the computing of bones with the constraints, which keep their order. A bone is computed before a
 * constraint reads it, and again after a constraint has moved an ancestor. Inactive bones are never computed.
 */
export function schedule(armature: Armature, skinLookup: SkinLookup, constraints: ConstraintStep[]): Step[] {
  const children = childrenOf(armature);
  const recomputes = armature.solverRules.recomputing !== 'never';
  const clean = new Set<number>();
  const steps: Step[] = [];

  const computeWithAncestors = (needed: number): void => {
    const dirty: number[] = [];
    for (let bone = needed; bone >= 0; bone = armature.bones[bone].parent) {
      if (clean.has(bone) || !skinLookup.usesBone(bone)) break;
      dirty.push(bone);
      clean.add(bone);
    }
    for (const bone of dirty.reverse()) steps.push(bone);
  };
  // Stop at a child that is already dirty, as Spine does: its descendants are taken to be dirty too.
  const dirtyDescendants = (moved: number): void => {
    const pending = [moved];
    for (const bone of pending) for (const child of children[bone]) if (clean.delete(child)) pending.push(child);
  };
  const addConstraint = (constraint: ConstraintStep): void => {
    if (steps.push(constraint) > MAX_STEPS) {
      throw new RigbakeError(
        `its constraints are over the limit of ${MAX_STEPS} steps for one pose`,
        'Order them from the root outwards.',
      );
    }
    const { moves, dirtiesBelow = moves, defersComputing } = constraint;
    if (recomputes) for (const bone of dirtiesBelow) dirtyDescendants(bone);
    for (const bone of moves) {
      if (defersComputing) clean.delete(bone);
      else clean.add(bone);
    }
  };

  for (const batch of batchesOf(constraints)) {
    for (const { reads } of batch) for (const bone of reads) computeWithAncestors(bone);
    for (const constraint of batch) addConstraint(constraint);
  }
  for (const bone of armature.bones.keys()) computeWithAncestors(bone);
  return steps;
}
