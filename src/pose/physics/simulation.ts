import { type DampingState, isPhysics } from '../../rig/constraints.js';
import type { Point } from '../../rig/geometry.js';
import type { Armature } from '../../rig/rig.js';

/** The fixed time step. The result of a simulation depends on its rate, so the rate does not follow the frame rate. */
export const STEPS_PER_SECOND = 60;

/** The cycles of a clip that physics runs before time 0, so that a loop starts in its steady state. */
export interface Warmup {
  cycles: number;
  /** The length of one cycle, in ticks of the clip's clock. */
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
  /** The time of the last run, in seconds. */
  lastRun: number;
  /** The time accumulator: seconds that have elapsed but do not fill a step yet. */
  accumulator: number;
  /** The local pose's count of resets at the last run. */
  resets: number;
  /** The bone at the last run: its origin without and with the springs, and the vector from its origin to its tip. */
  last?: { keyedOrigin: Point; origin: Point; tip: Point };
}

/** One run of all spring constraints. Solving a pose with it advances `states` from `previousTime` to `time`. */
export interface SpringRun {
  /** By constraint. */
  states: Map<number, SpringState>;
  /** Seconds since the simulation began. */
  previousTime: number;
  time: number;
}

/** The states of all damping constraints, by constraint: after the latest step, and after the step before. */
export interface DampingStates {
  states: Map<number, DampingState>;
  previous: Map<number, DampingState>;
}

/** What the physics constraints need in order to pose one time. Those of a kind that is left out do nothing. */
export interface PhysicsState {
  damping?: DampingStates;
  springs?: SpringRun;
}

export function hasDamping({ constraints }: Armature): boolean {
  return constraints.some(({ kind }) => kind === 'damping');
}

export function hasSprings({ constraints }: Armature): boolean {
  return constraints.some(({ kind }) => kind === 'spring');
}

export function hasPhysics({ constraints }: Armature): boolean {
  return constraints.some(isPhysics);
}
