import type { Armature } from '../rig/rig.js';
import type { LocalPose } from './local-pose.js';

/** Orders the items 0 to `count` - 1. `places` fixes the positions of some, and the others fill the gaps in order. */
function arrange(count: number, places: Map<number, number>): number[] {
  const order: number[] = new Array(count).fill(-1);
  for (const [index, place] of places) order[place] = index;
  let free = 0;
  for (let index = 0; index < count; index++) {
    if (places.has(index)) continue;
    while (order[free] >= 0) free++;
    order[free] = index;
  }
  return order;
}

/** Applies one draw-order key, to all slots or to those of a folder. */
export function reorder(localPose: LocalPose, places: Map<number, number>, folder?: number[]): void {
  if (!folder) {
    localPose.order = places.size > 0 ? arrange(localPose.slots.length, places) : undefined;
    return;
  }
  const members = new Set(folder);
  const arranged = arrange(folder.length, places);
  let next = 0;
  localPose.order = (localPose.order ?? [...localPose.slots.keys()]).map((slot) =>
    members.has(slot) ? folder[arranged[next++]] : slot,
  );
}

/** Slots from back to front. */
export function drawOrder(
  { placesPerZ }: Armature,
  { slots, order = slots.map((_, slot) => slot) }: LocalPose,
): number[] {
  if (slots.every(({ z }) => z === slots[0].z)) return order;
  return order
    .map((slot, place) => ({ slot, depth: slots[slot].z * placesPerZ + place }))
    .sort((first, second) => first.depth - second.depth)
    .map(({ slot }) => slot);
}
