import type { Clip, Track } from '../rig/clips.js';
import { HOLD, LINEAR } from '../rig/defaults.js';
import type { Armature } from '../rig/rig.js';
import type { SolvedArmature, SolvedTrack } from '../rig/solved-ik.js';

/**
 * Deactivates constraints by making them skin-only in no skin. They stay in the list, so that track indexes stay valid.
 */
export function withoutConstraints(armature: Armature, unused: ReadonlySet<number>): Armature {
  return {
    ...armature,
    constraints: armature.constraints.map((own, index) => (unused.has(index) ? { ...own, skinOnly: true } : own)),
    skins: armature.skins.map((skin) => ({ ...skin, constraints: skin.constraints?.filter((at) => !unused.has(at)) })),
  };
}

/** The armature as the baked file will have it, except for the new keys. */
export function bakedAtRest(armature: Armature, { rest, replaced }: Omit<SolvedArmature, 'clips'>): Armature {
  const bones = armature.bones.map((bone, index) => ({ ...bone, rest: rest.get(index) ?? bone.rest }));
  return { ...withoutConstraints(armature, replaced), bones };
}

export function withTracks(clip: Clip, solved: SolvedTrack[]): Clip {
  const tracks = solved.flatMap(({ bone, group, keys }) =>
    group.map((channel): Track => {
      return {
        target: 'bones',
        index: bone,
        channel,
        keys: keys.map(({ tick, value, holds }) => ({ tick, value: value[channel], curve: holds ? HOLD : LINEAR })),
      };
    }),
  );
  // A later track overrides an earlier one on the same channel.
  return { ...clip, timelines: [...clip.timelines, { clock: clip.clock, tracks }] };
}
