/**
 * Reads pairs of a slot and its offset. A slot is `displaced` if its position is out of range, or if a later pair takes
 * that position.
 */
function readPairs(pairs: number[], slotCount: number): { slotAtPosition: Map<number, number>; displaced: number[] } {
  const exists = (position: number): boolean => Number.isInteger(position) && position >= 0 && position < slotCount;
  const wanted = new Map<number, number>();
  for (let at = 0; at + 1 < pairs.length; at += 2)
    if (exists(pairs[at])) wanted.set(pairs[at], pairs[at] + pairs[at + 1]);
  const slotAtPosition = new Map(
    [...wanted].filter(([, position]) => exists(position)).map(([slot, position]) => [position, slot]),
  );
  return {
    slotAtPosition,
    displaced: [...wanted].filter(([slot, position]) => slotAtPosition.get(position) !== slot).map(([slot]) => slot),
  };
}

/**
 * The draw order position of each slot that a key lists, from pairs of a slot and its offset. Unlisted slots keep their
 * relative order.
 */
export function drawPositionsOf(pairs: number[], slotCount: number): Map<number, number> {
  const { slotAtPosition, displaced } = readPairs(pairs, slotCount);
  if (displaced.length === 0) return new Map([...slotAtPosition].map(([position, slot]) => [slot, position]));

  // Unlisted slots fill the free positions, starting with the frontmost. A displaced slot takes no position, and is
  // sorted in at its setup index.
  const listed = new Set([...slotAtPosition.values(), ...displaced]);
  const placed = [
    ...[...slotAtPosition].map(([position, slot]) => ({ slot, position })),
    ...displaced.map((slot) => ({ slot, position: slot })),
  ];
  for (let slot = slotCount - 1, position = slotCount - 1; slot >= 0; slot--) {
    if (listed.has(slot)) continue;
    while (slotAtPosition.has(position)) position--;
    placed.push({ slot, position: position-- });
  }
  placed.sort((one, other) => one.position - other.position || one.slot - other.slot);
  return new Map(placed.flatMap(({ slot }, position) => (listed.has(slot) ? [[slot, position]] : [])));
}
