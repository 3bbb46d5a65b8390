import type { Armature } from '../rig/rig.js';
import { RigbakeError } from '../support/errors.js';
import type { ConstraintStep } from './constraints/step.js';
import type { SkinLookup } from './skin-lookup.js';

/** The index of a bone to compute, or a constraint to apply. */
export type Step = number | ConstraintStep;

/** Each constraint can make every bone be computed again, so the count can grow as the square of the rig's size. */
const MOST_STEPS = 1_000_000;

export function childrenOf({ bones }: Armature): number[][] {
  const children: number[][] = bones.map(() => []);
  for (const [bone, { parent }] of bones.entries()) if (parent >= 0) children[parent].push(bone);
  return children;
}

/**
 * Puts the computing of bones between the constraints, which keep their order. A bone is computed before a
 * constraint reads it, and again once a constraint has moved an ancestor. Bones that are not in use never are.
 */
export function schedule(armature: Armature, skinLookup: SkinLookup, constraints: ConstraintStep[]): Step[] {
  const children = childrenOf(armature);
  const upToDate = new Set<number>();
  const steps: Step[] = [];

  const bringUpToDate = (needed: number): void => {
    const line: number[] = [];
    for (let bone = needed; bone >= 0; bone = armature.bones[bone].parent) {
      if (upToDate.has(bone) || !skinLookup.usesBone(bone)) break;
      line.push(bone);
      upToDate.add(bone);
    }
    for (const bone of line.reverse()) steps.push(bone);
  };
  // A child that is outdated already ends the descent.
  const outdateBelow = (moved: number): void => {
    const pending = [moved];
    for (const bone of pending) for (const child of children[bone]) if (upToDate.delete(child)) pending.push(child);
  };

  for (const constraint of constraints) {
    const { reads, moves, outdatesBelow = moves, defersComputing } = constraint;
    for (const bone of reads) bringUpToDate(bone);
    if (steps.push(constraint) > MOST_STEPS) {
      throw new RigbakeError(
        `its constraints are over the limit of ${MOST_STEPS} steps for one pose`,
        'Order them from the root outwards.',
      );
    }
    for (const bone of outdatesBelow) outdateBelow(bone);
    for (const bone of moves) {
      if (defersComputing) upToDate.delete(bone);
      else upToDate.add(bone);
    }
  }
  for (const bone of armature.bones.keys()) bringUpToDate(bone);
  return steps;
}
