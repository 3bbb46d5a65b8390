import { damaged, quote } from '../../../support/errors.js';
import type { Fields } from '../../../support/json.js';
import type { Setup } from './setup.js';
import { choice, entriesOf, missing } from './values.js';

const TYPES = ['region', 'mesh', 'linkedmesh', 'boundingbox', 'path', 'point', 'clipping'] as const;

/** One attachment of one skin, as the file has it. */
export interface SkinEntry {
  skin: number;
  slot: number;
  key: string;
  type: (typeof TYPES)[number];
  fields: Fields;
  /** Names the attachment in messages. */
  label: string;
  /** The entry's index among all entries. */
  index: number;
  /** For a linked mesh: the mesh that supplies its geometry. */
  geometrySource?: SkinEntry;
  /** For a linked mesh: the mesh whose timelines it inherits. */
  timelineSource?: SkinEntry;
}

export interface SkinFields {
  name: string;
  attachments: Fields;
  /** The skin's lists of bones and constraints. Absent before Spine 3.8. */
  lists?: Fields;
}

function skinsOf(root: Fields): SkinFields[] {
  if (!Array.isArray(root.raw.skins)) {
    return entriesOf(root.object('skins')).map(([name, attachments]) => ({ name, attachments }));
  }
  return root
    .objects('skins')
    .map((skin) => ({ name: skin.string('name'), attachments: skin.object('attachments'), lists: skin }));
}

/** The attachments of all skins, with the links between them resolved. */
export class SkinEntries {
  readonly skins: SkinFields[];
  readonly all: SkinEntry[] = [];
  private readonly byAddress = new Map<string, SkinEntry>();
  /** For each slot: the index of each attachment key in the slot's list. */
  private readonly keyIndexes: Map<string, number>[];

  constructor(private readonly setup: Setup) {
    this.skins = skinsOf(setup.root);
    this.keyIndexes = setup.slots.map(() => new Map());
    for (const [skin, { name, attachments }] of this.skins.entries()) {
      for (const [slotName, keys] of entriesOf(attachments)) {
        const slot = setup.slotNames.find(slotName, `the skin ${quote(name)}`);
        for (const [key, fields] of entriesOf(keys)) this.add(skin, slot, key, fields);
      }
    }
    for (const entry of this.all) if (entry.type === 'linkedmesh') this.link(entry);
    for (const entry of this.all)
      if (entry.geometrySource?.geometrySource) entry.geometrySource = this.rootMeshOf(entry);
  }

  /** `referrer` names what refers to the entry, for messages. */
  find(skin: string, slot: number, key: string, referrer: string): SkinEntry {
    const entry = this.byAddress.get(JSON.stringify([skin, slot, key]));
    if (entry) return entry;
    if (!this.skins.some(({ name }) => name === skin)) throw missing(referrer, 'skin', skin);
    throw missing(`${referrer}, in the slot ${quote(this.setup.slots[slot].name)},`, 'attachment', key);
  }

  /**
   * The index in the slot's list of the attachment that `fields[name]` names. -1 if it names none, or no skin has it.
   */
  indexOfNamed(slot: number, fields: Fields, name: string): number {
    return fields.has(name) ? this.indexOfKey(slot, fields.string(name)) : -1;
  }

  indexOfKey(slot: number, key: string): number {
    return this.keyIndexes[slot].get(key) ?? -1;
  }

  private add(skin: number, slot: number, key: string, fields: Fields): void {
    const stated = choice(fields, 'type', TYPES);
    const type = stated === 'mesh' && (fields.has('parent') || fields.has('source')) ? 'linkedmesh' : stated;
    const label = `the attachment ${quote(key)} of the slot ${quote(this.setup.slots[slot].name)}`;
    const entry = { skin, slot, key, type, fields, label, index: this.all.length };
    this.all.push(entry);
    const address = JSON.stringify([this.skins[skin].name, slot, key]);
    if (!this.byAddress.has(address)) this.byAddress.set(address, entry);
    if (!this.keyIndexes[slot].has(key)) this.keyIndexes[slot].set(key, this.keyIndexes[slot].size);
  }

  private link(entry: SkinEntry): void {
    const { fields, label } = entry;
    const slot = fields.has('slot') ? this.setup.slotNames.find(fields.string('slot'), label) : entry.slot;
    const key = fields.string(fields.firstPresentKey('parent', 'source'));
    const source = this.find(fields.string('skin') || 'default', slot, key, label);
    if (source.type !== 'mesh' && source.type !== 'linkedmesh') {
      throw damaged(`${label} is linked to ${quote(key)}, which is no mesh`);
    }
    entry.geometrySource = source;
    if (fields.boolean(fields.firstPresentKey('timelines', 'deform'), true)) entry.timelineSource = source;
  }

  private rootMeshOf(entry: SkinEntry): SkinEntry {
    const passed = new Set<SkinEntry>();
    let end = entry;
    for (; end.geometrySource; end = end.geometrySource) {
      if (passed.size === passed.add(end).size) throw damaged(`${entry.label} is linked to itself, in a cycle`);
    }
    for (const link of passed) link.geometrySource = end;
    return end;
  }
}
