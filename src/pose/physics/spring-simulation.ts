import { snapToInteger } from '../clock.js';
import { type Spring, type SpringRun, type SpringState, STEPS_PER_SECOND } from './simulation.js';

/** Seconds added to each run, so that a rounding error never drops a step. */
const ROUNDING = 1e-9;

function copyOfSpring({ displacement, velocity, lastChange }: Spring): Spring {
  return { displacement, velocity, lastChange };
}

function copyOf(state: SpringState): SpringState {
  const [x, y, rotation, scale] = [state.x, state.y, state.rotation, state.scale].map(copyOfSpring);
  const { lastRun, accumulator, resets, last } = state;
  return { x, y, rotation, scale, lastRun, accumulator, resets, last };
}

/**
 * Runs the springs at every sixtieth of a second before the requested time. The remaining time runs on a copy of the
 * state, so a pose never depends on which other times were requested. An earlier time restarts the simulation.
 */
export class SpringSimulation {
  private readonly firstStep: number;
  private nextStep = Infinity;
  private states = new Map<number, SpringState>();

  /** The springs start `warmup` seconds before time 0. `solveAt` solves the clip's pose at a time. */
  constructor(
    warmup: number,
    private readonly solveAt: (seconds: number, run: SpringRun) => void,
  ) {
    this.firstStep = -Math.round(warmup * STEPS_PER_SECOND);
  }

  stateAt(seconds: number): SpringRun {
    const goal = snapToInteger(seconds * STEPS_PER_SECOND);
    if (Math.ceil(goal) < this.nextStep) {
      this.nextStep = this.firstStep;
      this.states = new Map();
    }
    for (; this.nextStep < goal; this.nextStep++) {
      this.solveAt(this.nextStep / STEPS_PER_SECOND, this.runUpTo(this.nextStep, this.states));
    }
    return this.runUpTo(goal, new Map([...this.states].map(([index, state]) => [index, copyOf(state)])));
  }

  private runUpTo(step: number, states: Map<number, SpringState>): SpringRun {
    const timeOf = (at: number): number => Math.max(0, at - this.firstStep) * (1 / STEPS_PER_SECOND + ROUNDING);
    return { states, previousTime: timeOf(this.nextStep - 1), time: timeOf(step) };
  }
}
