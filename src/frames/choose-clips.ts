import type { Settings } from '../options/options.js';
import type { Armature } from '../rig/rig.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { matching, namesOf, refuseUnmatched, unmatched } from './select.js';

/** By index; -1 is the rest pose. */
export interface ClipChoice {
  /** In the order asked for. */
  baked: number[];
  overlays: number[];
  once: number[];
  notes: string[];
}

/** A name that begins with `!` leaves clips out, unless a clip is called just that. */
function splitExclusions({ clip = [] }: Settings, names: string[]): { wanted: string[]; unwanted: string[] } {
  const excludes = (name: string): boolean => name.startsWith('!') && !names.includes(name);
  return {
    wanted: clip.filter((name) => !excludes(name)),
    unwanted: clip.filter(excludes).map((name) => name.slice(1)),
  };
}

function allNames(armatures: Armature[]): string[] {
  return armatures.flatMap(({ clips }) => namesOf(clips));
}

/** Refuses a clip that is asked for and missing. One that is only left out or marked may be another rig's. */
export function checkClipNames(armatures: Armature[], settings: Settings): string[] {
  const names = allNames(armatures);
  const { wanted, unwanted } = splitExclusions(settings, names);
  refuseUnmatched('clip', [...wanted, ...(settings.overlay ?? [])], names);
  return [
    ...unmatched(unwanted, names).map((name) => `it has no clip ${quote(name)} to leave out`),
    ...unmatched(settings.once ?? [], names).map((name) => `it has no clip ${quote(name)} to play once`),
  ];
}

/** Of several armatures, each gives those of the wanted clips that it has. */
export function chooseClips({ clips }: Armature, siblings: Armature[], settings: Settings): ClipChoice {
  const names = namesOf(clips);
  const { wanted, unwanted } = splitExclusions(settings, allNames(siblings));
  const [leftOut, overlays, once] = [unwanted, settings.overlay, settings.once].map((list = []) =>
    matching(list, names),
  );
  const isKept = (clip: number): boolean => !leftOut.includes(clip);
  if (wanted.length > 0) return { baked: matching(wanted, names).filter(isKept), overlays, once, notes: [] };

  const playable = [...clips.keys()].filter((clip) => !clips[clip].internal && !overlays.includes(clip));
  const internal = names.filter((_, clip) => clips[clip].internal);
  const notes =
    internal.length > 0
      ? [`left out, as parts of other clips or of sliders: ${quoteAll(internal)}; --clip bakes them`]
      : [];
  return { baked: playable.length > 0 ? playable.filter(isKept) : [-1], overlays, once, notes };
}

export function noClipsLeft(armatures: Armature[]): RigbakeError {
  return new RigbakeError('--clip leaves out all of its clips', `Its clips are ${quoteAll(allNames(armatures))}.`);
}
