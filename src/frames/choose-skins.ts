import type { Settings } from '../options/options.js';
import { fallbackSkin, needsChosenSkin, SkinLookup } from '../pose/skin-lookup.js';
import type { Armature } from '../rig/rig.js';
import { quote, quoteAll } from '../support/errors.js';
import { matchNames, namesOf } from './select.js';

export interface SkinChoice {
  /** The skin set of each output, as skin indices. The first skin has priority. */
  sets: number[][];
  warning?: string;
}

/** A partial skin on its own leaves most of a character out, which is seldom what was meant. */
function missingPartsWarning(armature: Armature, skins: number[]): string | undefined {
  const [chosen, usual] = [new SkinLookup(armature, skins), new SkinLookup(armature)];
  const lost = armature.slots.filter(
    ({ rest }, slot) => usual.attachment(slot, rest.attachment) && !chosen.attachment(slot, rest.attachment),
  );
  if (lost.length === 0 || armature.baseSkin >= 0) return undefined;
  const others = armature.defaultSkins.filter((skin) => !skins.includes(skin)).map((skin) => armature.skins[skin].name);
  return `the chosen skins leave out ${lost.length} parts that the editor shows; a further --skin fills them in, from ${quoteAll(others)}`;
}

/**
 * Chooses one armature's skin sets. Requested skins that this armature lacks are skipped, since another armature may
 * have them.
 */
export function chooseSkins(
  armature: Armature,
  { skin: wanted = [], perSkin, keepsDefaultSkin }: Settings,
): SkinChoice {
  const { skins, defaultSkins, baseSkin } = armature;
  const names = namesOf(skins);
  const named = matchNames(wanted, names);
  const isBare = named.length === 0 && needsChosenSkin(armature);
  const offered = [...skins.keys()].filter((skin) => !isBare || skin !== baseSkin);
  const each = named.length > 0 ? named : offered;
  if (perSkin && each.length > 0) return { sets: each.map((skin) => [skin, ...defaultSkins]) };
  if (named.length > 0) return { sets: [named], warning: missingPartsWarning(armature, named) };
  if (!isBare) return { sets: [defaultSkins] };
  const fallback = keepsDefaultSkin ? undefined : fallbackSkin(armature);
  const advice = `choose with --skin or --per-skin among its skins: ${quoteAll(offered.map((skin) => names[skin]))}`;
  return fallback === undefined
    ? { sets: [defaultSkins], warning: `its default skin draws little or nothing; ${advice}` }
    : {
        sets: [[fallback]],
        warning: `its default skin draws nothing, so ${quote(names[fallback])} is baked; ${advice}`,
      };
}
