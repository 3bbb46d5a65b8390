import type { Curve } from '../../rig/clips.js';
import type { Physics, PhysicsState } from '../../rig/constraints.js';
import { direction, distance, lerp, type Point, wrap } from '../../rig/geometry.js';
import type { Bone } from '../../rig/rig.js';
import { ease } from '../curves.js';
import type { WorldBone } from '../inherit.js';
import { type SimulatedState, type Simulation, STEPS_PER_SECOND, type Warmup } from './simulation.js';

/** Ten seconds on the first frame, which wipes out the state that the file was saved in. */
const SETTLING_STEPS = 600;
const APPROACH: Curve = { kind: 'bezier', x1: 0.3, y1: 0.3, x2: 0.6, y2: 0.6, newtonSteps: 5 };

function approach(from: number, to: number, damping: number): number {
  const steps = Math.trunc(damping);
  return steps <= 2 ? to : lerp(from, to, ease(APPROACH, 2 / steps));
}

function approachBoth(from: Point, to: Point, damping: number, ratio: number): Point {
  return {
    x: approach(from.x, to.x, ratio > 0 ? damping * (1 - ratio) : damping),
    y: approach(from.y, to.y, ratio > 0 ? damping : damping * (1 + ratio)),
  };
}

function step(physics: Physics, before: PhysicsState, world: WorldBone, parent: WorldBone | undefined): PhysicsState {
  const { sway, bounce } = physics;
  const state = { ...before };
  if (physics.positionDamping > 0 || sway > 0) {
    state.position = approachBoth(before.position, world.matrix, physics.positionDamping, physics.positionRatio);
  }
  if (physics.scaleDamping > 0) {
    const scale = { x: world.scaleX, y: world.scaleY };
    state.scale = approachBoth(before.scale, scale, physics.scaleDamping, physics.scaleRatio);
  }
  if (physics.rotationDamping > 0) state.rotation += wrap(world.angle - before.rotation) / physics.rotationDamping;
  if (sway > 0 && parent) {
    const orbit = direction(parent.matrix, world.matrix);
    let pull = wrap(orbit - before.orbit);
    if (bounce > 0 && bounce <= 1) {
      pull += before.orbitVelocity / (2 - bounce);
      state.orbitVelocity = pull;
    }
    state.orbit += pull / 10;
    const trail = wrap(direction(state.position, before.position) - state.orbit);
    state.orbit += (trail * sway * distance(state.position, before.position)) / 1000;
    state.orbitLag = orbit - state.orbit;
  }
  return state;
}

/** Steps the bones that lag. It carries on from its last step, and starts again when asked for an earlier time. */
export class LagSimulation implements Simulation {
  private lastStep = Infinity;
  private states = new Map<number, PhysicsState>();
  private previous = this.states;

  /** `poseAt` gives the bones without physics on a whole frame. */
  constructor(
    private readonly bones: Bone[],
    private readonly fps: number,
    private readonly warmup: Warmup,
    private readonly poseAt: (frame: number) => WorldBone[],
  ) {}

  stateAt(seconds: number): SimulatedState {
    const { bones, fps } = this;
    const { cycles, period } = this.warmup;
    const goal = Math.ceil((seconds + (cycles * period) / fps) * STEPS_PER_SECOND - 1e-6);
    if (goal < this.lastStep) {
      this.lastStep = -SETTLING_STEPS - 1;
      this.states = new Map(bones.flatMap(({ physics }, index) => (physics ? [[index, physics.initial]] : [])));
    }
    let posed: { frame: number; world: WorldBone[] } | undefined;
    while (this.lastStep < goal) {
      const elapsed = Math.max(0, Math.floor((++this.lastStep * fps) / STEPS_PER_SECOND));
      const frame = elapsed < cycles * period ? elapsed % period : elapsed - cycles * period;
      if (posed?.frame !== frame) posed = { frame, world: this.poseAt(frame) };
      this.previous = this.states;
      this.states = new Map();
      for (const [index, state] of this.previous) {
        const { physics, parent } = bones[index];
        if (physics) this.states.set(index, step(physics, state, posed.world[index], posed.world[parent]));
      }
    }
    return { lag: { states: this.states, previous: this.previous } };
  }
}
