import { quote, RigbakeError } from '../support/errors.js';

/** The index that each item has once some are removed; -1 for those. */
export function newIndexes<Item>(items: readonly Item[], isRemoved: (item: Item, index: number) => boolean): number[] {
  let next = 0;
  return items.map((item, index) => (isRemoved(item, index) ? -1 : next++));
}

/**
 * Converts a draw-order key for a list from which slots are removed. `places` maps some slots to positions, and the
 * others fill the free positions in order. `indexes` comes from `newIndexes`. The result is by ascending slot, as
 * runtimes need it, and is empty for the setup order.
 */
export function renumberDrawOrder(places: Map<number, number>, indexes: number[]): { slot: number; offset: number }[] {
  const slotAt = new Map([...places].map(([slot, position]) => [position, slot]));
  const unlisted = [...indexes.keys()].filter((slot) => !places.has(slot));
  let next = 0;
  const order = indexes.map((_, position) => slotAt.get(position) ?? unlisted[next++]);
  const moves = order
    .filter((slot) => indexes[slot] >= 0)
    .flatMap((slot, position) => (places.has(slot) ? { slot: indexes[slot], offset: position - indexes[slot] } : []));
  return moves.some(({ offset }) => offset !== 0) ? moves.sort((first, second) => first.slot - second.slot) : [];
}

/** For a part of the file that the Rig leaves out, such as a mesh whose image is missing, but that needs a bone. */
export function needsRemovedBone(referrer: string, bone: string): RigbakeError {
  return new RigbakeError(
    `${referrer} has no effect here, but needs the bone ${quote(bone)}, which --prune would remove`,
    'Correct the rig, or keep the bone with --keep-bone.',
  );
}
