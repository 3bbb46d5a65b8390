import type { BoxAttachment, MeshAttachment, Region, VectorAttachment } from '../rig/attachments.js';
import type { Matrix } from '../rig/geometry.js';
import type { BlendMode } from '../rig/rig.js';
import type { Color } from '../rig/values.js';
import { getOrCreate } from '../support/get-or-create.js';
import { allocateFloats } from './float-pool.js';

/** Clips a run of consecutive draws, which all share the same object. */
export interface ClippingPolygon {
  /** x, y pairs in rig space. It may be concave and wind either way, but does not cross itself. */
  points: Float64Array;
  /** Only what lies outside is drawn. */
  inverse: boolean;
}

export interface TextureDraw {
  kind: 'texture';
  /** The slot's name. */
  name: string;
  region: Region;
  /** x, y pairs in rig space: a mesh's vertices, or an image's corners clockwise from its top-left. */
  points: Float64Array;
  /** The same object on every frame, so it can serve as a cache key. */
  mesh?: Pick<MeshAttachment, 'uvs' | 'triangles' | 'packedByOutline'>;
  /** Multiplies the straight colour; 0 to 1. */
  color: Color;
  /** Added after the multiplication by `color`; -1 to 1. */
  offset?: Color;
  /** The dark colour of a two-colour tint, 0 to 1. Black in the picture becomes `dark`, and white becomes `color`. */
  dark?: [number, number, number];
  blend: BlendMode;
  /** With the blend 'add': alpha grows by the source's greatest premultiplied channel, so black adds nothing. */
  alphaFromLight?: boolean;
  clipping?: ClippingPolygon;
}

export interface VectorDraw {
  kind: 'vector';
  name: string;
  art: VectorAttachment;
  /** The matrix of each part: `locals` map to the parent's space, and `worlds` to rig space. */
  locals: Matrix[];
  worlds: Matrix[];
}

export type Draw = TextureDraw | VectorDraw;

/** A hit shape in rig space. */
export interface PosedBox extends Pick<BoxAttachment, 'name' | 'shape' | 'points'> {
  slot: string;
}

/** A posed point attachment. */
export interface PosedSocket {
  name: string;
  slot: string;
  /** In rig space. The origin is the socket's position, and the x axis is its direction. */
  matrix: Matrix;
}

/** An armature at one time. */
export interface Pose {
  /** In rig space, in the armature's order. */
  bones: Matrix[];
  /** Back to front. */
  draws: Draw[];
  boxes: PosedBox[];
  sockets: PosedSocket[];
}

/** All animated numbers of the draws (vertices, colours and matrices), in one array. */
export function animatedNumbersOf(draws: Draw[]): Float64Array {
  const lists: ArrayLike<number>[] = [];
  for (const draw of draws) {
    if (draw.kind === 'vector') for (const { a, b, c, d, x, y } of draw.worlds) lists.push([a, b, c, d, x, y]);
    else {
      lists.push(draw.points, draw.color);
      if (draw.offset) lists.push(draw.offset);
      if (draw.dark) lists.push(draw.dark);
      if (draw.clipping) lists.push(draw.clipping.points);
    }
  }
  const numbers = allocateFloats(lists.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const list of lists) {
    numbers.set(list, filled);
    filled += list.length;
  }
  return numbers;
}

const regionNames = new WeakMap<Region, string>();

function nameOfRegion({ image, x, y, width, height, rotated }: Region): string {
  return [image, x, y, width, height, rotated].join(' ');
}

/** A key for what is drawn, which ignores its position and colour. */
export function drawKeyOf(draw: Draw): string {
  if (draw.kind === 'vector') return draw.name;
  const region = getOrCreate(regionNames, draw.region, nameOfRegion);
  return `${draw.name} ${region} ${draw.blend} ${draw.clipping?.inverse}`;
}

function sumOf(numbers: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < numbers.length; i++) sum += numbers[i];
  return sum;
}

function isFiniteMatrix({ a, b, c, d, x, y }: Matrix): boolean {
  return Number.isFinite(a + b + c + d + x + y);
}

function isFiniteDraw(draw: Draw): boolean {
  if (draw.kind === 'vector') return draw.worlds.every(isFiniteMatrix);
  const { points, color, offset, dark, clipping } = draw;
  let sum = sumOf(points) + color[0] + color[1] + color[2] + color[3];
  if (offset) sum += offset[0] + offset[1] + offset[2] + offset[3];
  if (dark) sum += dark[0] + dark[1] + dark[2];
  return Number.isFinite(clipping ? sum + sumOf(clipping.points) : sum);
}

export function isFinitePose({ bones, draws }: Pose): boolean {
  return bones.every(isFiniteMatrix) && draws.every(isFiniteDraw);
}

/** The tolerance for equal poses. Editors store 32-bit floats, so a repeated pose is never exact. */
const SAME_POSE_TOLERANCE = 2e-3;

/** The absolute difference of each animated number. Undefined if the poses do not draw the same things. */
function differencesBetween(first: Pose, second: Pose): Float64Array | undefined {
  const [names, otherNames] = [first, second].map(({ draws }) => draws.map(drawKeyOf).join('\n'));
  // Compare the bones if there is no art.
  const [numbers, others] = [first, second].map(({ draws, bones }) =>
    draws.length > 0 ? animatedNumbersOf(draws) : Float64Array.from(bones.flatMap(({ x, y }) => [x, y])),
  );
  return names === otherNames && numbers.length === others.length
    ? numbers.map((value, at) => Math.abs(value - others[at]))
    : undefined;
}

/** The largest difference of any animated number; infinite if the poses do not draw the same things. */
export function maxDifference(first: Pose, second: Pose): number {
  return (
    differencesBetween(first, second)?.reduce((largest, difference) => Math.max(largest, difference), 0) ?? Infinity
  );
}

export function samePose(first: Pose, second: Pose): boolean {
  return maxDifference(first, second) <= SAME_POSE_TOLERANCE;
}

/** The sum of the differences of all animated numbers; undefined if the poses do not draw the same things. */
export function totalDifference(first: Pose, second: Pose): number | undefined {
  return differencesBetween(first, second)?.reduce((sum, difference) => sum + difference, 0);
}
