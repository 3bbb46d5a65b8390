import type { BoxAttachment, MeshAttachment, Region, VectorAttachment } from '../rig/attachments.js';
import type { Matrix } from '../rig/geometry.js';
import type { BlendMode } from '../rig/rig.js';
import type { Color } from '../rig/values.js';
import { getOrCreate } from '../support/get-or-create.js';
import { newNumbers } from './numbers.js';

/** Limits what a run of draws may cover. They all share this one object. */
export interface ClippingPolygon {
  /** x, y pairs in rig space. It may be concave and wind either way, but does not cross itself. */
  points: Float64Array;
  /** Only what lies outside is drawn. */
  inverse: boolean;
}

export interface TextureDraw {
  kind: 'texture';
  /** The slot. */
  name: string;
  region: Region;
  /** x, y pairs in rig space: a mesh's vertices, or an upright picture's corners clockwise from its top-left. */
  points: Float64Array;
  /** The same object on every frame. */
  mesh?: Pick<MeshAttachment, 'uvs' | 'triangles' | 'packedByOutline'>;
  /** Multiplies the straight colour; 0 to 1. */
  color: Color;
  /** Added after that; -1 to 1. */
  offset?: Color;
  /** Red, green and blue, 0 to 1: what black in the picture becomes, as white becomes `color`. */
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
  /** For each of the art's parts: from its space to its parent's, and to rig space. */
  locals: Matrix[];
  worlds: Matrix[];
}

export type Draw = TextureDraw | VectorDraw;

/** A hit shape in rig space. */
export interface PosedBox extends Pick<BoxAttachment, 'name' | 'shape' | 'points'> {
  slot: string;
}

/** A marker that a slot shows. */
export interface PosedSocket {
  name: string;
  slot: string;
  /** In rig space: its origin is the marker's place, and its x axis the marker's heading. */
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

/** The numbers that change from frame to frame, in one list. */
export function numbersOf(draws: Draw[]): Float64Array {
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
  const numbers = newNumbers(lists.reduce((sum, { length }) => sum + length, 0));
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

/** Tells apart what is drawn, wherever it is. */
export function identityOf(draw: Draw): string {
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

/** Editors store 32-bit floats, so a pose that repeats does so only nearly. */
const SAME_POSE = 2e-3;

/** By how much each number that moves differs. Undefined if the poses do not draw the same things. */
function gapsBetween(first: Pose, second: Pose): Float64Array | undefined {
  const [names, otherNames] = [first, second].map(({ draws }) => draws.map(identityOf).join('\n'));
  // Without art, the bones are all there is to see.
  const [numbers, others] = [first, second].map(({ draws, bones }) =>
    draws.length > 0 ? numbersOf(draws) : Float64Array.from(bones.flatMap(({ x, y }) => [x, y])),
  );
  return names === otherNames && numbers.length === others.length
    ? numbers.map((value, at) => Math.abs(value - others[at]))
    : undefined;
}

/** The most that any number differs; infinite if the poses do not draw the same things. */
export function largestGap(first: Pose, second: Pose): number {
  return gapsBetween(first, second)?.reduce((largest, gap) => Math.max(largest, gap), 0) ?? Infinity;
}

export function samePose(first: Pose, second: Pose): boolean {
  return largestGap(first, second) <= SAME_POSE;
}

/** All the movement between two poses, added up; undefined if they do not draw the same things. */
export function movement(first: Pose, second: Pose): number | undefined {
  return gapsBetween(first, second)?.reduce((sum, gap) => sum + gap, 0);
}
