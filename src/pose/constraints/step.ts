import type { Armature } from '../../rig/rig.js';
import type { PhysicsState } from '../physics/simulation.js';
import type { Skeleton } from '../skeleton.js';
import type { SkinLookup } from '../skin-lookup.js';

/** What the function that makes a constraint's step needs besides the constraint. */
export interface StepContext {
  armature: Armature;
  /** The constraint's index in the armature's `constraints`, and so also the index of its values in a local pose. */
  index: number;
  skinLookup: SkinLookup;
}

/** A constraint, as the solver sees it. */
export interface ConstraintStep {
  /** The bones whose pose the constraint follows, in any skin. The constraint is active only while the first one is. */
  targets: readonly number[];
  /** The bones that must be computed before the step runs. */
  reads: readonly number[];
  /** The bones that the step changes. */
  moves: readonly number[];
  /** The bones whose descendants must be computed again after the step. The default is `moves`. */
  dirtiesBelow?: readonly number[];
  /** The step only sets local values, and leaves computing its bones to the schedule. */
  defersComputing?: boolean;
  /** Consecutive steps with this flag all read the same pose, because no bone is computed between them. */
  simultaneous?: boolean;
  /** Changes bones through the skeleton's `setMatrix` or `setLocal`. */
  apply(skeleton: Skeleton, physics: PhysicsState): void;
}
