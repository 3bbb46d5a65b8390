import type { LocalIkRules, PathRules, TransformRules } from './constraint-rules.js';
import type { Point } from './geometry.js';
import type { TransformProperty } from './values.js';

export type IkConstraint = WorldAnalyticIk | LocalAnalyticIk | FabrikIk;

export type Constraint =
  IkConstraint | TransformConstraint | PathConstraint | DampingConstraint | SpringConstraint | SliderConstraint;

/** The animatable values of any constraint. */
export type ConstraintValues = Constraint['rest'];

type KeysOfEach<Union> = Union extends unknown ? keyof Union : never;

export type ConstraintChannel = KeysOfEach<ConstraintValues>;

interface ConstraintBase<Values> {
  name: string;
  /** The bones that the constraint moves. */
  bones: number[];
  /** The constraint is active only if a chosen skin lists it. */
  skinOnly?: boolean;
  /** The animatable values, at rest. */
  rest: Values;
}

/** The `bones` of an IK constraint run from the root of the chain to its end. */
interface IkBase<Values> extends ConstraintBase<Values> {
  /** The bone whose origin the chain reaches for. */
  target: number;
}

export function isIk(constraint: Constraint): constraint is IkConstraint {
  const { kind } = constraint;
  return kind === 'world-analytic-ik' || kind === 'local-analytic-ik' || kind === 'fabrik-ik';
}

export function isPhysics(constraint: Constraint): constraint is DampingConstraint | SpringConstraint {
  return constraint.kind === 'damping' || constraint.kind === 'spring';
}

export interface WorldIkValues {
  /** 0 leaves the bones as they are, and 1 applies the whole solution. */
  mix: number;
  /** 1 bends the joint clockwise on screen, and -1 counter-clockwise. */
  bend: number;
}

/** DragonBones' IK: one or two bones, solved in closed form by rotating their world matrices. */
export interface WorldAnalyticIk extends IkBase<WorldIkValues> {
  kind: 'world-analytic-ik';
}

/** What happens to a bone's y scale when a constraint stretches its x axis. */
export type ScaleYMode = 'none' | 'uniform' | 'volume';

export interface LocalIkValues {
  /** 0 leaves the bones as they are, and 1 applies the whole solution. */
  mix: number;
  /** The distance, in rig units, over which two bones ease into their full reach. */
  softness: number;
  /** 1 or -1: the sign of the angle at the joint. */
  bend: number;
  /** 1 lets a single bone shrink to reach a near target. */
  compress: number;
  /** 1 lets the first bone grow to reach a far target. */
  stretch: number;
}

/** Spine's IK: one bone, or a parent and its child, solved in closed form by changing their local values. */
export interface LocalAnalyticIk extends IkBase<LocalIkValues> {
  kind: 'local-analytic-ik';
  scaleYMode: ScaleYMode;
  rules: LocalIkRules;
}

export interface FabrikIkValues {
  /** 1 bends the joints clockwise on screen, -1 counter-clockwise, and 0 either way. */
  bend: number;
  /** 1 lays the chain along an arc instead of iterating. */
  arc: number;
  /** 1 gives the chain's tip the target's world angle. */
  mimic: number;
}

/**
 * SkelForm's IK: any number of joints, of which the last is the tip, solved by FABRIK. The joints must inherit by
 * components. Constraints of this kind that follow each other in the list do not see each other's results.
 */
export interface FabrikIk extends IkBase<FabrikIkValues> {
  kind: 'fabrik-ik';
  /** The point towards which arc mode compresses the chain: the chain's root up to SkelForm 0.3, and later x = 0. */
  arcAnchor: 'root' | 'origin';
}

/** Drives one property by another: `to` becomes `toOffset + (from - fromOffset) * scale`. */
export interface PropertyLink {
  from: TransformProperty;
  fromOffset: number;
  to: TransformProperty;
  toOffset: number;
  scale: number;
  /** The result is clamped between `toOffset` and this limit. */
  limit?: number;
}

/** Drives properties of its bones by those of a source bone. Its values are the mix of each driven property. */
export interface TransformConstraint extends ConstraintBase<Record<TransformProperty, number>> {
  kind: 'transform';
  source: number;
  /** Whether the constraint reads local values instead of world transforms. `writesLocal` says the same of writing. */
  readsLocal: boolean;
  writesLocal: boolean;
  /** The result is added to a property, or multiplies a scale, instead of replacing it. */
  additive: boolean;
  /** Added to what is read from the source. For a world reading, x and y are a point in the source's space. */
  offsets: Record<TransformProperty, number>;
  links: PropertyLink[];
  rules: TransformRules;
}

export interface PathValues {
  /** The first bone's position along the path. The unit depends on `positionMode`. */
  position: number;
  /** Sets the distance from each bone to the next. The unit depends on `spacingMode`. */
  spacing: number;
  mixRotate: number;
  mixX: number;
  mixY: number;
}

/** Lays bones along the path that a slot shows. */
export interface PathConstraint extends ConstraintBase<PathValues> {
  kind: 'path';
  slot: number;
  /** If given, the constraint acts only while the slot shows the path of this name. */
  pathName?: string;
  /** 'percent' is in fractions of the path's length, and 'fixed' in rig units. */
  positionMode: 'percent' | 'fixed';
  /**
   * The step from a bone to the next one:
   * - 'fixed': the spacing, in rig units;
   * - 'percent': the spacing, as a fraction of the path's length;
   * - 'length': the bone's world length plus the spacing, as far as `rules` allow;
   * - 'paddedLength': the world length of a bone that is longer by the spacing;
   * - 'proportional': the bones divide that fraction of the path in proportion to their lengths.
   */
  spacingMode: 'fixed' | 'percent' | 'length' | 'paddedLength' | 'proportional';
  /**
   * 'tangent' aligns a bone with the path, and 'chain' aims it at the next bone. 'chainScale' also stretches the bone
   * to reach the next one.
   */
  rotateMode: 'tangent' | 'chain' | 'chainScale';
  /** Radians. */
  rotateOffset: number;
  rules: PathRules;
}

/** Each damping is a number of physics steps, and 0 is off. */
export interface DampingValues {
  positionDamping: number;
  /** -1 to 1. A positive ratio takes damping away from x, and a negative one from y. */
  positionRatio: number;
  scaleDamping: number;
  scaleRatio: number;
  rotationDamping: number;
  /** How strongly the bone's movement swings it around its parent. */
  sway: number;
  /** 0 to 1: how much a swing overshoots. */
  bounce: number;
}

/** The simulated transform of a damped bone, in armature space and radians. */
export interface DampingState {
  position: Point;
  scale: Point;
  rotation: number;
  /** The lagging direction from the parent to the bone. */
  orbit: number;
  orbitVelocity: number;
  /** The angle by which the undamped direction is ahead of `orbit`. */
  orbitLag: number;
}

/** SkelForm's physics: makes one bone lag behind the pose that it would have without any physics. */
export interface DampingConstraint extends ConstraintBase<DampingValues> {
  kind: 'damping';
  initial: DampingState;
}

export interface SpringValues {
  /** The fraction of the bone's movement that displaces the springs. */
  inertia: number;
  /** The springs' stiffness. */
  strength: number;
  /** The fraction of its speed that a spring keeps over a sixtieth of a second. */
  damping: number;
  mass: number;
  /** A force towards +x. */
  wind: number;
  /** A force towards -y. */
  gravity: number;
  mix: number;
}

/** Spine's physics: attaches one bone to its pose by damped springs. */
export interface SpringConstraint extends ConstraintBase<SpringValues> {
  kind: 'spring';
  /** How much the springs affect each property; 0 is off. */
  amounts: Record<'x' | 'y' | 'rotation' | 'scaleX' | 'shearX', number>;
  /** Rig units a second. Faster movement displaces the springs no further. */
  speedLimit: number;
  stepsPerSecond: number;
  /** The length, in rig units, that one unit of force stands for. */
  forceScale: number;
  scaleYMode: ScaleYMode;
  /** Spine 4.3 interpolates between the last two steps. Spine 4.2 shows the last. */
  interpolates: boolean;
}

export interface SliderValues {
  /** Seconds into the clip. */
  time: number;
  mix: number;
}

/** Spine 4.3's slider: mixes a clip into the pose. Its `bones` are those that the clip keys. */
export interface SliderConstraint extends ConstraintBase<SliderValues> {
  kind: 'slider';
  clip: number;
  additive: boolean;
  loops: boolean;
  /** A bone's property that replaces the keyed time, by `to + (property - from) * scale`. */
  driver?: { bone: number; property: TransformProperty; local: boolean; from: number; to: number; scale: number };
}
