import type { Influence } from '../../rig/attachments.js';
import { apply, IDENTITY, invert, lerp, type Matrix, multiply, type Point, round } from '../../rig/geometry.js';
import type { Fields } from '../../support/json.js';
import { declaresVersionBefore5 } from './document.js';
import { BoneSpaceWeights, nameOrDefault, SampledCurve } from './values.js';

/**
 * Runtimes misread the first and last segment of a multi-segment curve, so those are made too short to contain a
 * sample.
 */
const END_SEGMENT_WIDTH = 1e-5;

/** A Bézier curve of straight segments through the samples. A runtime that samples it gets the same table back. */
function curveThrough({ values }: SampledCurve): number[] {
  const anchors = values.map((y, at) => ({
    x: lerp(END_SEGMENT_WIDTH, 1 - END_SEGMENT_WIDTH, at / (values.length - 1)),
    y,
  }));
  const segments = anchors.flatMap((from, at) => {
    const to = anchors[at + 1] ?? { x: 1, y: 1 };
    return [0, 1 / 3, 2 / 3].flatMap((fraction) => [
      round(lerp(from.x, to.x, fraction)),
      round(lerp(from.y, to.y, fraction)),
    ]);
  });
  return [0, 0, 0, 0, ...segments];
}

/**
 * The least-squares affine map from each pair's first point to its second. With too few or collinear points, it fits
 * only rotation, uniform scale and translation.
 */
function fitMatrix(pairs: [Point, Point][]): Matrix {
  if (pairs.length === 0) return IDENTITY;
  const mean = (read: (pair: [Point, Point]) => number): number =>
    pairs.reduce((sum, pair) => sum + read(pair), 0) / pairs.length;
  const [from, to] = [0, 1].map((side) => ({ x: mean((pair) => pair[side].x), y: mean((pair) => pair[side].y) }));
  const moments = (side: 0 | 1, centre: Point): Matrix => {
    const moment = (row: keyof Point, column: keyof Point): number =>
      mean((pair) => (pair[side][row] - centre[row]) * (pair[0][column] - from[column]));
    return { a: moment('x', 'x'), b: moment('y', 'x'), c: moment('x', 'y'), d: moment('y', 'y'), x: 0, y: 0 };
  };
  const [own, cross] = [moments(0, from), moments(1, to)];
  const variance = own.a + own.d;
  const inverse = own.a * own.d - own.b * own.c > 1e-6 * variance ** 2 ? invert(own) : undefined;
  const [cos, sin] = variance > 1e-9 ? [(cross.a + cross.d) / variance, (cross.b - cross.c) / variance] : [1, 0];
  const linear = inverse ? multiply(cross, inverse) : { a: cos, b: sin, c: -sin, d: cos, x: 0, y: 0 };
  const moved = apply(linear, from.x, from.y);
  return { ...linear, x: to.x - moved.x, y: to.y - moved.y };
}

/**
 * The binary form stores each vertex in the space of each of its bones. This finds mesh vertices and bind poses that
 * reproduce those points.
 */
function findBindPoses(influences: Influence[][]): { vertices: Point[]; poses: Map<number, Matrix> } {
  const vertices: Point[] = [];
  const poses = new Map<number, Matrix>();
  const unsolved = new Map<number, [number, Influence][]>();
  for (const [vertex, list] of influences.entries()) {
    for (const influence of list)
      unsolved.set(influence.bone, (unsolved.get(influence.bone) ?? []).concat([[vertex, influence]]));
  }
  while (unsolved.size > 0) {
    const candidates = [...unsolved].map(([bone, members]) => ({
      bone,
      members,
      known: members.filter(([vertex]) => vertices[vertex]),
    }));
    const { bone, members, known } = candidates.reduce((best, other) =>
      other.known.length > best.known.length ? other : best,
    );
    const pose = fitMatrix(known.map(([vertex, influence]) => [influence, vertices[vertex]]));
    for (const [vertex, { x, y }] of members) vertices[vertex] ??= apply(pose, x, y);
    poses.set(bone, pose);
    unsolved.delete(bone);
  }
  return { vertices, poses };
}

/**
 * Rewrites a mesh's weights in the JSON form, in place. `deformKeys` change from one x, y offset for each influence to
 * one for each vertex.
 */
function convertToBindPoses(mesh: Fields, { influences }: BoneSpaceWeights, deformKeys: Fields[]): void {
  const { vertices, poses } = findBindPoses(influences);
  Object.assign(mesh.raw, {
    vertices: influences.flatMap((_, vertex) => [vertices[vertex]?.x ?? 0, vertices[vertex]?.y ?? 0]),
    weights: influences.flatMap((list) => [list.length, ...list.flatMap(({ bone, weight }) => [bone, weight])]),
    slotPose: [1, 0, 0, 1, 0, 0],
    bonePose: [...poses].flatMap(([bone, { a, b, c, d, x, y }]) => [bone, a, b, c, d, x, y]),
  });
  for (const key of deformKeys) {
    const offsets = key.numbers('vertices');
    let at = 0;
    key.raw.vertices = influences.flatMap((list) => {
      const { x, y } = apply(
        { ...(poses.get(list[0]?.bone) ?? IDENTITY), x: 0, y: 0 },
        offsets[at] ?? 0,
        offsets[at + 1] ?? 0,
      );
      at += 2 * list.length;
      return [x, y];
    });
  }
}

/** Numbers that were 32-bit floats need no more digits than those had. */
function jsonReplacer(_: string, value: unknown): unknown {
  if (value instanceof SampledCurve) return curveThrough(value);
  return typeof value === 'number' ? Number(value.toPrecision(8)) : value;
}

/** A document decoded from the binary form, as JSON that any runtime of 5.5 reads. */
export function binaryToJson(root: Fields): Uint8Array {
  for (const armature of root.objects('armature')) {
    const deforms = armature.objects('animation').flatMap((clip) => clip.objects('ffd'));
    for (const skin of armature.objects('skin')) {
      for (const [list, mesh] of skin
        .objects('slot')
        .flatMap((slot) => slot.objects('display').map((display) => [slot, display]))) {
        if (!(mesh.raw.weights instanceof BoneSpaceWeights)) continue;
        const meshKey = JSON.stringify([nameOrDefault(skin), list.string('name'), mesh.string('name')]);
        const own = deforms.filter(
          (entry) => JSON.stringify(['skin', 'slot', 'name'].map((key) => entry.string(key))) === meshKey,
        );
        convertToBindPoses(
          mesh,
          mesh.raw.weights,
          own.flatMap((entry) => entry.objects('frame')),
        );
      }
    }
  }
  // The version decides how bones inherit transforms, so a version before 5.0 is kept.
  const version = root.string('version') === '5.6' || declaresVersionBefore5(root) ? root.string('version') : '5.5';
  return Buffer.from(JSON.stringify({ ...root.raw, version, compatibleVersion: '5.5' }, jsonReplacer));
}
