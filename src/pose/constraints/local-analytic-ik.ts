import type { LocalAnalyticIk, LocalIkValues, ScaleYMode } from '../../rig/constraints.js';
import {
  apply,
  clamp,
  determinant,
  heading,
  invert,
  lerp,
  type Matrix,
  type Point,
  wrapAngle,
  wrapAngleOnce,
} from '../../rig/geometry.js';
import { type BoneValues, copyOfBone } from '../../rig/values.js';
import { modeOf, orthogonalized } from '../inheritance/by-mode.js';
import type { Skeleton } from '../skeleton.js';
import type { ConstraintStep, StepContext } from './step.js';

/** Below this stretch factor, a volume-preserving bone thickens more slowly, to four times its width at most. */
const VOLUME_KNEE = 0.7;
const VOLUME_SLOPE = 0.642857;

function lengthOf({ x, y }: Point): number {
  return Math.sqrt(x * x + y * y);
}

function angleOf({ x, y }: Point): number {
  return Math.atan2(y, x);
}

/** The half turn, in radians, by which a negative scale reverses an axis. */
function reversal(scale: number): number {
  return scale < 0 ? Math.PI : 0;
}

/** A copy of the values, rotated towards the angle `goal` by the fraction `mix`. */
function rotatedTowards(local: BoneValues, goal: number, mix: number): BoneValues {
  const rotated = copyOfBone(local);
  rotated.rotation += mix * wrapAngleOnce(goal - local.rotation);
  return rotated;
}

function stretch(local: BoneValues, factor: number, scaleYMode: ScaleYMode): void {
  local.scaleX *= factor;
  if (scaleYMode === 'uniform') local.scaleY *= factor;
  if (scaleYMode === 'volume') local.scaleY /= factor < VOLUME_KNEE ? 0.25 + VOLUME_SLOPE * factor : factor;
}

/** The vector from a bone's origin to a world point, in the parent's `space`. Undefined if `space` is singular. */
function offsetTo(point: Point, local: BoneValues, space: Matrix, epsilon: number): Point | undefined {
  const inverse = Math.abs(determinant(space)) > epsilon ? invert(space) : undefined;
  if (!inverse) return undefined;
  const { x, y } = apply(inverse, point.x, point.y);
  return { x: x - local.x, y: y - local.y };
}

/** The local values with which one bone points at the target. */
function solveOneBone(
  skeleton: Skeleton,
  { bones: [bone], target, scaleYMode, rules }: LocalAnalyticIk,
  values: LocalIkValues,
): BoneValues {
  const local = skeleton.localOf(bone);
  const mode = rules.aimsByMode ? modeOf(local) : 'normal';
  const parent = skeleton.parentMatrixOf(bone);
  const goal = skeleton.matrixOf(target);
  const inWorld = { x: goal.x - skeleton.matrixOf(bone).x, y: goal.y - skeleton.matrixOf(bone).y };
  const ignoresRotation = mode === 'noRotationOrReflection';
  const inParent = offsetTo(goal, local, ignoresRotation ? orthogonalized(parent) : parent, rules.epsilon) ?? {
    x: 0,
    y: 0,
  };

  const angle = angleOf(mode === 'onlyTranslation' ? inWorld : inParent) + (ignoresRotation ? heading(parent) : 0);
  const rotated = rotatedTowards(local, angle - local.shearX + reversal(local.scaleX), values.mix);

  const length = skeleton.armature.bones[bone].length * local.scaleX;
  const reach = lengthOf(mode === 'normal' || ignoresRotation ? inParent : inWorld);
  const resizes = length > rules.epsilon && (reach < length ? values.compress : values.stretch);
  if (resizes) stretch(rotated, lerp(1, reach / length, values.mix), scaleYMode);
  return rotated;
}

/**
 * A two-bone chain in the space of the upper bone's parent, with the upper bone along x. The upper bone's scales act on
 * the lower one, so the tip follows an ellipse around the joint as the chain bends.
 */
interface ScaledChain {
  /** From the upper bone's origin to the joint. */
  upperLength: number;
  /** The lower bone's length, before the upper bone's scales apply. */
  lowerLength: number;
  /** The absolute scales of the upper bone. */
  scaleX: number;
  scaleY: number;
}

function tipAt({ upperLength, lowerLength, scaleX, scaleY }: ScaledChain, bend: number): Point {
  return { x: upperLength + scaleX * lowerLength * Math.cos(bend), y: scaleY * lowerLength * Math.sin(bend) };
}

function fullReach({ upperLength, lowerLength, scaleX }: ScaledChain): number {
  return upperLength + scaleX * lowerLength;
}

/** Soft IK: near full extension the chain falls behind the target, so that it straightens without a snap. */
function softened(reach: number, chain: ScaledChain, softness: number): number {
  const excess = reach - fullReach(chain) + softness;
  if (softness === 0 || excess <= 0) return reach;
  const remaining = 1 - Math.min(1, excess / (2 * softness));
  return reach - excess + softness * (1 - remaining * remaining);
}

/** With equal scales the ellipse is a circle, and the law of cosines gives the bend. */
function bendOnCircle({ upperLength, lowerLength, scaleX }: ScaledChain, reach: number): number {
  const radius = scaleX * lowerLength;
  const cosine = (reach ** 2 - upperLength ** 2 - radius ** 2) / (2 * upperLength * radius);
  return Number.isNaN(cosine) ? 0 : Math.acos(clamp(cosine, -1, 1));
}

/** The bend at which the tip's ellipse crosses the circle of radius `reach`. Undefined if they do not cross. */
function bendOnEllipse({ upperLength, lowerLength, scaleX, scaleY }: ScaledChain, reach: number): number | undefined {
  // The tip's x is the smaller root of a quadratic, in the form that loses no precision.
  const quadratic = scaleY ** 2 - scaleX ** 2;
  const linear = -2 * scaleY ** 2 * upperLength;
  const constant = (scaleY * upperLength) ** 2 + (scaleX * reach) ** 2 - (scaleX * scaleY * lowerLength) ** 2;
  const half = (Math.sqrt(linear ** 2 - 4 * quadratic * constant) - linear) / 2;
  const x = Math.abs(half / quadratic) < Math.abs(constant / half) ? half / quadratic : constant / half;
  const bend = Math.atan2(Math.sqrt(reach ** 2 - x ** 2) / scaleY, (x - upperLength) / scaleX);
  return Number.isNaN(bend) ? undefined : bend;
}

/** For a target that the tip cannot reach: the bend of the tip's nearest or furthest position, whichever is closer. */
function extremeBend(chain: ScaledChain, reach: number): number {
  const { upperLength, lowerLength, scaleX, scaleY } = chain;
  const squaredReach = (bend: number): number => lengthOf(tipAt(chain, bend)) ** 2;
  const turningPoint = Math.acos((scaleX * upperLength) / (lowerLength * (scaleY ** 2 - scaleX ** 2)));
  const near = squaredReach(turningPoint) < squaredReach(Math.PI) ? turningPoint : Math.PI;
  const far = squaredReach(turningPoint) > squaredReach(0) ? turningPoint : 0;
  return reach ** 2 <= (squaredReach(near) + squaredReach(far)) / 2 ? near : far;
}

/** The local values with which a parent and its child reach for the target. Empty if the bones do not change. */
function solveTwoBones(skeleton: Skeleton, constraint: LocalAnalyticIk, values: LocalIkValues): BoneValues[] {
  const { bones, target, scaleYMode, rules } = constraint;
  const { mix } = values;
  const upper = skeleton.localOf(bones[0]);
  const lower = skeleton.localOf(bones[1]);
  if (rules.needsNormalMode && (modeOf(upper) !== 'normal' || modeOf(lower) !== 'normal')) return [];

  const [scaleX, scaleY] = [Math.abs(upper.scaleX), Math.abs(upper.scaleY)];
  const isUniform = Math.abs(scaleX - scaleY) <= rules.epsilon;
  const joint = { x: lower.x, y: !isUniform || (values.stretch && rules.stretchAlignsChild) ? 0 : lower.y };
  const fromUpper = (point: Point): Point =>
    offsetTo(point, upper, skeleton.parentMatrixOf(bones[0]), rules.epsilon) ?? { x: -upper.x, y: -upper.y };
  const upperLength = lengthOf(fromUpper(apply(skeleton.matrixOf(bones[0]), joint.x, joint.y)));
  if (upperLength < rules.epsilon && rules.aimsCollapsedLimb) {
    const aimed = solveOneBone(skeleton, { ...constraint, scaleYMode: 'none' }, { ...values, compress: 0 });
    return [aimed, Object.assign(copyOfBone(lower), { y: joint.y, rotation: 0 })];
  }

  const lowerLength = Math.abs(lower.scaleX) * skeleton.armature.bones[bones[1]].length;
  const chain = { upperLength, lowerLength, scaleX, scaleY: isUniform ? scaleX : scaleY };
  const goal = fromUpper(skeleton.matrixOf(target));
  const reach = softened(lengthOf(goal), chain, (values.softness * scaleX * (Math.abs(lower.scaleX) + 1)) / 2);
  const bend = isUniform
    ? bendOnCircle(chain, Math.abs(reach))
    : (bendOnEllipse(chain, reach) ?? extremeBend(chain, reach));
  const tip = tipAt(chain, bend);
  const towardsJoint = angleOf(goal) + reversal(reach) - values.bend * angleOf(tip);

  const handedness = upper.scaleX < 0 === upper.scaleY < 0 ? 1 : -1;
  const jointOffAxis = handedness * angleOf(joint);
  const upperGoal = (isUniform ? wrapAngle(towardsJoint) : towardsJoint) - jointOffAxis + reversal(upper.scaleX);
  const lowerGoal = handedness * (values.bend * bend + jointOffAxis - lower.shearX) + reversal(lower.scaleX);

  const [parent, child] = [rotatedTowards(upper, upperGoal, mix), rotatedTowards(lower, lowerGoal, mix)];
  child.y = joint.y;
  if (!rules.keepsShear) Object.assign(parent, { shearX: 0, skew: 0 });
  if (isUniform && values.stretch && reach > fullReach(chain) && fullReach(chain) > 0) {
    stretch(parent, lerp(1, reach / fullReach(chain), mix), scaleYMode);
  }
  return [parent, child];
}

export function localAnalyticIkStep(constraint: LocalAnalyticIk, { index }: StepContext): ConstraintStep {
  const { bones, target, rules } = constraint;
  const hasTwoBones = bones.length > 1;
  return {
    targets: [target],
    reads: rules.readsChild ? [target, ...bones] : [target, bones[0]],
    moves: bones,
    dirtiesBelow: [bones[0]],
    defersComputing: rules.defersComputing,
    apply(skeleton) {
      const values = skeleton.localPose.constraints[index] as LocalIkValues;
      if (values.mix === 0) {
        if (rules.computesAtZeroMix && hasTwoBones) skeleton.update(bones[1]);
        else if (rules.computesAtZeroMix) skeleton.compute(bones[0]);
        return;
      }
      const solved = hasTwoBones
        ? solveTwoBones(skeleton, constraint, values)
        : [solveOneBone(skeleton, constraint, values)];
      for (const [link, local] of solved.entries()) {
        skeleton.setLocal(bones[link], local);
        if (!rules.defersComputing) skeleton.compute(bones[link]);
      }
    },
  };
}
