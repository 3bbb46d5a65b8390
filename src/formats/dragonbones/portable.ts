import type { Influence } from '../../rig/attachments.js';
import { apply, IDENTITY, invert, lerp, type Matrix, multiply, type Point, round } from '../../rig/geometry.js';
import type { Fields } from '../../support/json.js';
import { statesEarlyVersion } from './document.js';
import { BoundWeights, nameOrDefault, SampledCurve } from './values.js';

/** The first and last piece of a long curve are read wrongly, so they are made too short to hold a sample. */
const SLIVER = 1e-5;

/** A curve of straight pieces through the samples, from which a runtime builds the same table again. */
function curveThrough({ values }: SampledCurve): number[] {
  const anchors = values.map((y, at) => ({ x: lerp(SLIVER, 1 - SLIVER, at / (values.length - 1)), y }));
  const pieces = anchors.flatMap((from, at) => {
    const to = anchors[at + 1] ?? { x: 1, y: 1 };
    return [0, 1 / 3, 2 / 3].flatMap((share) => [round(lerp(from.x, to.x, share)), round(lerp(from.y, to.y, share))]);
  });
  return [0, 0, 0, 0, ...pieces];
}

/** The affine map that best takes each pair's first point to its second. Too few points give a turn and a shift. */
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
  const spread = own.a + own.d;
  const inverse = own.a * own.d - own.b * own.c > 1e-6 * spread ** 2 ? invert(own) : undefined;
  const [cos, sin] = spread > 1e-9 ? [(cross.a + cross.d) / spread, (cross.b - cross.c) / spread] : [1, 0];
  const linear = inverse ? multiply(cross, inverse) : { a: cos, b: sin, c: -sin, d: cos, x: 0, y: 0 };
  const moved = apply(linear, from.x, from.y);
  return { ...linear, x: to.x - moved.x, y: to.y - moved.y };
}

/** The binary form keeps each vertex in each of its bones' spaces. This finds bind poses that give those points again. */
function findBindPoses(influences: Influence[][]): { vertices: Point[]; poses: Map<number, Matrix> } {
  const vertices: Point[] = [];
  const poses = new Map<number, Matrix>();
  const open = new Map<number, [number, Influence][]>();
  for (const [vertex, list] of influences.entries()) {
    for (const influence of list)
      open.set(influence.bone, (open.get(influence.bone) ?? []).concat([[vertex, influence]]));
  }
  while (open.size > 0) {
    const candidates = [...open].map(([bone, members]) => ({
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
    open.delete(bone);
  }
  return { vertices, poses };
}

/** `deformKeys` hold a pair for each influence, and get one for each vertex. */
function unbind(mesh: Fields, { influences }: BoundWeights, deformKeys: Fields[]): void {
  const { vertices, poses } = findBindPoses(influences);
  Object.assign(mesh.raw, {
    vertices: influences.flatMap((_, vertex) => [vertices[vertex]?.x ?? 0, vertices[vertex]?.y ?? 0]),
    weights: influences.flatMap((list) => [list.length, ...list.flatMap(({ bone, weight }) => [bone, weight])]),
    slotPose: [1, 0, 0, 1, 0, 0],
    bonePose: [...poses].flatMap(([bone, { a, b, c, d, x, y }]) => [bone, a, b, c, d, x, y]),
  });
  for (const key of deformKeys) {
    const shifts = key.numbers('vertices');
    let at = 0;
    key.raw.vertices = influences.flatMap((list) => {
      const { x, y } = apply(
        { ...(poses.get(list[0]?.bone) ?? IDENTITY), x: 0, y: 0 },
        shifts[at] ?? 0,
        shifts[at + 1] ?? 0,
      );
      at += 2 * list.length;
      return [x, y];
    });
  }
}

/** Numbers that were 32-bit floats need no more digits than those had. */
function plainValue(_: string, value: unknown): unknown {
  if (value instanceof SampledCurve) return curveThrough(value);
  return typeof value === 'number' ? Number(value.toPrecision(8)) : value;
}

/** A document decoded from the binary form, as JSON that any runtime of 5.5 reads. */
export function portableJson(root: Fields): Uint8Array {
  for (const armature of root.objects('armature')) {
    const deforms = armature.objects('animation').flatMap((clip) => clip.objects('ffd'));
    for (const skin of armature.objects('skin')) {
      for (const [list, mesh] of skin
        .objects('slot')
        .flatMap((slot) => slot.objects('display').map((display) => [slot, display]))) {
        if (!(mesh.raw.weights instanceof BoundWeights)) continue;
        const place = JSON.stringify([nameOrDefault(skin), list.string('name'), mesh.string('name')]);
        const own = deforms.filter(
          (entry) => JSON.stringify(['skin', 'slot', 'name'].map((key) => entry.string(key))) === place,
        );
        unbind(
          mesh,
          mesh.raw.weights,
          own.flatMap((entry) => entry.objects('frame')),
        );
      }
    }
  }
  // The version decides how bones inherit, so an early one stays.
  const version = root.string('version') === '5.6' || statesEarlyVersion(root) ? root.string('version') : '5.5';
  return Buffer.from(JSON.stringify({ ...root.raw, version, compatibleVersion: '5.5' }, plainValue));
}
