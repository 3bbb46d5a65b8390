import type { Armature } from '../rig/rig.js';
import { constraintSteps } from './constraints/list.js';
import type { SimulatedState } from './physics/simulation.js';
import type { Sample } from './sample.js';
import { childrenOf, type Step, schedule } from './schedule.js';
import { Skeleton } from './skeleton.js';
import type { SkinLookup } from './skin-lookup.js';

/** Turns an armature's local values into world transforms, by a list of steps that is made once for its skins. */
export class Solver {
  private readonly steps: Step[];
  private readonly children: number[][];

  constructor(
    armature: Armature,
    readonly skinLookup: SkinLookup,
  ) {
    this.steps = schedule(armature, skinLookup, constraintSteps(armature, skinLookup));
    this.children = childrenOf(armature);
  }

  /** Constraints may change the sample. Without `physics`, that is off. */
  solve(sample: Sample, physics: SimulatedState = {}): Skeleton {
    const skeleton = new Skeleton(this.children, sample);
    for (const step of this.steps) {
      if (typeof step === 'number') skeleton.update(step);
      else step.apply(skeleton, physics);
    }
    return skeleton;
  }
}
