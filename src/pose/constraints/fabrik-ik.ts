import type { FabrikIk, FabrikIkValues } from '../../rig/constraints.js';
import { direction, distance, type Point, rotate, unitVector } from '../../rig/geometry.js';
import { withWorldAngle } from '../inheritance/by-components.js';
import type { ConstraintStep, StepContext } from './step.js';

const FABRIK_ITERATIONS = 10;
/** SkelForm's approximation of π. The exact value would move the tip visibly. */
const ARC_HALF_TURN = 3.14;

function linkLengths(points: Point[]): number[] {
  return points.slice(1).map((point, link) => distance(points[link], point));
}

/** One FABRIK pass: pins the first point to `anchor` and pulls the others after it, keeping the links' lengths. */
function fabrikPass(points: Point[], anchor: Point): Point[] {
  const pulled = [anchor];
  for (const [link, length] of linkLengths(points).entries()) {
    const previous = pulled[link];
    const towards = unitVector(previous, points[link + 1]);
    pulled.push({ x: previous.x + length * towards.x, y: previous.y + length * towards.y });
  }
  return pulled;
}

function solveFabrik(joints: Point[], target: Point): Point[] {
  let points = joints;
  for (let iteration = 0; iteration < FABRIK_ITERATIONS; iteration++) {
    points = fabrikPass(fabrikPass(points.toReversed(), target).reverse(), joints[0]);
  }
  return points;
}

/**
 * SkelForm's arc mode. It compresses a chain that rests along +x to the target's distance, and bows the chain sideways
 * by the length that it lost.
 */
function solveArc(joints: Point[], target: Point, anchor: FabrikIk['arcAnchor']): Point[] | undefined {
  const root = joints[0];
  const span = distance(root, joints[joints.length - 1]);
  const reach = Math.min(distance(root, target), span);
  if (reach === 0) return undefined;
  const squeeze = reach / span;
  const points = [root];
  let along = 0;
  for (const [link, length] of linkLengths(joints).entries()) {
    along += length;
    const { x } = joints[link + 1];
    const flat = {
      x: anchor === 'root' ? (x - root.x) * squeeze : x * squeeze - root.x,
      y: (span - reach) * Math.sin((ARC_HALF_TURN * along) / span),
    };
    const offset = rotate(flat, direction(root, target));
    points.push({ x: root.x + offset.x, y: root.y + offset.y });
  }
  return points;
}

/**
 * The world angle of each joint except the tip, from positions in armature space. Undefined if there is no solution.
 */
function solveChain(
  joints: Point[],
  target: Point,
  values: FabrikIkValues,
  arcAnchor: FabrikIk['arcAnchor'],
): number[] | undefined {
  if (joints.length < 2) return [];
  const points = values.arc ? solveArc(joints, target, arcAnchor) : solveFabrik(joints, target);
  if (!points) return undefined;
  const angles = points.slice(1).map((point, link) => direction(points[link], point));

  const firstLink = unitVector(points[0], points[1]);
  const straight = unitVector(joints[0], target);
  const bend = firstLink.x * straight.y - firstLink.y * straight.x;
  const mirror = 2 * direction(joints[0], target);
  return bend * values.bend < 0 ? angles.map((angle) => mirror - angle) : angles;
}

/** The joints keep their solved world angles when a later constraint rotates an ancestor, as in SkelForm. */
export function fabrikIkStep({ bones, target, arcAnchor }: FabrikIk, { index }: StepContext): ConstraintStep {
  return {
    targets: [target],
    reads: [target, ...bones],
    moves: bones,
    defersComputing: true,
    simultaneous: true,
    apply(skeleton) {
      const values = skeleton.localPose.constraints[index] as FabrikIkValues;
      const joints = bones.map((bone) => skeleton.matrixOf(bone));
      const angles = solveChain(joints, skeleton.matrixOf(target), values, arcAnchor);
      if (!angles) return;
      if (values.mimic) angles.push(skeleton.bones[target].angle);
      for (const [link, angle] of angles.entries()) {
        skeleton.setLocal(bones[link], withWorldAngle(skeleton.localOf(bones[link]), angle));
      }
    },
  };
}
