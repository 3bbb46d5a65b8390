import type { ScaleYMode, SpringConstraint, SpringValues } from '../../rig/constraints.js';
import {
  clamp,
  heading,
  lengthOfX,
  type Matrix,
  type Point,
  rotateAxes,
  scaleAxes,
  withOrigin,
  wrapAngle,
} from '../../rig/geometry.js';
import type { Spring, SpringState } from '../physics/simulation.js';
import type { ConstraintStep, StepContext } from './step.js';

/** `damping` is the fraction of its speed that a spring keeps over one step at this rate, in steps a second. */
const DAMPING_RATE = 60;
/** Below this stretch factor, a volume-preserving bone thickens more slowly, to four times its width at most. */
const VOLUME_KNEE = 0.7;
const VOLUME_SLOPE = 3.67347;

function stateAtRest(time: number, resets: number): SpringState {
  const still = (): Spring => ({ displacement: 0, velocity: 0, lastChange: 0 });
  return {
    x: still(),
    y: still(),
    rotation: still(),
    scale: still(),
    lastRun: time,
    accumulator: 0,
    resets,
    last: undefined,
  };
}

function scaleYFactor(stretch: number, scaleYMode: ScaleYMode): number {
  if (scaleYMode !== 'volume') return scaleYMode === 'uniform' ? stretch : 1;
  return Math.abs(stretch) < VOLUME_KNEE ? 4 - VOLUME_SLOPE * Math.abs(stretch) : 1 / Math.abs(stretch);
}

/** Advances one constraint's springs from its last run to a later time, by semi-implicit Euler steps. */
class SpringIntegrator {
  private readonly stepTime: number;
  private readonly steps: number;
  /** The speed limit as a distance: the largest movement along an axis that affects the springs in this run. */
  private readonly maxMovement: number;
  /** The fraction of a step by which the interpolated output lags: after the previous run, and after this one. */
  private readonly lagBefore: number;
  private readonly lag: number;
  private readonly force: Point;

  constructor(
    private readonly constraint: SpringConstraint,
    private readonly values: SpringValues,
    private readonly state: SpringState,
    time: number,
  ) {
    const elapsed = time - state.lastRun;
    this.stepTime = 1 / constraint.stepsPerSecond;
    this.maxMovement = constraint.speedLimit * elapsed;
    this.force = { x: values.wind, y: -values.gravity };
    this.lagBefore = this.currentLag();
    this.steps = state.last ? Math.floor((state.accumulator + elapsed) / this.stepTime) : 0;
    state.accumulator += elapsed - this.steps * this.stepTime;
    state.lastRun = time;
    this.lag = this.currentLag();
  }

  /** The bone's world matrix, displaced by its springs. `length` is the bone's length before its scale. */
  displace(keyed: Matrix, length: number): Matrix {
    const { state } = this;
    const { amounts, scaleYMode } = this.constraint;
    const { mix } = this.values;
    let matrix = keyed;
    if (state.last) {
      const { keyedOrigin, origin, tip } = state.last;
      matrix = withOrigin(keyed, {
        x: this.integrateTranslation('x', keyed, keyedOrigin),
        y: this.integrateTranslation('y', keyed, keyedOrigin),
      });
      this.integrateRotationAndScale(
        matrix,
        length,
        { x: this.limitMovement(origin.x - matrix.x), y: this.limitMovement(origin.y - matrix.y) },
        tip,
      );
    }
    const turn = mix * this.interpolated(state.rotation, this.lag);
    const stretch = 1 + mix * amounts.scaleX * this.interpolated(state.scale, this.lag);
    matrix = rotateAxes(matrix, (amounts.rotation + amounts.shearX) * turn, amounts.rotation * turn);
    matrix = scaleAxes(matrix, stretch, scaleYFactor(stretch, scaleYMode));
    state.last = { keyedOrigin: keyed, origin: matrix, tip: { x: length * matrix.a, y: length * matrix.b } };
    return matrix;
  }

  private currentLag(): number {
    return this.constraint.interpolates ? Math.max(0, 1 - this.state.accumulator / this.stepTime) : 0;
  }

  private interpolated({ displacement, lastChange }: Spring, lag: number): number {
    return displacement - lastChange * lag;
  }

  private limitMovement(movement: number): number {
    return clamp(movement, -this.maxMovement, this.maxMovement);
  }

  /** Integrates one step. `count` is the number of earlier steps in this run. */
  private step(spring: Spring, force: number, count: number): void {
    const { strength, mass, damping } = this.values;
    spring.velocity += ((force - strength * spring.displacement) * this.stepTime) / mass;
    const change = spring.velocity * this.stepTime;
    spring.displacement += change;
    spring.lastChange = count === 0 ? change : spring.lastChange + change;
    spring.velocity *= damping ** (DAMPING_RATE * this.stepTime);
  }

  /**
   * The origin's new coordinate on one axis. Inertia leaves it behind as the bone moves, and its spring pulls it along.
   */
  private integrateTranslation(axis: 'x' | 'y', keyed: Point, keyedBefore: Point): number {
    const { amounts, forceScale } = this.constraint;
    if (amounts[axis] === 0) return keyed[axis];
    const spring = this.state[axis];
    spring.displacement += this.limitMovement(this.values.inertia * (keyedBefore[axis] - keyed[axis]));
    for (let count = 0; count < this.steps; count++) this.step(spring, forceScale * this.force[axis], count);
    return keyed[axis] + this.interpolated(spring, this.lag) * this.values.mix * amounts[axis];
  }

  /** Inertia leaves the tip behind, which rotates and stretches the bone. `drag` points to the previous origin. */
  private integrateRotationAndScale(matrix: Matrix, length: number, drag: Point, tip: Point): void {
    const { amounts, forceScale } = this.constraint;
    const { inertia, mix } = this.values;
    const { rotation, scale } = this.state;
    const { force, lagBefore } = this;
    const turns = amounts.rotation + amounts.shearX > 0;
    const angleAt = (lag: number): number =>
      heading(matrix) + (amounts.rotation + amounts.shearX) * mix * this.interpolated(rotation, lag);

    if (turns)
      rotation.displacement += inertia * wrapAngle(Math.atan2(drag.y + tip.y, drag.x + tip.x) - angleAt(lagBefore));
    let angle = angleAt(lagBefore);
    const reach = length * lengthOfX(matrix) - (turns ? 0 : scale.lastChange * lagBefore);
    if (amounts.scaleX > 0 && reach > 0) {
      scale.displacement += (inertia * (drag.x * Math.cos(angle) + drag.y * Math.sin(angle))) / reach;
    }
    for (let count = 0; count < this.steps; count++) {
      const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
      if (amounts.scaleX > 0) this.step(scale, force.x * cos + force.y * sin, count);
      if (turns) this.step(rotation, ((cos * force.y - sin * force.x) * length) / forceScale, count);
      angle = angleAt(0);
    }
  }
}

export function springStep(constraint: SpringConstraint, { index }: StepContext): ConstraintStep {
  const [bone] = constraint.bones;
  return {
    targets: [bone],
    reads: [bone],
    moves: [bone],
    apply(skeleton, { springs }) {
      if (!springs) return;
      const resets = skeleton.localPose.resets.get(index) ?? 0;
      let state = springs.states.get(index);
      if (state?.resets !== resets) {
        state = stateAtRest(springs.previousTime, resets);
        springs.states.set(index, state);
      }
      const values = skeleton.localPose.constraints[index] as SpringValues;
      if (values.mix === 0) return;
      const integrator = new SpringIntegrator(constraint, values, state, springs.time);
      skeleton.setMatrix(bone, integrator.displace(skeleton.matrixOf(bone), skeleton.armature.bones[bone].length));
    },
  };
}
