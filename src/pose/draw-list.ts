import type { BoxAttachment, Region, VectorAttachment } from '../rig/attachments.js';
import type { Matrix } from '../rig/geometry.js';
import type { BlendMode } from '../rig/rig.js';

/** Red, green, blue and alpha. */
export type Color = [number, number, number, number];

export interface TextureDraw {
  kind: 'texture';
  /** The slot. */
  name: string;
  region: Region;
  /** x, y pairs in rig space: a mesh's vertices, or an upright picture's corners clockwise from its top-left. */
  points: number[];
  mesh?: { uvs: number[]; triangles: number[] };
  /** Multiplies the straight colour; 0 to 1. */
  color: Color;
  /** Added after that; -1 to 1. */
  offset?: Color;
  blend: BlendMode;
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

/** An armature at one time. */
export interface Pose {
  /** In rig space, in the armature's order. */
  bones: Matrix[];
  /** Back to front. */
  draws: Draw[];
  boxes: PosedBox[];
}

/** The numbers that move from frame to frame. */
export function motionOf(draw: Draw): number[] {
  if (draw.kind === 'vector') return draw.worlds.flatMap(({ a, b, c, d, x, y }) => [a, b, c, d, x, y]);
  return draw.points.concat(draw.color, draw.offset ?? []);
}

/** Tells apart what is drawn, wherever it is. */
export function identityOf(draw: Draw): string {
  if (draw.kind === 'vector') return draw.name;
  const { image, x, y, width, height, rotated } = draw.region;
  return `${draw.name} ${image} ${x} ${y} ${width} ${height} ${rotated} ${draw.blend}`;
}

/** Editors store 32-bit floats, so a pose that repeats does so only nearly. */
const SAME_POSE = 2e-3;

export function samePose(first: Pose, second: Pose): boolean {
  const near = (some: number[], others: number[]): boolean =>
    some.length === others.length && some.every((value, i) => Math.abs(value - others[i]) <= SAME_POSE);
  const positions = ({ bones }: Pose): number[] => bones.flatMap(({ x, y }) => [x, y]);
  return (
    first.draws.length === second.draws.length &&
    first.draws.every(
      (draw, i) => identityOf(draw) === identityOf(second.draws[i]) && near(motionOf(draw), motionOf(second.draws[i])),
    ) &&
    // Without art, the bones are all there is to see.
    (first.draws.length > 0 || near(positions(first), positions(second)))
  );
}
