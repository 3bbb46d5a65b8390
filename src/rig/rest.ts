import type { Channel } from './clips.js';
import type { ConstraintValues } from './constraints.js';
import type { Armature } from './rig.js';
import type { BoneValues, SlotValues } from './values.js';

/** A view of the values of a bone, slot or constraint that a track can index by channel name. */
export function channelsOf(values: BoneValues | SlotValues | ConstraintValues): Record<string, number> {
  return values as unknown as Record<string, number>;
}

export function restValue(armature: Armature, { target, index, channel }: Channel): number {
  return channelsOf(armature[target][index].rest)[channel];
}
