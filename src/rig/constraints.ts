import type { Point } from './geometry.js';

/** The animatable state of an IK constraint. */
export interface IkValues {
  /** 1 bends the joints clockwise on screen, -1 counter-clockwise, 0 either way. */
  bend: number;
  /** 0 to 1, for the analytic solver. */
  weight: number;
  /** For a chain: 1 lays it along an arc, 0 solves it with FABRIK. */
  arc: number;
  /** For a chain: 1 gives its tip the target's angle. */
  mimic: number;
}

interface IkCommon {
  name: string;
  /** From the root of the chain to its end. */
  bones: number[];
  target: number;
  rest: IkValues;
}

/** One or two bones, spun in closed form while the hierarchy is computed. It sees earlier constraints' results. */
export interface AnalyticIk extends IkCommon {
  solver: 'analytic';
}

/** Any number of joints, of which the last is the tip. All chains are solved from the pose without IK. */
export interface ChainIk extends IkCommon {
  solver: 'chain';
  /** Where an arc squeezes x towards. */
  arcAnchor: 'root' | 'origin';
}

export type IkConstraint = AnalyticIk | ChainIk;

/** Lays bones along the path that a slot shows. */
export interface PathConstraint {
  name: string;
  slot: number;
  /** The name of the path attachment. */
  path: string;
  bones: number[];
  position: number;
  positionMode: 'percent' | 'fixed';
  spacing: number;
  spacingMode: 'length' | 'fixed' | 'percent';
  rotateMode: 'tangent' | 'chain' | 'chainScale';
  /** Radians. */
  rotateOffset: number;
  rotateMix: number;
  translateMix: number;
}

/** Makes a bone lag behind its animation. A damping is a number of steps; 0 is off. */
export interface Physics {
  positionDamping: number;
  /** -1 to 1: positive takes damping away from x, negative from y. */
  positionRatio: number;
  scaleDamping: number;
  scaleRatio: number;
  rotationDamping: number;
  sway: number;
  bounce: number;
  initial: PhysicsState;
}

/** In rig space and radians. */
export interface PhysicsState {
  position: Point;
  scale: Point;
  rotation: number;
  /** The lagging direction from the parent to the bone. */
  orbit: number;
  orbitVelocity: number;
  /** How far the true direction is ahead of `orbit`. */
  orbitLag: number;
}
