import type { Attachment, Skinned } from './attachments.js';
import type { Armature, Rig, Skin } from './rig.js';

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

/** The armatures that a slot can show, in any skin. */
export function nestedIn({ skins }: Armature, slot: number): number[] {
  const attachments = skins.flatMap(({ slots }) => slots.get(slot) ?? []);
  return attachments.flatMap((attachment) => (attachment?.kind === 'armature' ? attachment.armature : []));
}

/** The armatures, and all that are nested in them at any depth. */
export function withNested(rig: Rig, armatures: number[]): number[] {
  const found = new Set(armatures);
  for (const index of found) {
    const armature = rig.armatures[index];
    for (const slot of armature.slots.keys()) for (const nested of nestedIn(armature, slot)) found.add(nested);
  }
  return [...found];
}
