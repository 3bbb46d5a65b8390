import type { Armature } from '../../rig/rig.js';
import type { SkinLookup } from '../skin-lookup.js';
import { dampingStep } from './damping.js';
import { fabrikIkStep } from './fabrik-ik.js';
import { localAnalyticIkStep } from './local-analytic-ik.js';
import { pathStep } from './path.js';
import { sliderStep } from './slider.js';
import { springStep } from './spring.js';
import type { ConstraintStep, StepContext } from './step.js';
import { transformStep } from './transform.js';
import { worldAnalyticIkStep } from './world-analytic-ik.js';

export function createStep(context: StepContext): ConstraintStep {
  const constraint = context.armature.constraints[context.index];
  switch (constraint.kind) {
    case 'world-analytic-ik':
      return worldAnalyticIkStep(constraint, context);
    case 'local-analytic-ik':
      return localAnalyticIkStep(constraint, context);
    case 'fabrik-ik':
      return fabrikIkStep(constraint, context);
    case 'transform':
      return transformStep(constraint, context);
    case 'path':
      return pathStep(constraint, context);
    case 'damping':
      return dampingStep(constraint, context);
    case 'spring':
      return springStep(constraint, context);
    case 'slider':
      return sliderStep(constraint, context);
  }
}

/** The step of each of the armature's constraints, or undefined where the chosen skins leave it inactive. */
export function activeSteps(armature: Armature, skinLookup: SkinLookup): (ConstraintStep | undefined)[] {
  return armature.constraints.map((_, index) => {
    if (!skinLookup.usesConstraint(index)) return undefined;
    const step = createStep({ armature, index, skinLookup });
    return step.targets.length === 0 || skinLookup.usesBone(step.targets[0]) ? step : undefined;
  });
}
