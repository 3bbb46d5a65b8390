import type { Settings } from '../options/options.js';
import type { Playback } from '../pose/playback.js';
import { nestedIn, withNested } from '../rig/attachment-queries.js';
import type { Rig } from '../rig/rig.js';
import { quote } from '../support/errors.js';
import { matchNames, namesOf, refuseUnmatched, unmatchedGlobsOrThrow } from './select.js';

export type HiddenSlots = Pick<Playback, 'hiddenSlots' | 'hiddenNestedSlots'>;

/** Throws if a named slot is missing. A --hide glob without matches only gives a warning. */
export function checkSlotNames(rig: Rig, armatures: number[], { hide = [], only = [] }: Settings): string[] {
  if (hide.length + only.length === 0) return [];
  const names = withNested(rig, armatures).flatMap((index) => namesOf(rig.armatures[index].slots));
  refuseUnmatched('slot', only, names);
  return unmatchedGlobsOrThrow('slot', hide, names).map((name) => `it has no slot ${quote(name)} to hide`);
}

/**
 * The slots that --hide and --only hide; undefined without those options. A slot named by --only shows everything
 * nested in it. If --only names a slot of a nested armature, the slots that contain that armature stay visible.
 */
export function chooseHiddenSlots(rig: Rig, top: number, { hide = [], only }: Settings): HiddenSlots | undefined {
  if (hide.length === 0 && !only) return undefined;
  const named = (wanted: string[], index: number): number[] => matchNames(wanted, namesOf(rig.armatures[index].slots));
  const all = withNested(rig, [top]);
  const wanted = new Map(all.map((index) => [index, named(only ?? ['*'], index)]));
  const inWantedSlots = [...wanted].flatMap(([index, slots]) =>
    slots.flatMap((slot) => nestedIn(rig.armatures[index], slot)),
  );
  const fullyShown = withNested(rig, inWantedSlots);

  const hiddenIn = (index: number): number[] => {
    const armature = rig.armatures[index];
    const hidden = new Set(named(hide, index));
    const kept = new Set(wanted.get(index));
    const containsWanted = (slot: number): boolean =>
      withNested(rig, nestedIn(armature, slot)).some((nested) => wanted.get(nested)?.length);
    return [...armature.slots.keys()].filter(
      (slot) => hidden.has(slot) || !(fullyShown.includes(index) || kept.has(slot) || containsWanted(slot)),
    );
  };
  const nested = all.filter((index) => index !== top).map((index) => [index, hiddenIn(index)]);
  return { hiddenSlots: hiddenIn(top), hiddenNestedSlots: Object.fromEntries(nested) };
}
