import type { Clip } from '../../rig/clips.js';
import type { Armature } from '../../rig/rig.js';
import { withClocks } from '../clock.js';
import { type Overlay, sampleClip } from '../sampler.js';
import type { Solver } from '../solver.js';
import { DampingSimulation } from './damping-simulation.js';
import { hasDamping, hasSprings, type PhysicsState, type Warmup } from './simulation.js';
import { SpringSimulation } from './spring-simulation.js';

/** The physics state at a time in seconds. Ascending times are fastest. */
export type Simulation = (seconds: number) => PhysicsState;

/** What is simulated. `clip` is undefined for the rest pose. */
export interface SimulatedClip {
  armature: Armature;
  clip: Clip | undefined;
  overlays: Overlay[];
}

/** Simulates both kinds of physics constraint. The springs react to the damped bones. */
export function createSimulation(
  { armature, clip, overlays }: SimulatedClip,
  solver: Solver,
  warmup: Warmup,
): Simulation {
  const rate = clip?.clock.rate ?? 1;
  const damping = hasDamping(armature)
    ? new DampingSimulation(armature, rate, warmup, (frame) =>
        solver.solve(sampleClip(armature, clip, frame / rate, overlays)),
      )
    : undefined;
  if (!hasSprings(armature)) return (seconds) => ({ damping: damping?.stateAt(seconds), springs: undefined });

  // In Spine's runtimes the springs react to a stepped key only once its time has passed, so no slack is allowed.
  const exactClip = clip && withClocks(clip, (clock) => ({ ...clock, slack: 0 }));
  const springs = new SpringSimulation((warmup.cycles * warmup.period) / rate, (seconds, run) => {
    const state = { damping: damping?.stateAt(seconds), springs: run };
    solver.solve(sampleClip(armature, exactClip, seconds, overlays), state);
  });
  return (seconds) => {
    // The springs go first: they step the damping through the earlier times, and it restarts if it has to go back.
    const run = springs.stateAt(seconds);
    return { damping: damping?.stateAt(seconds), springs: run };
  };
}
