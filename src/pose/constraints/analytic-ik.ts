import type { AnalyticIk, IkValues } from '../../rig/constraints.js';
import {
  clamp,
  determinant,
  direction,
  distance,
  heading,
  type Matrix,
  movedTo,
  type Point,
  spin,
  wrap,
} from '../../rig/geometry.js';
import type { ConstraintStep } from './step.js';

/** Points a bone's x axis at the target. All in one space. */
function aimBone(bone: Matrix, target: Point, weight: number): Matrix {
  return spin(bone, weight * wrap(direction(bone, target) - heading(bone)));
}

/** All in one space. */
interface Limb {
  upper: Matrix;
  lower: Matrix;
  /** Along the lower bone's x axis, before its scale. */
  lowerLength: number;
  /** The upper bone's parent is mirrored, which reverses the bend. */
  mirrored: boolean;
}

/**
 * Shoulder, elbow and target make a triangle whose three sides are known, so the law of cosines gives the angle
 * at the shoulder. Out of reach the limb is straight; too near, it is folded. Bones turn but never stretch.
 */
function reachWithLimb(limb: Limb, target: Point, { bend, weight }: IkValues): [Matrix, Matrix] {
  const { upper, lower } = limb;
  const upperLength = distance(upper, lower);
  const lowerLength = limb.lowerLength * Math.hypot(lower.a, lower.b);
  const reach = distance(upper, target);

  let aim = direction(upper, target);
  if (reach < upperLength + lowerLength) {
    if (reach > Math.abs(upperLength - lowerLength)) {
      const cosine = (upperLength ** 2 + reach ** 2 - lowerLength ** 2) / (2 * upperLength * reach);
      aim -= (limb.mirrored ? -bend : bend) * Math.acos(clamp(cosine, -1, 1));
    } else if (upperLength < lowerLength) aim += Math.PI;
  }

  const before = direction(upper, lower);
  const turn = wrap(aim - before);
  const elbow = {
    x: upper.x + upperLength * Math.cos(before + weight * turn),
    y: upper.y + upperLength * Math.sin(before + weight * turn),
  };
  const lowerTurn = turn + wrap(direction(elbow, target) - turn - heading(lower));
  return [spin(upper, weight * turn), spin(movedTo(lower, elbow), weight * lowerTurn)];
}

/** `index` is the constraint's place in the armature's `ik`. */
export function analyticIkStep({ bones, target }: AnalyticIk, index: number): ConstraintStep {
  return {
    reads: [target, ...bones],
    moves: bones,
    outdatesBelow: [],
    apply(skeleton) {
      const values = skeleton.sample.ik[index];
      const [upper, lower] = bones.map((bone) => skeleton.bones[bone]);
      const goal = skeleton.matrixOf(target);
      if (!lower) {
        upper.matrix = aimBone(upper.matrix, goal, values.weight);
        return;
      }
      const limb = {
        upper: upper.matrix,
        lower: lower.matrix,
        lowerLength: skeleton.armature.bones[bones[1]].length,
        mirrored: determinant(skeleton.parentMatrixOf(bones[0])) < 0,
      };
      [upper.matrix, lower.matrix] = reachWithLimb(limb, goal, values);
    },
  };
}
