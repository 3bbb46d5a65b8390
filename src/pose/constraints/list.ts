import { solveOrder } from '../../rig/order.js';
import type { Armature } from '../../rig/rig.js';
import type { SkinLookup } from '../skin-lookup.js';
import { analyticIkStep } from './analytic-ik.js';
import { chainIkStep } from './chain-ik.js';
import { keyedPathStep } from './keyed-path.js';
import { lagStep } from './lag.js';
import { localIkStep } from './local-ik.js';
import { pathStep } from './path.js';
import { sliderStep } from './slider.js';
import { springStep } from './spring.js';
import type { ConstraintStep } from './step.js';
import { transformStep } from './transform.js';

/** The step of one of the armature's `constraints`; undefined unless it, and the bone that it follows, are in use. */
export function listedStep(armature: Armature, index: number, skinLookup: SkinLookup): ConstraintStep | undefined {
  if (!skinLookup.usesConstraint(index)) return undefined;
  const constraint = armature.constraints[index];
  const following = (bone: number | undefined, step: ConstraintStep): ConstraintStep | undefined =>
    bone === undefined || skinLookup.usesBone(bone) ? step : undefined;
  switch (constraint.kind) {
    case 'ik':
      return following(constraint.target, localIkStep(constraint, index));
    case 'transform':
      return following(constraint.source, transformStep(constraint, index, armature));
    case 'path':
      return following(armature.slots[constraint.slot].bone, keyedPathStep(constraint, index, armature, skinLookup));
    case 'spring':
      return following(constraint.bones[0], springStep(constraint, index));
    case 'slider':
      return following(constraint.driver?.bone, sliderStep(constraint, index, armature, skinLookup));
  }
}

/** All constraints in use, in the order in which they run. */
export function constraintSteps(armature: Armature, skinLookup: SkinLookup): ConstraintStep[] {
  const order = solveOrder(armature);
  const places = new Map(order.map((bone, place) => [bone, place]));
  const placeOf = ({ moves }: ConstraintStep): number => places.get(moves[0]) ?? 0;
  const alongHierarchy = [
    ...armature.ik.flatMap((ik, index) => (ik.solver === 'analytic' ? analyticIkStep(ik, index) : [])),
    ...armature.paths.map((path) => pathStep(path, armature, skinLookup)),
  ];
  return [
    ...alongHierarchy.sort((first, second) => placeOf(first) - placeOf(second)),
    chainIkStep(armature),
    ...order.flatMap((bone) => (armature.bones[bone].physics ? lagStep(armature.bones[bone].physics, bone) : [])),
    ...armature.constraints.flatMap((_, index) => listedStep(armature, index, skinLookup) ?? []),
  ];
}
