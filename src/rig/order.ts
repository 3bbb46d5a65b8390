import { quoteAll, RigbakeError } from '../support/errors.js';
import type { Attachment, Skinned } from './attachments.js';
import type { Armature, Skin } from './rig.js';

/**
 * Sorts the items 0 to `count` - 1 topologically: each comes after its dependencies. The search is iterative, since a
 * chain may be thousands of items long. `onCycle` makes the error for the members of a cycle.
 */
export function dependencyOrder(
  count: number,
  dependenciesOf: (item: number) => readonly number[],
  onCycle: (cycle: number[]) => Error,
): number[] {
  const order: number[] = [];
  const state: ('open' | 'done' | undefined)[] = new Array(count);
  const visit = (item: number): { item: number; pending: number[] } => {
    state[item] = 'open';
    return { item, pending: dependenciesOf(item).toReversed() };
  };
  for (let first = 0; first < count; first++) {
    const stack = state[first] ? [] : [visit(first)];
    while (stack.length > 0) {
      const { item, pending } = stack[stack.length - 1];
      const next = pending.pop();
      if (next === undefined) {
        state[item] = 'done';
        order.push(item);
        stack.pop();
      } else if (state[next] === 'open') {
        const path = stack.map((entry) => entry.item);
        throw onCycle(path.slice(path.indexOf(next)));
      } else if (!state[next]) stack.push(visit(next));
    }
  }
  return order;
}

export function parentsFirst(bones: readonly { name: string; parent: number }[]): number[] {
  return dependencyOrder(
    bones.length,
    (bone) => (bones[bone].parent < 0 ? [] : [bones[bone].parent]),
    (cycle) =>
      new RigbakeError(
        `the parents of the bones ${quoteAll(cycle.map((bone) => bones[bone].name))} form a cycle`,
        'Give one of them another parent.',
      ),
  );
}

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
export function bonesUnderPath(armature: Armature, slot: number): number[] {
  const weighted = attachmentsOf(armature, slot).flatMap((path) => (path.kind === 'path' && weightedBones(path)) || []);
  return [armature.slots[slot].bone, ...weighted];
}
