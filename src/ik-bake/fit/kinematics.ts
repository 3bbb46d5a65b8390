import type { WorldBone } from '../../pose/inheritance/inheritance.js';
import { lerp, wrapAngle } from '../../rig/geometry.js';
import type { Armature } from '../../rig/rig.js';
import type { BoneChannel } from '../../rig/solved-ik.js';
import { type BoneValues, copyOfBone } from '../../rig/values.js';
import type { SolvedPose } from '../joint-solver.js';
import { type MovedBone, movedBones } from './moved-bones.js';

/** The order of a bone's values in the arrays of a `PoseSample`. */
const CHANNELS: BoneChannel[] = ['x', 'y', 'rotation', 'skew', 'scaleX', 'scaleY', 'shearX', 'inheritMode'];
const MATRIX_SIZE = 6;
/** The step of the finite difference that measures a channel's sensitivity. */
const DIFFERENCE_STEP = 1e-5;

/** The moved bones at one time. Long clips have many samples, so the values are packed: see `Kinematics.offsetOf`. */
export interface PoseSample {
  /** The local values that give the constrained pose. */
  exact: Float64Array;
  /** The local values that the source's own keys give. */
  keyed: Float64Array;
  /** The local values that the keys fitted so far give. */
  fitted: Float64Array;
  /** The world matrices that `exact` gives. */
  matrices: Float64Array;
  /** For each bone at the top of a segment, its parent in the solved pose. */
  anchors: (WorldBone | undefined)[];
}

/** How the outline points below one bone respond to its channels. The arrays hold x, y pairs in pixels. */
export interface Linearization {
  /** The number of values in use in each array. */
  length: number;
  /** From each point's true position to its fitted one. */
  errors: Float64Array;
  /** For each channel: each point's movement for one unit of the channel. */
  sensitivities: Float64Array[];
}

/** The largest length among the x, y pairs in the first `length` values. */
export function longestVector(pairs: Float64Array, length: number): number {
  let largest = 0;
  for (let at = 0; at < length; at += 2) largest = Math.max(largest, pairs[at] ** 2 + pairs[at + 1] ** 2);
  return Math.sqrt(largest);
}

/** Forward kinematics of the moved bones alone, so that the work for one joint does not grow with the whole rig. */
export class Kinematics {
  private readonly moved: MovedBone[];
  private readonly places: Map<number, number>;
  private readonly worlds: WorldBone[] = [];
  private readonly nudged: WorldBone[] = [];
  private readonly local: BoneValues;
  private readonly result: Linearization;
  /** The errors of this many independent parts of a chain add up, so each may use only its share of the tolerance. */
  readonly segments: number;

  /** The arguments are those of `movedBones`. */
  constructor(armature: Armature, joints: number[], outlines: number[][], ignored: ReadonlySet<number>) {
    ({ moved: this.moved, segments: this.segments } = movedBones(armature, joints, outlines, ignored));
    this.places = new Map(this.moved.map(({ bone }, place) => [bone, place]));
    this.local = copyOfBone(armature.bones[0].rest);
    const buffer = (): Float64Array =>
      new Float64Array(this.moved.reduce((sum, { outline }) => sum + outline.length, 0));
    this.result = { length: 0, errors: buffer(), sensitivities: CHANNELS.map(buffer) };
  }

  /** Where a bone's channel lies in the arrays of local values. */
  offsetOf(bone: number, channel: BoneChannel): number {
    return this.placeOf(bone) * CHANNELS.length + CHANNELS.indexOf(channel);
  }

  capture({ skeleton, keyed, solved }: SolvedPose): PoseSample {
    const { moved } = this;
    const pack = (locals: SolvedPose['keyed']): Float64Array => {
      const packed = new Float64Array(moved.length * CHANNELS.length);
      let at = 0;
      for (const { bone } of moved) for (const channel of CHANNELS) packed[at++] = locals[bone][channel];
      return packed;
    };
    const exact = pack(solved);
    const anchors = moved.map(({ bone, parent }) => (parent < 0 ? skeleton.parentOf(bone) : undefined));
    const matrices = new Float64Array(moved.length * MATRIX_SIZE);
    const sample = { exact, keyed: pack(keyed), fitted: exact.slice(), matrices, anchors };
    for (const place of moved.keys()) {
      const { a, b, c, d, x, y } = this.compute(sample, exact, place, this.worlds).matrix;
      matrices.set([a, b, c, d, x, y], place * MATRIX_SIZE);
    }
    return sample;
  }

  /** How far, in pixels, the local values a `fraction` of the way between two samples put any point from `middle`'s. */
  interpolationError(from: PoseSample, middle: PoseSample, to: PoseSample, fraction: number): number {
    const locals = middle.exact.map((own, at) => {
      const channel = CHANNELS[at % CHANNELS.length];
      if (channel === 'rotation') return from.exact[at] + fraction * wrapAngle(to.exact[at] - from.exact[at]);
      return channel === 'inheritMode' ? own : lerp(from.exact[at], to.exact[at], fraction);
    });
    return longestVector(this.result.errors, this.writeErrors(middle, locals, 0, this.moved.length));
  }

  /** How far, in pixels, the fitted values put any point of a bone or its descendants. */
  fittedError(sample: PoseSample, bone: number): number {
    const { errors, length } = this.linearize(sample, bone, []);
    return longestVector(errors, length);
  }

  /** Linearizes around the sample's fitted values. The result is valid until the next call. */
  linearize(sample: PoseSample, bone: number, channels: BoneChannel[]): Linearization {
    const { moved, worlds, nudged, result } = this;
    const { fitted } = sample;
    const first = this.placeOf(bone);
    const { parent, end } = moved[first];
    const ancestors: number[] = [];
    for (let place = parent; place >= 0; place = moved[place].parent) ancestors.push(place);
    for (const place of ancestors.reverse()) this.compute(sample, fitted, place, worlds);
    result.length = this.writeErrors(sample, fitted, first, end);

    if (parent >= 0) nudged[parent] = worlds[parent];
    for (let index = 0; index < channels.length; index++) {
      const offset = first * CHANNELS.length + CHANNELS.indexOf(channels[index]);
      const value = fitted[offset];
      fitted[offset] += DIFFERENCE_STEP;
      const movements = result.sensitivities[index];
      for (let place = first, at = 0; place < end; place++) {
        const [to, from] = [this.compute(sample, fitted, place, nudged).matrix, worlds[place].matrix];
        const { outline } = moved[place];
        for (let point = 0; point < outline.length; point += 2) {
          const u = outline[point];
          const v = outline[point + 1];
          movements[at++] = ((to.a - from.a) * u + (to.c - from.c) * v + to.x - from.x) / DIFFERENCE_STEP;
          movements[at++] = ((to.b - from.b) * u + (to.d - from.d) * v + to.y - from.y) / DIFFERENCE_STEP;
        }
      }
      fitted[offset] = value;
    }
    return result;
  }

  private placeOf(bone: number): number {
    return this.places.get(bone) ?? -1;
  }

  /** Computes one bone into `worlds`, which must hold its parent. */
  private compute(sample: PoseSample, locals: Float64Array, place: number, worlds: WorldBone[]): WorldBone {
    const { local } = this;
    const at = place * CHANNELS.length;
    // Unrolled in the order of `CHANNELS`, since this is the hottest loop of a bake.
    local.x = locals[at];
    local.y = locals[at + 1];
    local.rotation = locals[at + 2];
    local.skew = locals[at + 3];
    local.scaleX = locals[at + 4];
    local.scaleY = locals[at + 5];
    local.shearX = locals[at + 6];
    local.inheritMode = locals[at + 7] | 0;
    const { parent, inheritance } = this.moved[place];
    worlds[place] = inheritance.toWorld(local, parent < 0 ? sample.anchors[place] : worlds[parent]);
    return worlds[place];
  }

  /** Computes a range of the moved bones, and writes their points' errors to the result. Returns how many values. */
  private writeErrors(sample: PoseSample, locals: Float64Array, first: number, end: number): number {
    const { errors } = this.result;
    const { matrices } = sample;
    let at = 0;
    for (let place = first; place < end; place++) {
      const { a, b, c, d, x, y } = this.compute(sample, locals, place, this.worlds).matrix;
      const { outline } = this.moved[place];
      const m = place * MATRIX_SIZE;
      for (let point = 0; point < outline.length; point += 2) {
        const u = outline[point];
        const v = outline[point + 1];
        errors[at++] = (a - matrices[m]) * u + (c - matrices[m + 2]) * v + x - matrices[m + 4];
        errors[at++] = (b - matrices[m + 1]) * u + (d - matrices[m + 3]) * v + y - matrices[m + 5];
      }
    }
    return at;
  }
}
