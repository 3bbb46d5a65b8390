import type { LocalAnalyticIk, LocalIkValues, ScaleYMode } from '../../rig/constraints.js';
import {
  apply,
  clamp,
  determinant,
  fold,
  heading,
  invert,
  lerp,
  type Matrix,
  type Point,
  wrap,
} from '../../rig/geometry.js';
import { type BoneValues, copyOfBone } from '../../rig/values.js';
import { modeOf, squared } from '../inheritance/by-mode.js';
import type { Skeleton } from '../skeleton.js';
import type { ConstraintStep, StepContext } from './step.js';

/** Below this stretch, a bone that keeps its volume thickens more slowly, to four times at most. */
const THICKEST_STRETCH = 0.7;
const THICKENING = 0.642857;

function lengthOf({ x, y }: Point): number {
  return Math.sqrt(x * x + y * y);
}

function angleOf({ x, y }: Point): number {
  return Math.atan2(y, x);
}

/** A negative scale points an axis half a turn away. */
function reversal(scale: number): number {
  return scale < 0 ? Math.PI : 0;
}

/** A copy of the values, turned by `mix` of the way to `goal`. */
function turnedTowards(local: BoneValues, goal: number, mix: number): BoneValues {
  const turned = copyOfBone(local);
  turned.rotation += mix * fold(goal - local.rotation);
  return turned;
}

function stretch(local: BoneValues, factor: number, scaleYMode: ScaleYMode): void {
  local.scaleX *= factor;
  if (scaleYMode === 'uniform') local.scaleY *= factor;
  if (scaleYMode === 'volume') local.scaleY /= factor < THICKEST_STRETCH ? 0.25 + THICKENING * factor : factor;
}

/** From a bone's origin to a point of the world, in `space`, its parent's. Undefined if that is flat. */
function offsetTo(point: Point, local: BoneValues, space: Matrix, epsilon: number): Point | undefined {
  const inverse = Math.abs(determinant(space)) > epsilon ? invert(space) : undefined;
  if (!inverse) return undefined;
  const { x, y } = apply(inverse, point.x, point.y);
  return { x: x - local.x, y: y - local.y };
}

/** The local values with which one bone points at the target. */
function aim(
  skeleton: Skeleton,
  { bones: [bone], target, scaleYMode, rules }: LocalAnalyticIk,
  values: LocalIkValues,
): BoneValues {
  const local = skeleton.localOf(bone);
  const mode = rules.aimsByMode ? modeOf(local) : 'normal';
  const parent = skeleton.parentMatrixOf(bone);
  const goal = skeleton.matrixOf(target);
  const inWorld = { x: goal.x - skeleton.matrixOf(bone).x, y: goal.y - skeleton.matrixOf(bone).y };
  const unturned = mode === 'noRotationOrReflection';
  const inParent = offsetTo(goal, local, unturned ? squared(parent) : parent, rules.epsilon) ?? { x: 0, y: 0 };

  const angle = angleOf(mode === 'onlyTranslation' ? inWorld : inParent) + (unturned ? heading(parent) : 0);
  const turned = turnedTowards(local, angle - local.shearX + reversal(local.scaleX), values.mix);

  const length = skeleton.armature.bones[bone].length * local.scaleX;
  const reach = lengthOf(mode === 'normal' || unturned ? inParent : inWorld);
  const resizes = length > rules.epsilon && (reach < length ? values.compress : values.stretch);
  if (resizes) stretch(turned, lerp(1, reach / length, values.mix), scaleYMode);
  return turned;
}

/**
 * Two bones in the space of the upper one's parent, with the upper one along x. As the joint bends, the tip runs
 * round an ellipse about the joint, since the upper bone's scales act on the lower one.
 */
interface Limb {
  /** From the upper bone's origin to the joint. */
  upperLength: number;
  /** Before the upper bone's scales. */
  lowerLength: number;
  /** The upper bone's, without their signs. */
  scaleX: number;
  scaleY: number;
}

function tipAt({ upperLength, lowerLength, scaleX, scaleY }: Limb, bend: number): Point {
  return { x: upperLength + scaleX * lowerLength * Math.cos(bend), y: scaleY * lowerLength * Math.sin(bend) };
}

function fullReach({ upperLength, lowerLength, scaleX }: Limb): number {
  return upperLength + scaleX * lowerLength;
}

/** Over the last `softness` of its reach the limb falls behind the target, so that it straightens gently. */
function softened(reach: number, limb: Limb, softness: number): number {
  const excess = reach - fullReach(limb) + softness;
  if (softness === 0 || excess <= 0) return reach;
  const remaining = 1 - Math.min(1, excess / (2 * softness));
  return reach - excess + softness * (1 - remaining * remaining);
}

/** With equal scales the ellipse is a circle, and the law of cosines gives the bend. */
function bendOnCircle({ upperLength, lowerLength, scaleX }: Limb, reach: number): number {
  const radius = scaleX * lowerLength;
  const cosine = (reach ** 2 - upperLength ** 2 - radius ** 2) / (2 * upperLength * radius);
  return Number.isNaN(cosine) ? 0 : Math.acos(clamp(cosine, -1, 1));
}

/** The bend at which the ellipse crosses the circle of the reach, if it does. */
function bendOnEllipse({ upperLength, lowerLength, scaleX, scaleY }: Limb, reach: number): number | undefined {
  // The tip's x is the smaller root of a quadratic, in the form that loses no precision.
  const quadratic = scaleY ** 2 - scaleX ** 2;
  const linear = -2 * scaleY ** 2 * upperLength;
  const constant = (scaleY * upperLength) ** 2 + (scaleX * reach) ** 2 - (scaleX * scaleY * lowerLength) ** 2;
  const half = (Math.sqrt(linear ** 2 - 4 * quadratic * constant) - linear) / 2;
  const x = Math.abs(half / quadratic) < Math.abs(constant / half) ? half / quadratic : constant / half;
  const bend = Math.atan2(Math.sqrt(reach ** 2 - x ** 2) / scaleY, (x - upperLength) / scaleX);
  return Number.isNaN(bend) ? undefined : bend;
}

/** Where they do not cross: the bend that brings the tip nearest or the one that takes it furthest. */
function extremeBend(limb: Limb, reach: number): number {
  const { upperLength, lowerLength, scaleX, scaleY } = limb;
  const squaredReach = (bend: number): number => lengthOf(tipAt(limb, bend)) ** 2;
  const turningPoint = Math.acos((scaleX * upperLength) / (lowerLength * (scaleY ** 2 - scaleX ** 2)));
  const near = squaredReach(turningPoint) < squaredReach(Math.PI) ? turningPoint : Math.PI;
  const far = squaredReach(turningPoint) > squaredReach(0) ? turningPoint : 0;
  return reach ** 2 <= (squaredReach(near) + squaredReach(far)) / 2 ? near : far;
}

/** The local values with which a parent and its child reach for the target; none where they stay as they are. */
function reachFor(skeleton: Skeleton, constraint: LocalAnalyticIk, values: LocalIkValues): BoneValues[] {
  const { bones, target, scaleYMode, rules } = constraint;
  const { mix } = values;
  const upper = skeleton.localOf(bones[0]);
  const lower = skeleton.localOf(bones[1]);
  if (rules.needsNormalMode && (modeOf(upper) !== 'normal' || modeOf(lower) !== 'normal')) return [];

  const [scaleX, scaleY] = [Math.abs(upper.scaleX), Math.abs(upper.scaleY)];
  const isEven = Math.abs(scaleX - scaleY) <= rules.epsilon;
  const joint = { x: lower.x, y: !isEven || (values.stretch && rules.stretchAlignsChild) ? 0 : lower.y };
  const fromUpper = (point: Point): Point =>
    offsetTo(point, upper, skeleton.parentMatrixOf(bones[0]), rules.epsilon) ?? { x: -upper.x, y: -upper.y };
  const upperLength = lengthOf(fromUpper(apply(skeleton.matrixOf(bones[0]), joint.x, joint.y)));
  if (upperLength < rules.epsilon && rules.aimsCollapsedLimb) {
    const aimed = aim(skeleton, { ...constraint, scaleYMode: 'none' }, { ...values, compress: 0 });
    return [aimed, Object.assign(copyOfBone(lower), { y: joint.y, rotation: 0 })];
  }

  const lowerLength = Math.abs(lower.scaleX) * skeleton.armature.bones[bones[1]].length;
  const limb = { upperLength, lowerLength, scaleX, scaleY: isEven ? scaleX : scaleY };
  const goal = fromUpper(skeleton.matrixOf(target));
  const reach = softened(lengthOf(goal), limb, (values.softness * scaleX * (Math.abs(lower.scaleX) + 1)) / 2);
  const bend = isEven ? bendOnCircle(limb, Math.abs(reach)) : (bendOnEllipse(limb, reach) ?? extremeBend(limb, reach));
  const tip = tipAt(limb, bend);
  const towardsJoint = angleOf(goal) + reversal(reach) - values.bend * angleOf(tip);

  const handedness = upper.scaleX < 0 === upper.scaleY < 0 ? 1 : -1;
  const jointOffAxis = handedness * angleOf(joint);
  const upperGoal = (isEven ? wrap(towardsJoint) : towardsJoint) - jointOffAxis + reversal(upper.scaleX);
  const lowerGoal = handedness * (values.bend * bend + jointOffAxis - lower.shearX) + reversal(lower.scaleX);

  const [parent, child] = [turnedTowards(upper, upperGoal, mix), turnedTowards(lower, lowerGoal, mix)];
  child.y = joint.y;
  if (!rules.keepsShear) Object.assign(parent, { shearX: 0, skew: 0 });
  if (isEven && values.stretch && reach > fullReach(limb) && fullReach(limb) > 0) {
    stretch(parent, lerp(1, reach / fullReach(limb), mix), scaleYMode);
  }
  return [parent, child];
}

export function localAnalyticIkStep(constraint: LocalAnalyticIk, { index }: StepContext): ConstraintStep {
  const { bones, target, rules } = constraint;
  const isLimb = bones.length > 1;
  return {
    targets: [target],
    reads: rules.readsChild ? [target, ...bones] : [target, bones[0]],
    moves: bones,
    dirtiesBelow: [bones[0]],
    defersComputing: rules.defersComputing,
    apply(skeleton) {
      const values = skeleton.sample.constraints[index] as LocalIkValues;
      if (values.mix === 0) {
        if (rules.computesAtZeroMix && isLimb) skeleton.update(bones[1]);
        else if (rules.computesAtZeroMix) skeleton.compute(bones[0]);
        return;
      }
      const solved = isLimb ? reachFor(skeleton, constraint, values) : [aim(skeleton, constraint, values)];
      for (const [link, local] of solved.entries()) {
        skeleton.setLocal(bones[link], local);
        if (!rules.defersComputing) skeleton.compute(bones[link]);
      }
    },
  };
}
