import type { WorldAnalyticIk, WorldIkValues } from '../../rig/constraints.js';
import {
  clamp,
  determinant,
  direction,
  distance,
  heading,
  type Matrix,
  type Point,
  rotateMatrix,
  withOrigin,
  wrapAngle,
} from '../../rig/geometry.js';
import type { ConstraintStep, StepContext } from './step.js';

/** Rotates a bone's x axis towards the target. Both are in armature space. */
function solveOneBone(bone: Matrix, target: Point, mix: number): Matrix {
  return rotateMatrix(bone, mix * wrapAngle(direction(bone, target) - heading(bone)));
}

/** A two-bone chain, in armature space. */
interface WorldChain {
  upper: Matrix;
  lower: Matrix;
  /** Along the lower bone's x axis, before its scale. */
  lowerLength: number;
  /** The upper bone's parent is mirrored, which reverses the bend. */
  mirrored: boolean;
}

/**
 * Shoulder, elbow and target form a triangle with three known sides, so the law of cosines gives the shoulder's angle.
 * The chain is straight if the target is too far, and folded if it is too near. Bones rotate but never stretch.
 */
function solveTwoBones(chain: WorldChain, target: Point, { bend, mix }: WorldIkValues): [Matrix, Matrix] {
  const { upper, lower } = chain;
  const upperLength = distance(upper, lower);
  const lowerLength = chain.lowerLength * Math.hypot(lower.a, lower.b);
  const reach = distance(upper, target);

  let aim = direction(upper, target);
  if (reach < upperLength + lowerLength) {
    if (reach > Math.abs(upperLength - lowerLength)) {
      const cosine = (upperLength ** 2 + reach ** 2 - lowerLength ** 2) / (2 * upperLength * reach);
      aim -= (chain.mirrored ? -bend : bend) * Math.acos(clamp(cosine, -1, 1));
    } else if (upperLength < lowerLength) aim += Math.PI;
  }

  const before = direction(upper, lower);
  const turn = wrapAngle(aim - before);
  const elbow = {
    x: upper.x + upperLength * Math.cos(before + mix * turn),
    y: upper.y + upperLength * Math.sin(before + mix * turn),
  };
  const lowerTurn = turn + wrapAngle(direction(elbow, target) - turn - heading(lower));
  return [rotateMatrix(upper, mix * turn), rotateMatrix(withOrigin(lower, elbow), mix * lowerTurn)];
}

export function worldAnalyticIkStep(
  { bones, target }: WorldAnalyticIk,
  { armature, index }: StepContext,
): ConstraintStep {
  const [upper, lower] = bones;
  return {
    targets: [target],
    reads: [target, ...bones],
    moves: bones,
    apply(skeleton) {
      const values = skeleton.localPose.constraints[index] as WorldIkValues;
      const goal = skeleton.matrixOf(target);
      if (bones.length === 1) {
        skeleton.setMatrix(upper, solveOneBone(skeleton.matrixOf(upper), goal, values.mix));
        return;
      }
      const chain = {
        upper: skeleton.matrixOf(upper),
        lower: skeleton.matrixOf(lower),
        lowerLength: armature.bones[lower].length,
        mirrored: determinant(skeleton.parentMatrixOf(upper)) < 0,
      };
      const solved = solveTwoBones(chain, goal, values);
      skeleton.setMatrix(upper, solved[0]);
      skeleton.setMatrix(lower, solved[1]);
    },
  };
}
