import type { IkValues } from '../rig/constraints.js';
import { clamp, direction, distance, heading, type Matrix, type Point, spin, wrap } from '../rig/geometry.js';

/** Points a bone's x axis at the target. All in one space. */
export function aimBone(bone: Matrix, target: Point, weight: number): Matrix {
  return spin(bone, weight * wrap(direction(bone, target) - heading(bone)));
}

/** All in one space. */
export interface Limb {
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
export function reachWithLimb(limb: Limb, target: Point, { bend, weight }: IkValues): [Matrix, Matrix] {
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
  return [spin(upper, weight * turn), spin({ ...lower, ...elbow }, weight * lowerTurn)];
}
