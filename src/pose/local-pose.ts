import type { Channel } from '../rig/clips.js';
import type { ConstraintValues } from '../rig/constraints.js';
import { channelsOf } from '../rig/rest.js';
import type { Armature } from '../rig/rig.js';
import { type BoneValues, copyOfBone, type SlotValues } from '../rig/values.js';
import { allocateFloats } from './float-pool.js';

/** The animated values of an armature at one time, before any constraint is solved. */
export interface LocalPose {
  armature: Armature;
  /** The entries of these three lists are the rig's own rest values, until `mutableChannels` copies them on write. */
  bones: Readonly<BoneValues>[];
  slots: Readonly<SlotValues>[];
  constraints: Readonly<ConstraintValues>[];
  /** Vertex offsets, by deform index. Offsets past the end of an array are 0. */
  deforms: Map<number, Float64Array>;
  /** The current frame of each animated flip-book. */
  flipbooks: Map<number, number>;
  /** By spring constraint: a count that changes whenever a reset key is passed. */
  resets: Map<number, number>;
  /** The slots from back to front, if keys have moved them. */
  order?: number[];
}

export function restLocalPose(armature: Armature): LocalPose {
  return {
    armature,
    bones: armature.bones.map(({ rest }) => rest),
    slots: armature.slots.map(({ rest }) => rest),
    constraints: armature.constraints.map(({ rest }) => rest),
    deforms: new Map(),
    flipbooks: new Map(),
    resets: new Map(),
    order: undefined,
  };
}

/** The writable channels of one bone, slot or constraint. The rest values are copied on first use. */
export function mutableChannels(
  localPose: LocalPose,
  { target, index }: Pick<Channel, 'target' | 'index'>,
): Record<string, number> {
  const values = localPose[target];
  const { rest } = localPose.armature[target][index];
  if (values[index] === rest) values[index] = target === 'bones' ? copyOfBone(localPose.bones[index]) : { ...rest };
  return channelsOf(values[index]);
}

/** The x, y pairs with a deformation added, in a new list. */
export function deformed(points: ArrayLike<number>, deform: Float64Array | undefined): Float64Array {
  const moved = allocateFloats(points.length);
  moved.set(points);
  if (deform) for (let i = Math.min(moved.length, deform.length) - 1; i >= 0; i--) moved[i] += deform[i];
  return moved;
}
