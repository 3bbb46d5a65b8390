import type { Settings } from '../options/options.js';
import type { Armature } from '../rig/rig.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { matchNames, namesOf, refuseUnmatched, unmatchedNames } from './select.js';

/** Clips by index; -1 is the rest pose. */
export interface ClipChoice {
  /** In the order asked for. */
  baked: number[];
  overlays: number[];
  once: number[];
  notes: string[];
}

/**
 * Splits --clip into inclusions and exclusions. A leading `!` marks an exclusion, unless a clip has exactly that name.
 */
function splitExclusions({ clip = [] }: Settings, names: string[]): { included: string[]; excluded: string[] } {
  const excludes = (name: string): boolean => name.startsWith('!') && !names.includes(name);
  return {
    included: clip.filter((name) => !excludes(name)),
    excluded: clip.filter(excludes).map((name) => name.slice(1)),
  };
}

function allNames(armatures: Armature[]): string[] {
  return armatures.flatMap(({ clips }) => namesOf(clips));
}

/**
 * Throws if a clip to bake or overlay is missing. A missing name in an exclusion or in --once may be meant for another
 * rig, so it only gives a warning.
 */
export function checkClipNames(armatures: Armature[], settings: Settings): string[] {
  const names = allNames(armatures);
  const { included, excluded } = splitExclusions(settings, names);
  refuseUnmatched('clip', [...included, ...(settings.overlay ?? [])], names);
  return [
    ...unmatchedNames(excluded, names).map((name) => `it has no clip ${quote(name)} to leave out`),
    ...unmatchedNames(settings.once ?? [], names).map((name) => `it has no clip ${quote(name)} to play once`),
  ];
}

/**
 * Chooses one armature's clips. `siblings` are all the armatures being baked; each bakes the requested clips that it
 * has.
 */
export function chooseClips({ clips }: Armature, siblings: Armature[], settings: Settings): ClipChoice {
  const names = namesOf(clips);
  const { included, excluded } = splitExclusions(settings, allNames(siblings));
  const [leftOut, overlays, once] = [excluded, settings.overlay, settings.once].map((list = []) =>
    matchNames(list, names),
  );
  const isKept = (clip: number): boolean => !leftOut.includes(clip);
  if (included.length > 0) return { baked: matchNames(included, names).filter(isKept), overlays, once, notes: [] };

  const playable = [...clips.keys()].filter((clip) => !clips[clip].internal && !overlays.includes(clip));
  const internal = names.filter((_, clip) => clips[clip].internal);
  const notes =
    internal.length > 0
      ? [`left out, as parts of other clips or of sliders: ${quoteAll(internal)}; --clip bakes them`]
      : [];
  return { baked: playable.length > 0 ? playable.filter(isKept) : [-1], overlays, once, notes };
}

export function noClipsLeftError(armatures: Armature[]): RigbakeError {
  return new RigbakeError('--clip leaves out all of its clips', `Its clips are ${quoteAll(allNames(armatures))}.`);
}
