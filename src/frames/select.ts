import { SkinLookup } from '../pose/skin-lookup.js';
import type { Armature, Rig } from '../rig/rig.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { distinctNames, foldName } from '../support/names.js';
import { require } from '../support/package.js';

/** An exact name first, else one that differs only in case or outer spaces, else all that match as a glob. */
export function matchNames(wanted: string, names: string[]): number[] {
  const exact = names.indexOf(wanted);
  const loose = exact >= 0 ? exact : names.findIndex((name) => foldName(name.trim()) === foldName(wanted.trim()));
  if (loose >= 0) return [loose];
  if (!/[*?[{]/.test(wanted)) return [];
  const matches = (require('picomatch') as typeof import('picomatch'))(foldName(wanted), { bash: true, dot: true });
  return [...names.keys()].filter((index) => wanted === '*' || matches(foldName(names[index].trim())));
}

/** All that the `wanted` names stand for, each once, in the order asked for. */
export function choose(kind: string, wanted: string[], names: string[]): number[] {
  const chosen = wanted.flatMap((name) => {
    const found = matchNames(name, names);
    if (found.length > 0) return found;
    const existing = names.filter((other) => other !== '');
    throw new RigbakeError(
      `it has no ${kind} ${quote(name)}`,
      existing.length > 0 ? `Its ${kind}s are ${quoteAll(existing)}.` : `It has no ${kind}s.`,
    );
  });
  return [...new Set(chosen)];
}

/** The names by which parts are asked for: repeated ones are numbered. */
export function namesOf(parts: readonly { name: string }[]): string[] {
  return distinctNames(
    parts.map(({ name }) => name),
    (name) => name,
  );
}

export function chooseArmatures(rig: Rig, wanted: string | undefined): number[] {
  return wanted === undefined ? [rig.mainArmature] : choose('armature', [wanted], namesOf(rig.armatures));
}

/** -1, the rest pose, stands in where there are no clips. */
export function chooseClips({ clips }: Armature, wanted: string[] | undefined): number[] {
  if (wanted) return choose('clip', wanted, namesOf(clips));
  const playable = [...clips.keys()].filter((clip) => !clips[clip].internal);
  return playable.length > 0 ? playable : [-1];
}

export function chooseSkins(armature: Armature, wanted: string[] | undefined): number[] {
  return wanted ? choose('skin', wanted, namesOf(armature.skins)) : armature.defaultSkins;
}

/** A partial skin on its own leaves most of a character out, which is seldom what was meant. */
export function missingPartsWarning(armature: Armature, skins: number[]): string | undefined {
  const [chosen, usual] = [new SkinLookup(armature, skins), new SkinLookup(armature)];
  const lost = armature.slots.filter(
    ({ rest }, slot) => usual.attachment(slot, rest.attachment) && !chosen.attachment(slot, rest.attachment),
  );
  if (lost.length === 0 || armature.baseSkin >= 0) return undefined;
  const others = armature.defaultSkins.filter((skin) => !skins.includes(skin)).map((skin) => armature.skins[skin].name);
  return `the chosen skins leave out ${lost.length} parts that the editor shows; a further --skin fills them in, from ${quoteAll(others)}`;
}
