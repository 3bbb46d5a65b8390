import type { Bind, SequenceBinding, Skinned, WeightBinding } from '../rig/attachments.js';
import {
  apply,
  applyInto,
  lerp,
  type Matrix,
  multiply,
  type Point,
  pointAt,
  rotate,
  toMatrix,
  unitVector,
} from '../rig/geometry.js';
import type { Pivot, Slot } from '../rig/rig.js';
import { allocateFloats } from './float-pool.js';
import type { WorldBone } from './inheritance/inheritance.js';
import { deformed } from './local-pose.js';
import type { Skeleton } from './skeleton.js';

/** The matrix that places a slot's art: the bone's world matrix, adjusted by the slot's pivot. */
export function artMatrix(bone: WorldBone, pivot: Pivot | undefined): Matrix {
  if (!pivot) return bone.matrix;
  const { x, y } = bone.matrix;
  const scale = { scaleX: bone.scaleX * pivot.scaleX, scaleY: bone.scaleY * pivot.scaleY };
  return toMatrix({ x, y, rotation: bone.angle + pivot.rotation, skew: 0, ...scale });
}

/** Linear blend skinning. This is the hottest loop of posing, so it allocates no object and calls no function. */
function sumInfluences(
  { influences }: WeightBinding,
  bones: readonly WorldBone[],
  deform: Float64Array | undefined,
): Float64Array {
  const points = allocateFloats(2 * influences.length);
  const deformedCount = deform?.length ?? 0;
  let next = 0;
  for (let vertex = 0; vertex < influences.length; vertex++) {
    const ofVertex = influences[vertex];
    let sumX = 0;
    let sumY = 0;
    for (let influence = 0; influence < ofVertex.length; influence++, next += 2) {
      let { bone, weight, x, y } = ofVertex[influence];
      if (deform && next < deformedCount) x += deform[next];
      if (deform && next + 1 < deformedCount) y += deform[next + 1];
      const { matrix } = bones[bone];
      sumX += weight * (matrix.a * x + matrix.c * y + matrix.x);
      sumY += weight * (matrix.b * x + matrix.d * y + matrix.y);
    }
    points[2 * vertex] = sumX;
    points[2 * vertex + 1] = sumY;
  }
  return points;
}

/** The angle halfway between the normals of the two path segments that meet at a bone. */
function normalAngle(at: Point, path: NonNullable<Bind['path']>, bones: readonly WorldBone[]): number {
  const before = unitVector(bones[path.previous].matrix, at);
  const after = unitVector(at, bones[path.next].matrix);
  return Math.atan2(-(before.x + after.x), before.y + after.y);
}

function applyBinds(
  points: Float64Array,
  local: Float64Array,
  binding: SequenceBinding,
  bones: readonly WorldBone[],
  pivot?: Pivot,
): void {
  for (const { bone, vertices, path } of binding.binds) {
    const matrix = artMatrix(bones[bone], pivot);
    const normal = path && normalAngle(matrix, path, bones);
    for (const { index, weight } of vertices) {
      const vertex = pointAt(local, index);
      if (normal === undefined) {
        const goal = apply(matrix, vertex.x, vertex.y);
        points[2 * index] = lerp(points[2 * index], goal.x, weight);
        points[2 * index + 1] = lerp(points[2 * index + 1], goal.y, weight);
      } else {
        const across = rotate(vertex, normal);
        points[2 * index] = matrix.x + weight * across.x;
        points[2 * index + 1] = matrix.y + weight * across.y;
      }
    }
  }
}

/** The posed vertices of a mesh, path or polygon, as a new array of x, y pairs in armature space. */
export function posedVertices(shape: Skinned, slot: Slot, { bones, warps, localPose }: Skeleton): Float64Array {
  const deform = localPose.deforms.get(shape.deform);
  if (shape.binding?.kind === 'weights') return sumInfluences(shape.binding, bones, deform);
  const local = deformed(shape.vertices, deform);
  const warp = warps.get(slot.bone);
  if (warp) return warp.mapInPlace(local);
  const matrix = multiply(artMatrix(bones[slot.bone], slot.pivot), shape.transform);
  if (!shape.binding) return applyInto(matrix, local, local);
  const points = applyInto(matrix, local, allocateFloats(local.length));
  applyBinds(points, local, shape.binding, bones, slot.pivot);
  return points;
}
