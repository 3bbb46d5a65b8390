import type { PathConstraint } from './constraints.js';

/** How an armature's local values and world transforms are kept in step while its listed constraints run. */
export interface SolverRules {
  /**
   * How local values are recovered from a world transform that a constraint has set. The two that are not exact
   * lose some shear and mirroring, and 'ignoring-mode' takes every bone to inherit normally.
   */
  recovery: 'exact' | 'by-mode' | 'ignoring-mode';
  /** They are recovered only once they are needed, against the parent as it is then. */
  recoversLate: boolean;
  /**
   * What a bone is computed from when an ancestor has moved. 'from-keys' undoes earlier constraints on it, and
   * 'if-disturbed' leaves it be unless a constraint really changed it or an ancestor.
   */
  recomputing: 'from-constrained' | 'from-keys' | 'if-disturbed';
}

export type ListedConstraint = LocalIk | TransformConstraint | KeyedPathConstraint | SpringConstraint | Slider;

export type ConstraintValues = ListedConstraint['rest'];

export type ConstraintChannel =
  keyof LocalIkValues | TransformProperty | keyof KeyedPathValues | keyof SpringValues | keyof SliderValues;

interface Listed<Values> {
  name: string;
  /** The bones that it acts on. */
  bones: number[];
  /** It is in use only if a chosen skin lists it. */
  skinOnly: boolean;
  rest: Values;
}

/** What becomes of a bone's y scale when a constraint stretches its x axis. */
export type CrossScale = 'none' | 'uniform' | 'volume';

export interface LocalIkValues {
  mix: number;
  /** The distance over which two bones ease into their full reach. */
  softness: number;
  /** The sign of the angle at the joint. */
  bend: number;
  /** 1 lets one bone shrink to a near target. */
  compress: number;
  /** 1 lets the first bone grow to a far target. */
  stretch: number;
}

/** Turns one bone, or a parent and its child, towards a target by changing their local values. */
export interface LocalIk extends Listed<LocalIkValues> {
  kind: 'ik';
  target: number;
  crossScale: CrossScale;
  rules: LocalIkRules;
}

export interface LocalIkRules {
  /** Lengths, determinants and differences of scale up to this count as none. */
  epsilon: number;
  /** It leaves computing its bones to later steps. */
  defersComputing: boolean;
  /** At a mix of 0 it still computes its last bone again. */
  computesAtZeroMix: boolean;
  /** One bone aims as its inherit mode asks, and not as if it inherited normally. */
  aimsByMode: boolean;
  /** Two bones stay as they are unless both inherit normally. */
  needsNormalMode: boolean;
  /** The child is brought up to date before the two are solved. */
  readsChild: boolean;
  /** `stretch` moves the child onto its parent's x axis. */
  stretchAlignsChild: boolean;
  /** A child that sits on its parent's origin makes the two aim as one. */
  aimsCollapsedLimb: boolean;
  /** The parent of two bones keeps its shears. */
  keepsShear: boolean;
}

export const TRANSFORM_PROPERTIES = ['rotation', 'x', 'y', 'scaleX', 'scaleY', 'skew'] as const;

export type TransformProperty = (typeof TRANSFORM_PROPERTIES)[number];

/** Drives one property by another: `to` gets `toOffset + (from - fromOffset) * scale`. */
export interface PropertyLink {
  from: TransformProperty;
  fromOffset: number;
  to: TransformProperty;
  toOffset: number;
  scale: number;
  /** The result stays between `toOffset` and this. */
  limit?: number;
}

/** Drives properties of its bones by those of a source bone. Its values are the mix of each driven property. */
export interface TransformConstraint extends Listed<Record<TransformProperty, number>> {
  kind: 'transform';
  source: number;
  readsLocal: boolean;
  writesLocal: boolean;
  /** The result adds to a property, or multiplies a scale, instead of replacing it. */
  additive: boolean;
  /** Added to what is read from the source. In the world, x and y are a point in the source's space. */
  offsets: Record<TransformProperty, number>;
  links: PropertyLink[];
  rules: TransformRules;
}

export interface TransformRules {
  /** It does nothing while the mixes of all these are 0. With none listed, it always runs. */
  runsOn: readonly TransformProperty[];
  /** In the world, these are driven only by a mix above 0. */
  needsPositiveMix: readonly TransformProperty[];
  /** A world rotation is read as 0 to one turn. */
  readsPositiveAngle: boolean;
  /** In the world, the skew's offset is added after the short way is chosen, and reversed by a mirrored source. */
  offsetsSkewLast: boolean;
  /** What is brought up to date before local values are written. With 'nothing', later steps compute the bones. */
  localNeeds: 'bones' | 'parents' | 'nothing';
  /** Local angles are replaced the short way. */
  wrapsLocalAngles: boolean;
  /** A replaced local scale is divided by the scale that it replaces. */
  dividesLocalScale: boolean;
  /** A local scale changes only if it is above 0. */
  needsPositiveScale: boolean;
  /** A replaced local skew changes the keyed value, and so shows only if the bone is computed from its keys. */
  skewsKeys: boolean;
}

export interface KeyedPathValues {
  position: number;
  spacing: number;
  mixRotate: number;
  mixX: number;
  mixY: number;
}

/** Lays bones along whichever path a slot shows. */
export interface KeyedPathConstraint
  extends Listed<KeyedPathValues>,
    Pick<PathConstraint, 'slot' | 'positionMode' | 'rotateMode' | 'rotateOffset'> {
  kind: 'path';
  spacingMode: PathConstraint['spacingMode'] | 'proportional';
  rules: KeyedPathRules;
}

export interface KeyedPathRules {
  /** It runs only while a mix is above 0, and not on a negative one. */
  needsPositiveMix: boolean;
  /** The spacing is multiplied by the length of each bone's x axis. */
  scalesSpacing: boolean;
  /** A bone without length takes up none of the path. */
  skipsPointBones: boolean;
  /** A negative spacing may take a bone behind the one before it. */
  stepsBack: boolean;
  /** On a path that is measured as posed, a fixed position grows with the path. */
  stretchesPosition: boolean;
  /** The parameter at which a station on the very start of a piece lies. */
  pieceStart: number;
  /** On a closed path, each search for a chord starts afresh. */
  rewindsClosedPath: boolean;
  /** The bones under the paths of all skins are brought up to date, and not only those of the skins in use. */
  readsAllSkins: boolean;
}

export interface SpringValues {
  /** The share of the bone's movement that displaces the springs. */
  inertia: number;
  strength: number;
  /** The share of its speed that a spring keeps over a sixtieth of a second. */
  damping: number;
  mass: number;
  /** Forces along x and against y. */
  wind: number;
  gravity: number;
  mix: number;
}

/** Hangs its one bone on damped springs. */
export interface SpringConstraint extends Listed<SpringValues> {
  kind: 'spring';
  /** How much of each spring shows; 0 is off. */
  amounts: Record<'x' | 'y' | 'rotation' | 'scaleX' | 'shearX', number>;
  /** The fastest movement that the springs feel, in units a second. */
  speedLimit: number;
  stepsPerSecond: number;
  /** The length that one unit of force stands for. */
  forceScale: number;
  crossScale: CrossScale;
  /** What shows lies between the last two steps. */
  interpolates: boolean;
}

export interface SliderValues {
  /** Seconds into the clip. */
  time: number;
  mix: number;
}

/** Lays a clip over the pose. Its bones are those that the clip keys. */
export interface Slider extends Listed<SliderValues> {
  kind: 'slider';
  clip: number;
  additive: boolean;
  loops: boolean;
  /** Takes the place of the time, which becomes `to + (property - from) * scale`. */
  driver?: { bone: number; property: TransformProperty; local: boolean; from: number; to: number; scale: number };
}
