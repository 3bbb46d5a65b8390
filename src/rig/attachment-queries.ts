import type { Attachment, Skinned } from './attachments.js';
import type { Armature, Skin } from './rig.js';

function withFrames(entry: Attachment | null | undefined): Attachment[] {
  if (!entry) return [];
  return entry.kind === 'flipbook' ? [entry, ...entry.frames.flatMap(withFrames)] : [entry];
}

/** Every attachment that any of the skins gives the slot, with the frames of flip-books. */
export function attachmentsOf({ skins }: { skins: readonly Skin[] }, slot: number): Attachment[] {
  return skins.flatMap((skin) => skin.slots.get(slot) ?? []).flatMap(withFrames);
}

export function allAttachments({ skins }: Armature): Attachment[] {
  return skins.flatMap((skin) => [...skin.slots.values()].flat()).flatMap(withFrames);
}

/** The bones that the vertices are weighted to. Undefined if the vertices follow the slot's bone. */
export function weightedBones({ binding }: Skinned): number[] | undefined {
  return binding?.kind === 'weights' ? binding.influences.flat().map(({ bone }) => bone) : undefined;
}

/** The bones that can move a slot's path in any skin: the slot's bone, then those that a path is weighted to. */
export function pathBones(armature: Armature, slot: number): number[] {
  const weighted = attachmentsOf(armature, slot).flatMap((path) => (path.kind === 'path' && weightedBones(path)) || []);
  return [armature.slots[slot].bone, ...weighted];
}
