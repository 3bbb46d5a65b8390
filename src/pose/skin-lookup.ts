import type { Attachment } from '../rig/attachments.js';
import type { Armature, Skin } from '../rig/rig.js';

const ART = new Set<Attachment['kind'] | undefined>(['image', 'mesh', 'flipbook']);

function isArt(attachment?: Attachment | null): boolean {
  return ART.has(attachment?.kind);
}

/** Resolves attachments, active bones and active constraints for a set of skins. The first skin has priority. */
export class SkinLookup {
  /** The chosen skins, then the base skin. */
  readonly skins: Skin[];
  private readonly listedBones = new Set<number>();
  private readonly listedConstraints: Set<number>;

  constructor(
    private readonly armature: Armature,
    chosen: readonly number[] = armature.defaultSkins,
  ) {
    const chosenSkins = chosen.flatMap((index) => armature.skins[index] ?? []);
    this.skins = chosenSkins.concat(armature.skins[armature.baseSkin] ?? []);
    this.listedConstraints = new Set(chosenSkins.flatMap(({ constraints = [] }) => constraints));
    for (const listed of chosenSkins.flatMap(({ bones = [] }) => bones)) {
      for (let bone = listed; bone >= 0 && !this.listedBones.has(bone); bone = armature.bones[bone].parent) {
        this.listedBones.add(bone);
      }
    }
  }

  usesBone(bone: number): boolean {
    return !this.armature.bones[bone].skinOnly || this.listedBones.has(bone);
  }

  /** `index` is the constraint's index in the armature's `constraints`. */
  usesConstraint(index: number): boolean {
    return !this.armature.constraints[index].skinOnly || this.listedConstraints.has(index);
  }

  attachment(slot: number, entry: number): Attachment | undefined {
    if (entry < 0) return undefined;
    for (const skin of this.skins) {
      const list = skin.slots.get(slot);
      const attachment = list?.[Math.min(entry, list.length - 1)];
      if (attachment !== undefined) return attachment ?? undefined;
    }
    return undefined;
  }

  /** Like `attachment`, but a slot on an inactive bone shows nothing. */
  shown(slot: number, entry: number): Attachment | undefined {
    return this.usesBone(this.armature.slots[slot].bone) ? this.attachment(slot, entry) : undefined;
  }
}

/**
 * Whether the user must choose a skin to see most of the art. That is so if the default skins fill under half of the
 * slots that some skin fills at rest.
 */
export function needsChosenSkin(armature: Armature): boolean {
  const byDefault = new SkinLookup(armature);
  const filled = armature.slots.flatMap(({ rest: { attachment: entry } }, slot) =>
    armature.skins.some(({ slots }) => isArt(slots.get(slot)?.[entry])) ? isArt(byDefault.shown(slot, entry)) : [],
  );
  return armature.defaultSkins.length === 0 && 2 * filled.filter(Boolean).length < filled.length;
}

/** The skin to show if the default skins show no art at rest: the first that fills the most slots. */
export function fallbackSkin(armature: Armature): number | undefined {
  const filledBy = (skins: number[]): number => {
    const lookup = new SkinLookup(armature, skins);
    return armature.slots.filter(({ rest }, slot) => isArt(lookup.shown(slot, rest.attachment))).length;
  };
  if (filledBy(armature.defaultSkins) > 0) return undefined;
  const counts = armature.skins.map((_, skin) => filledBy([skin]));
  return counts.indexOf(counts.reduce((most, count) => Math.max(most, count), 0));
}
