import { makeArmature } from '../../../rig/defaults.js';
import type { Armature, Skin } from '../../../rig/rig.js';
import { quote } from '../../../support/errors.js';
import type { Fields } from '../../../support/json.js';
import { enforce } from '../../../support/limits.js';
import type { Source } from '../../format.js';
import type { RegionLookup } from '../region-lookup.js';
import type { Version } from '../version.js';
import { AttachmentReader } from './attachments.js';
import { AnimationReader, type ClipContext } from './clip.js';
import { CONSTRAINT_TYPES, ConstraintList } from './constraint-list.js';
import { readConstraints } from './constraints.js';
import { readSetup } from './setup.js';
import { SkinEntries } from './skin-entries.js';
import { entriesOf, stringsOf } from './values.js';
import { solverRules } from './version-rules.js';

/** The editor's frame rate, unless the file states another. */
export const EDITOR_FPS = 30;

function readSkins({ entries, attachments, boneNames, constraints }: ClipContext): Skin[] {
  const skins = entries.skins.map(({ name, lists }): Skin => {
    const label = `the skin ${quote(name)}`;
    return {
      name,
      slots: new Map(),
      bones: lists && boneNames.findAll(lists, 'bones', label),
      constraints:
        lists &&
        CONSTRAINT_TYPES.flatMap((type) => stringsOf(lists, type).flatMap((own) => constraints.find(type, own, label))),
    };
  });
  for (const entry of entries.all) {
    const { slots } = skins[entry.skin];
    const list = slots.get(entry.slot) ?? [];
    const place = entries.indexOfKey(entry.slot, entry.key);
    list[place] = attachments.read(entry);
    // An index past a list's end means its last entry. End the list with `undefined`, so that the next skin decides.
    list.length = Math.max(list.length, place + 2);
    slots.set(entry.slot, list);
  }
  return skins;
}

/** `root` is the skeleton in the JSON layout of its version. Bones, slots and clips keep the file's order. */
export function readSkeleton(
  root: Fields,
  { source, version, regions }: { source: Source; version: Version; regions: RegionLookup },
): Armature {
  const setup = readSetup(root, version, source);
  const entries = new SkinEntries(setup);
  const statedFps = root.object('skeleton').number('fps');
  const context: ClipContext = {
    ...setup,
    fps: statedFps > 0 ? statedFps : EDITOR_FPS,
    entries,
    attachments: new AttachmentReader(setup, entries, regions),
    constraints: new ConstraintList(setup),
  };
  for (const [index, slot] of root.objects('slots').entries()) {
    setup.slots[index].rest.attachment = entries.indexOfNamed(index, slot, 'attachment');
  }
  const skins = readSkins(context);
  const clips = entriesOf(root.object('animations')).map(([name, clip]) =>
    new AnimationReader(name, clip, context).read(),
  );
  const constraints = readConstraints(context.constraints.running, setup, clips);
  for (const constraint of constraints) if (constraint.kind === 'slider') clips[constraint.clip].internal = true;
  enforce(source.limits, 'bones', setup.bones.length + setup.slots.length + constraints.length);
  return makeArmature(source.name, {
    yUp: true,
    bones: setup.bones,
    slots: setup.slots,
    skins,
    defaultSkins: [],
    baseSkin: skins.findIndex(({ name }) => name === 'default'),
    constraints,
    solverRules: solverRules(version),
    clips,
  });
}
