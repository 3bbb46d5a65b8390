import type { TransformProperty } from './values.js';

// Where the runtimes of different formats and versions solve the same constraint differently.

/**
 * How local values are recovered from a world transform, for a bone that inherits by mode.
 * - 'exact' is a true inverse (Spine 4.3).
 * - 'by-mode' loses some shear and mirroring (Spine 4.2).
 * - 'ignoring-mode' loses them too, and treats every bone as if it inherited normally (Spine 4.1 and earlier).
 */
export type LocalRecovery = 'exact' | 'by-mode' | 'ignoring-mode';

/** How an armature's local values and world transforms are kept in step while its constraints run. */
export interface SolverRules {
  recovery: LocalRecovery;
  /**
   * After a constraint sets a world transform, the local values are recovered only when they are needed, against the
   * parent as it is then. Spine 4.0 to 4.2 recover them at once.
   */
  recoversLazily: boolean;
  /**
   * What happens to a bone that is already computed when a constraint acts on one of its ancestors.
   * - 'from-keys': it is computed from its keyed values, which undoes earlier constraints (Spine 3.8 and earlier).
   * - 'from-constrained': it is computed from its local values as constraints left them (Spine 4.0 to 4.2).
   * - 'if-dirty': the same, but only if a constraint really changed the bone or an ancestor (Spine 4.3).
   * - 'never': it stays where it is (DragonBones).
   */
  recomputing: 'from-keys' | 'from-constrained' | 'if-dirty' | 'never';
}

export interface LocalIkRules {
  /** Lengths, determinants and scale differences up to this count as 0. It is 1e-5 in Spine 4.3, and 1e-4 before. */
  epsilon: number;
  /** Spine 4.3 only sets the bones' local values, and leaves computing the bones to the schedule. */
  defersComputing: boolean;
  /** Spine 3.8 and earlier compute the chain's last bone even when the mix is 0. */
  computesAtZeroMix: boolean;
  /** From Spine 3.8, one-bone IK allows for the bone's inherit mode. Earlier versions assume 'normal'. */
  aimsByMode: boolean;
  /** From Spine 4.2, two-bone IK does nothing unless both bones have the inherit mode 'normal'. */
  needsNormalMode: boolean;
  /** Spine 4.0 to 4.2 compute the child bone before they solve two-bone IK. */
  readsChild: boolean;
  /** From Spine 4.0, `stretch` moves the child bone onto its parent's x axis. */
  stretchAlignsChild: boolean;
  /** From Spine 3.8, a child bone that sits on its parent's origin makes the two aim like a single bone. */
  aimsCollapsedLimb: boolean;
  /** In Spine 4.3 the parent bone of two-bone IK keeps its shears. Earlier versions set them to 0. */
  keepsShear: boolean;
}

export interface TransformRules {
  /**
   * The constraint is skipped while the mixes of all these properties are 0. Spine 4.0 leaves out 'scaleY'.
   * With an empty list it always runs, as a local constraint does in Spine 3.8 and earlier.
   */
  runsOn: readonly TransformProperty[];
  /** The world properties that ignore a negative mix: the skew up to Spine 4.2, and the scales too up to 3.8. */
  needsPositiveMix: readonly TransformProperty[];
  /** Spine 4.3 adds a full turn to a negative world rotation when it reads the source. */
  readsPositiveAngle: boolean;
  /** Spine 4.2 and earlier add the world skew's offset after wrapping the angle, and negate it for a mirrored source. */
  offsetsSkewLast: boolean;
  /**
   * What is computed before local values are written: the bones' parents up to Spine 3.8, and the bones themselves in
   * 4.0 to 4.2. Spine 4.3 computes nothing before, and leaves computing the bones afterwards to the schedule.
   */
  localNeeds: 'parents' | 'bones' | 'nothing';
  /** Spine 4.1 and earlier mix local angles along the shortest arc. */
  wrapsLocalAngles: boolean;
  /** Spine 4.2 and earlier divide a mixed local scale by the scale that it replaces. */
  dividesLocalScale: boolean;
  /** Spine 3.8 and earlier change a local scale only if it is above 0. */
  needsPositiveScale: boolean;
  /** Spine 3.8 and earlier write a local skew to the keyed value, so it shows only once the bone is recomputed. */
  skewsKeys: boolean;
}

export interface PathRules {
  /** Spine 3.8 and earlier run the constraint only while some mix is above 0. Otherwise a negative mix runs it too. */
  needsPositiveMix: boolean;
  /** Spine rotates the bones only while `mixRotate` is above 0. DragonBones rotates them at any mix. */
  rotationNeedsPositiveMix: boolean;
  /** Spine wraps a bone's rotation by one turn at most. DragonBones wraps it fully. */
  wrapsOnce: boolean;
  /** Spine negates the rotation offset when the slot's bone has a singular matrix, as it does for a mirrored one. */
  singularIsMirrored: boolean;
  /**
   * The spacing is multiplied by the length of each bone's x axis. From Spine 3.7 that holds for all but percent
   * spacing. In 3.6 it holds for length spacing and in the mode 'chainScale', and in 3.5 never.
   */
  scalesSpacing: boolean;
  /** In Spine 3.6 to 3.8, a bone of length 0 takes no step if the spacing is scaled or the mode is 'chainScale'. */
  skipsZeroLengthBones: boolean;
  /** Spine 3.6 to 4.2 let a negative 'length' step put a bone behind the one before it. */
  stepsBack: boolean;
  /** With fixed or percent spacing, DragonBones puts the first bone one step past the position. */
  stepsBeforeFirstBone: boolean;
  /** Spine points a bone whose step is 0 along the path's tangent. */
  zeroStepFollowsTangent: boolean;
  /** Spine 3.7 and 3.8 scale a fixed position by a constant-speed path's posed length over its rest length. */
  stretchesPosition: boolean;
  /** The curve parameter that replaces exactly 0. Spine 3.6 and earlier use 0.0001. */
  segmentStart: number;
  /**
   * On which paths the search for a distance resumes at the previous result, and so cannot go back: on all up to
   * Spine 4.2, on open ones in 4.3, and on none in DragonBones.
   */
  resumesSearch: 'always' | 'on-open-path' | 'never';
  /**
   * Spine takes the derivative, and extends an open path along its end handles. For DragonBones a central difference
   * gives the direction, at the ends too.
   */
  tangents: 'derivative' | 'central-difference';
  /** The bones under the slot's paths in every skin are computed first. Spine 4.3 looks only at the active skins. */
  readsAllSkins: boolean;
  /** DragonBones computes the slot's bone first even if the path is weighted to other bones. */
  readsSlotBone: boolean;
}
