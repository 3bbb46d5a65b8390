import type { PhysicsState } from '../../rig/constraints.js';
import type { Point } from '../../rig/geometry.js';
import type { Armature } from '../../rig/rig.js';

/** Physics looks different at each rate, so it keeps this one whatever the frames' is. */
export const STEPS_PER_SECOND = 60;

/** Unrecorded cycles of a clip that run before time 0. */
export interface Warmup {
  cycles: number;
  /** In ticks of the clip's clock. */
  period: number;
}

export interface Spring {
  displacement: number;
  velocity: number;
  /** What the latest steps added to the displacement. */
  lastChange: number;
}

/** What a spring constraint keeps from one run to the next. */
export interface SpringState {
  x: Spring;
  y: Spring;
  rotation: Spring;
  scale: Spring;
  /** Seconds. */
  lastRun: number;
  /** Seconds that have passed and have not filled a step yet. */
  unstepped: number;
  /** The sample's count of resets, when it was last seen. */
  resets: number;
  /** The bone in the last run: its origin without and with the springs, and from there to its tip. */
  last?: { keyedOrigin: Point; origin: Point; tip: Point };
}

/** What the physics steps of the solver need to pose one time. */
export interface SimulatedState {
  /** By bone, after the latest step and after the one before. */
  lag?: { states: Map<number, PhysicsState>; previous: Map<number, PhysicsState> };
  /** Solving runs the springs on from `previousTime` to `time`, in seconds, and changes their states. */
  springs?: { states: Map<number, SpringState>; previousTime: number; time: number };
}

/** Physics for one clip. Ascending times are fastest. */
export interface Simulation {
  stateAt(seconds: number): SimulatedState;
}

export function hasSprings({ constraints }: Armature): boolean {
  return constraints.some(({ kind }) => kind === 'spring');
}

export function hasPhysics(armature: Armature): boolean {
  return hasSprings(armature) || armature.bones.some((bone) => bone.physics);
}
