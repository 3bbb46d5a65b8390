import type { Fields } from '../../../support/json.js';

/**
 * The places to which a draw-order key moves slots within a list of `count`, by their places before. `placeOf` gives
 * the place of a named slot, or undefined if the list lacks it. A move to no free place is left out, and its slot is
 * passed to `onIgnored`.
 */
export function movedPlaces(
  key: Fields,
  count: number,
  placeOf: (slot: string) => number | undefined,
  onIgnored?: (slot: string) => void,
): Map<number, number> {
  const places = new Map<number, number>();
  const taken = new Set<number>();
  for (const move of key.objects('offsets')) {
    const from = placeOf(move.string('slot')) ?? Number.NaN;
    const to = from + move.integer('offset');
    if (to >= 0 && to < count && !taken.has(to) && !places.has(from)) {
      places.set(from, to);
      taken.add(to);
    } else onIgnored?.(move.string('slot'));
  }
  return places;
}
