import type { Armature } from '../rig/rig.js';
import { activeSteps } from './constraints/create.js';
import { createInheritance } from './inheritance/create.js';
import type { LocalPose } from './local-pose.js';
import type { PhysicsState } from './physics/simulation.js';
import { childrenOf, type Step, schedule } from './schedule.js';
import { type Hierarchy, Skeleton } from './skeleton.js';
import type { SkinLookup } from './skin-lookup.js';

/** Turns an armature's local values into world transforms. Its list of steps is scheduled once for a set of skins. */
export class Solver {
  private readonly steps: Step[];
  private readonly hierarchy: Hierarchy;

  constructor(
    armature: Armature,
    readonly skinLookup: SkinLookup,
  ) {
    const constraints = activeSteps(armature, skinLookup).filter((step) => step !== undefined);
    this.steps = schedule(armature, skinLookup, constraints);
    this.hierarchy = {
      children: childrenOf(armature),
      inheritances: armature.bones.map(({ inherit }) => createInheritance(inherit, armature.solverRules.recovery)),
    };
  }

  /** Constraints may modify `localPose`. Without `physics`, the physics constraints do nothing. */
  solve(localPose: LocalPose, physics: PhysicsState = {}): Skeleton {
    const skeleton = new Skeleton(this.hierarchy, localPose);
    for (const step of this.steps) {
      if (typeof step === 'number') skeleton.update(step);
      else step.apply(skeleton, physics);
    }
    return skeleton;
  }
}
