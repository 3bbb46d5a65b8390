import type { Curve } from '../../rig/clips.js';
import type { DampingState, DampingValues } from '../../rig/constraints.js';
import { direction, distance, lerp, type Point, wrapAngle } from '../../rig/geometry.js';
import type { Armature } from '../../rig/rig.js';
import { evaluateCurve } from '../curves.js';
import type { WorldBone } from '../inheritance/inheritance.js';
import type { Skeleton } from '../skeleton.js';
import { type DampingStates, STEPS_PER_SECOND, type Warmup } from './simulation.js';

/** Ten seconds of steps on the first frame, which erase the physics state that the file was saved with. */
const SETTLING_STEPS = 600;
const APPROACH: Curve = { kind: 'bezier', x1: 0.3, y1: 0.3, x2: 0.6, y2: 0.6, newtonSteps: 5 };

/** Moves a value one step towards `to`. A step covers about 2 / `damping` of the distance. */
function approach(from: number, to: number, damping: number): number {
  const steps = Math.trunc(damping);
  return steps <= 2 ? to : lerp(from, to, evaluateCurve(APPROACH, 2 / steps));
}

function approachPoint(from: Point, to: Point, damping: number, ratio: number): Point {
  return {
    x: approach(from.x, to.x, ratio > 0 ? damping * (1 - ratio) : damping),
    y: approach(from.y, to.y, ratio > 0 ? damping : damping * (1 + ratio)),
  };
}

function advanceDamping(
  values: DampingValues,
  before: DampingState,
  world: WorldBone,
  parent: WorldBone | undefined,
): DampingState {
  const { sway, bounce } = values;
  const state = { ...before };
  if (values.positionDamping > 0 || sway > 0) {
    state.position = approachPoint(before.position, world.matrix, values.positionDamping, values.positionRatio);
  }
  if (values.scaleDamping > 0) {
    const scale = { x: world.scaleX, y: world.scaleY };
    state.scale = approachPoint(before.scale, scale, values.scaleDamping, values.scaleRatio);
  }
  if (values.rotationDamping > 0) state.rotation += wrapAngle(world.angle - before.rotation) / values.rotationDamping;
  if (sway > 0 && parent) {
    const orbit = direction(parent.matrix, world.matrix);
    let pull = wrapAngle(orbit - before.orbit);
    if (bounce > 0 && bounce <= 1) {
      pull += before.orbitVelocity / (2 - bounce);
      state.orbitVelocity = pull;
    }
    state.orbit += pull / 10;
    const trail = wrapAngle(direction(state.position, before.position) - state.orbit);
    state.orbit += (trail * sway * distance(state.position, before.position)) / 1000;
    state.orbitLag = orbit - state.orbit;
  }
  return state;
}

/** Steps the damping constraints. It continues from its last step, and restarts when asked for an earlier time. */
export class DampingSimulation {
  private lastStep = Infinity;
  /** By constraint. */
  private states = new Map<number, DampingState>();
  private previous = this.states;

  /** `poseAt` solves a whole frame without physics. */
  constructor(
    private readonly armature: Armature,
    private readonly fps: number,
    private readonly warmup: Warmup,
    private readonly poseAt: (frame: number) => Skeleton,
  ) {}

  stateAt(seconds: number): DampingStates {
    const { fps } = this;
    const { constraints } = this.armature;
    const { cycles, period } = this.warmup;
    const goal = Math.ceil((seconds + (cycles * period) / fps) * STEPS_PER_SECOND - 1e-6);
    if (goal < this.lastStep) {
      this.lastStep = -SETTLING_STEPS - 1;
      this.states = new Map(
        constraints.flatMap((own, index) => (own.kind === 'damping' ? [[index, own.initial]] : [])),
      );
    }
    let posed: { frame: number; skeleton: Skeleton } | undefined;
    while (this.lastStep < goal) {
      const elapsed = Math.max(0, Math.floor((++this.lastStep * fps) / STEPS_PER_SECOND));
      const frame = elapsed < cycles * period ? elapsed % period : elapsed - cycles * period;
      if (posed?.frame !== frame) posed = { frame, skeleton: this.poseAt(frame) };
      const { skeleton } = posed;
      this.previous = this.states;
      this.states = new Map();
      for (const [index, state] of this.previous) {
        const bone = constraints[index].bones[0];
        const values = skeleton.localPose.constraints[index] as DampingValues;
        this.states.set(index, advanceDamping(values, state, skeleton.bones[bone], skeleton.parentOf(bone)));
      }
    }
    return { states: this.states, previous: this.previous };
  }
}
