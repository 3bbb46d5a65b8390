// A few points for each bone that stand for all that it carries. A bone's error is an affine map, so no point inside
// their convex hull strays further than they do, and neither does a vertex that is weighted to several bones.
import { ORIGIN } from '../pose/inheritance/inheritance.js';
import { deformed } from '../pose/local-pose.js';
import { Player } from '../pose/player.js';
import { artMatrix } from '../pose/skinning.js';
import { pivotShift } from '../pose/slot-geometry.js';
import { attachmentsOf } from '../rig/attachment-queries.js';
import type { Attachment, Skinned } from '../rig/attachments.js';
import { tracksOf } from '../rig/clip-queries.js';
import type { Deformation } from '../rig/clips.js';
import type { Constraint } from '../rig/constraints.js';
import { applyAll, type Matrix, multiply, pointAt, TURN } from '../rig/geometry.js';
import { convexHull } from '../rig/hull.js';
import { parentsFirst } from '../rig/order.js';
import { boundsOf, cornersOf, grow } from '../rig/rects.js';
import type { Armature, Rig } from '../rig/rig.js';
import { getOrCreate } from '../support/get-or-create.js';

/** An outline with more corners is replaced by the regular-angled polygon of this many sides around it. */
const MAX_CORNERS = 12;

/** x, y pairs in the space of a bone. */
interface BonePoints {
  bone: number;
  points: ArrayLike<number>;
}

/** The points with the smallest and the largest offset that any deform key gives each coordinate. */
function deformedExtremes(points: number[], deformations: Deformation[] = []): ArrayLike<number>[] {
  if (deformations.length === 0) return [points];
  const [low, high] = [new Float64Array(points.length), new Float64Array(points.length)];
  for (const { start, values } of deformations) {
    for (const [at, offset] of values.entries()) {
      low[start + at] = Math.min(low[start + at], offset);
      high[start + at] = Math.max(high[start + at], offset);
    }
  }
  const mixed = (xs: Float64Array, ys: Float64Array): Float64Array => xs.map((x, at) => (at % 2 ? ys[at] : x));
  return [low, high, mixed(low, high), mixed(high, low)].map((offsets) => deformed(points, offsets));
}

function deformationsOf({ clips }: Armature): Map<number, Deformation[]> {
  const byDeform = new Map<number, Deformation[]>();
  for (const track of clips.flatMap(tracksOf)) {
    if (track.target !== 'deform') continue;
    for (const { value } of track.keys) getOrCreate(byDeform, track.index, () => []).push(value);
  }
  return byDeform;
}

function verticesByBone(shape: Skinned, bone: number, art: Matrix, deformations?: Deformation[]): BonePoints[] {
  const { binding, transform, vertices } = shape;
  if (binding?.kind === 'weights') {
    const influences = binding.influences.flat();
    const offsets = influences.flatMap(({ x, y }) => [x, y]);
    return deformedExtremes(offsets, deformations).flatMap((points) =>
      influences.map((influence, at) => ({ bone: influence.bone, points: [points[2 * at], points[2 * at + 1]] })),
    );
  }
  const own = deformedExtremes(vertices, deformations).map((points) => applyAll(multiply(art, transform), points));
  const bound = (binding?.binds ?? []).map((bind) => ({
    bone: bind.bone,
    points: bind.vertices.flatMap(({ index }) => own[0].slice(2 * index, 2 * index + 2)),
  }));
  return [...own.map((points) => ({ bone, points })), ...bound];
}

/** The corners of the box around what an armature draws at rest and at the start and middle of each clip. */
function drawnCorners(rig: Rig, index: number): number[] {
  const { clips, defaultSkins } = rig.armatures[index];
  const poses = [-1, ...clips.keys()].flatMap((clip) => {
    const player = new Player(rig, { armature: index, skins: defaultSkins, clip });
    return [player.poseAt(0), player.poseAt((clips[clip]?.duration ?? 0) / 2)];
  });
  const box = boundsOf(
    poses.flatMap(({ draws }) => draws.flatMap((draw) => ('points' in draw ? [...draw.points] : []))),
  );
  return box ? cornersOf(box) : [];
}

/** For each bone, roughly how far from its origin lie its own points and those of its descendants. */
export function subtreeRadii({ bones }: Armature, pointsByBone: number[][]): number[] {
  const radii = pointsByBone.map((points) => points.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0));
  for (const bone of parentsFirst(bones).reverse()) {
    const { parent, rest } = bones[bone];
    if (parent >= 0) radii[parent] = Math.max(radii[parent], Math.hypot(rest.x, rest.y) + radii[bone]);
  }
  return radii;
}

function enclosingPolygon(points: number[]): number[] {
  const hull = convexHull(Array.from({ length: points.length / 2 }, (_, index) => pointAt(points, index)));
  if (hull.length <= MAX_CORNERS) return hull.length > 0 ? hull.flatMap(({ x, y }) => [x, y]) : points;
  const sides = Array.from({ length: MAX_CORNERS }, (_, side) => {
    const [cos, sin] = [Math.cos((side * TURN) / MAX_CORNERS), Math.sin((side * TURN) / MAX_CORNERS)];
    return { cos, sin, reach: hull.reduce((far, { x, y }) => Math.max(far, x * cos + y * sin), -Infinity) };
  });
  return sides.flatMap((side, at) => {
    const next = sides[(at + 1) % MAX_CORNERS];
    const corner = [side.reach * next.sin - next.reach * side.sin, next.reach * side.cos - side.reach * next.cos];
    return corner.map((value) => value / Math.sin(TURN / MAX_CORNERS));
  });
}

/**
 * For each bone, x, y pairs in its own space around its origin and its attachments in all skins. The points also
 * cover what the `kept` constraints make follow a bone.
 */
export function boneOutlines(rig: Rig, armature: Armature, kept: Constraint[]): number[][] {
  const pathSlots = new Set(kept.flatMap((constraint) => (constraint.kind === 'path' ? constraint.slot : [])));
  const deformations = deformationsOf(armature);
  const nested = new Map<number, number[]>();
  const pointsOf = (attachment: Attachment, index: number): BonePoints[] => {
    const slot = armature.slots[index];
    const art = multiply(pivotShift(slot, attachment, ORIGIN), artMatrix(ORIGIN, slot.pivot));
    const placed = (transform: Matrix, points: number[]): BonePoints[] => [
      { bone: slot.bone, points: applyAll(multiply(art, transform), points) },
    ];
    const skinned = (shape: Skinned): BonePoints[] =>
      verticesByBone(shape, slot.bone, art, deformations.get(shape.deform));
    switch (attachment.kind) {
      case 'image':
        return placed(attachment.transform, cornersOf(attachment.rect));
      case 'point':
        return placed(attachment.transform, [0, 0]);
      case 'box':
        return attachment.outline ? skinned(attachment.outline) : placed(attachment.transform, attachment.points);
      case 'armature':
        return placed(
          attachment.transform,
          getOrCreate(nested, attachment.armature, () => drawnCorners(rig, attachment.armature)),
        );
      case 'path':
        return pathSlots.has(index) ? skinned(attachment) : [];
      case 'mesh':
      case 'clipping':
        return skinned(attachment);
      default:
        return [];
    }
  };

  const byBone = armature.bones.map(() => [0, 0]);
  const add = ({ bone, points }: BonePoints): void => {
    for (let at = 0; at < points.length; at++) byBone[bone].push(points[at]);
  };
  for (const slot of armature.slots.keys())
    for (const attachment of attachmentsOf(armature, slot)) pointsOf(attachment, slot).forEach(add);
  for (const { lattice, parent } of armature.bones)
    if (lattice && parent >= 0) add({ bone: parent, points: lattice.points });
  const radii = subtreeRadii(armature, byBone);
  for (const constraint of kept) {
    if (constraint.kind !== 'transform') continue;
    const { source, offsets, rest, bones } = constraint;
    const turning = Math.max(...[rest.rotation, rest.scaleX, rest.scaleY, rest.skew].map(Math.abs));
    const radius = turning * bones.reduce((largest, bone) => Math.max(largest, radii[bone]), 0);
    add({ bone: source, points: cornersOf(grow({ x: offsets.x, y: offsets.y, width: 0, height: 0 }, radius)) });
  }
  return byBone.map(enclosingPolygon);
}
