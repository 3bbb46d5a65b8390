import type { SimulatedState } from '../physics/simulation.js';
import type { Skeleton } from '../skeleton.js';

/** A constraint, as the solver sees it. */
export interface ConstraintStep {
  /** The bones that must be up to date before it runs. */
  reads: readonly number[];
  /** The bones that it changes. */
  moves: readonly number[];
  /** The bones whose descendants are computed again after it; all that it moves, by default. */
  outdatesBelow?: readonly number[];
  /** It sets only what the bones are computed from, and leaves computing them to later steps. */
  defersComputing?: boolean;
  apply(skeleton: Skeleton, physics: SimulatedState): void;
}
