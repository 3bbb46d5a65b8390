import { activeSteps } from '../pose/constraints/create.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import type { Armature } from '../rig/rig.js';

/** A few skin sets that together cover every combination in which the armature's constraints can be active. */
export function constraintSkinSets(armature: Armature): number[][] {
  const { constraints, skins, defaultSkins } = armature;
  const pathSlots = constraints.flatMap((constraint) => (constraint.kind === 'path' ? constraint.slot : []));
  const signatureOf = (chosen: number[]): string => {
    const steps = activeSteps(armature, new SkinLookup(armature, chosen));
    const running = constraints.map(({ skinOnly }, at) => skinOnly || steps[at] !== undefined);
    const withPaths = chosen.filter(
      (skin) => skin !== armature.baseSkin && pathSlots.some((slot) => skins[skin].slots.has(slot)),
    );
    return `${running} ${withPaths}`;
  };
  const alike = new Map([[signatureOf(defaultSkins), [...defaultSkins]]]);
  for (const skin of skins.keys()) {
    const signature = signatureOf([skin]);
    alike.set(signature, [...(alike.get(signature) ?? []), skin]);
  }
  return constraints.some(({ skinOnly }) => skinOnly) ? [defaultSkins, ...alike.values()] : [...alike.values()];
}

/** The default skins, and each other skin on top of them, so that every attachment is drawn in some set. */
export function drawnSkinSets({ skins, defaultSkins, baseSkin }: Armature): number[][] {
  const addsNothing = (skin: number): boolean =>
    skin === defaultSkins[0] ||
    (defaultSkins.length === 0 && skin === baseSkin && !skins[skin].bones?.length && !skins[skin].constraints?.length);
  return [
    defaultSkins,
    ...[...skins.keys()].filter((skin) => !addsNothing(skin)).map((skin) => [skin, ...defaultSkins]),
  ];
}
