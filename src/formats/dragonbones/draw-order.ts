/** The listed slots by the places that they take, and the strays: those sent out of range, or pushed out by a later pair. */
function readPairs(pairs: number[], slotCount: number): { taken: Map<number, number>; strays: number[] } {
  const exists = (place: number): boolean => Number.isInteger(place) && place >= 0 && place < slotCount;
  const wanted = new Map<number, number>();
  for (let at = 0; at + 1 < pairs.length; at += 2)
    if (exists(pairs[at])) wanted.set(pairs[at], pairs[at] + pairs[at + 1]);
  const taken = new Map([...wanted].filter(([, place]) => exists(place)).map(([slot, place]) => [place, slot]));
  return { taken, strays: [...wanted].filter(([slot, place]) => taken.get(place) !== slot).map(([slot]) => slot) };
}

/** From a key's pairs of a slot and its shift to the place of each listed slot. The others keep their order. */
export function placesOf(pairs: number[], slotCount: number): Map<number, number> {
  const { taken, strays } = readPairs(pairs, slotCount);
  if (strays.length === 0) return new Map([...taken].map(([place, slot]) => [slot, place]));

  // Unlisted slots fill the free places from the front. A stray takes none, and sorts in at its setup place.
  const listed = new Set([...taken.values(), ...strays]);
  const placed = [
    ...[...taken].map(([place, slot]) => ({ slot, place })),
    ...strays.map((slot) => ({ slot, place: slot })),
  ];
  for (let slot = slotCount - 1, place = slotCount - 1; slot >= 0; slot--) {
    if (listed.has(slot)) continue;
    while (taken.has(place)) place--;
    placed.push({ slot, place: place-- });
  }
  placed.sort((one, other) => one.place - other.place || one.slot - other.slot);
  return new Map(placed.flatMap(({ slot }, place) => (listed.has(slot) ? [[slot, place]] : [])));
}
