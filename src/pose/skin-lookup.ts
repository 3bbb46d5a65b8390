import type { Attachment } from '../rig/attachments.js';
import type { Armature, Skin } from '../rig/rig.js';

/** Looks attachments up in a list of skins, of which the first has priority. */
export class SkinLookup {
  private readonly skins: Skin[];

  constructor(armature: Armature, chosen: readonly number[] = armature.defaultSkins) {
    this.skins = [...chosen, armature.baseSkin].flatMap((index) => armature.skins[index] ?? []);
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
}
