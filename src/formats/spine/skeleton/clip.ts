import type { Clip, ClipEvent, Keyed, Track } from '../../../rig/clips.js';
import { makeClip, makeClock } from '../../../rig/defaults.js';
import { quote } from '../../../support/errors.js';
import { type Fields, indexByName } from '../../../support/json.js';
import type { AttachmentReader } from './attachments.js';
import type { ConstraintList, ConstraintType } from './constraint-list.js';
import { movedPlaces } from './draw-order.js';
import { framesAt, TIME_ROUNDING, TimelineKeys } from './keys.js';
import type { Setup } from './setup.js';
import type { SkinEntries, SkinEntry } from './skin-entries.js';
import { boneTracks, colorTracks, constraintTracks, deformKeys, sequenceKeys, withKeyAtZero } from './tracks.js';
import { entriesOf, missing } from './values.js';

/** Everything that a clip can refer to. */
export interface ClipContext extends Setup {
  fps: number;
  entries: SkinEntries;
  attachments: AttachmentReader;
  constraints: ConstraintList;
}

/** Reads one entry of `animations`. */
export class AnimationReader {
  private readonly label: string;
  /** By the channel that they animate. If two tracks animate one channel, the later one wins. */
  private readonly tracks = new Map<string, Track>();
  /** The time of the latest key so far, in seconds. */
  private lastKey = 0;

  constructor(
    private readonly name: string,
    private readonly fields: Fields,
    private readonly context: ClipContext,
  ) {
    this.label = `the clip ${quote(name)}`;
  }

  read(): Clip {
    const { fps } = this.context;
    this.readSlots();
    this.readBones();
    this.readConstraints();
    this.readAttachments();
    this.readDrawOrder();
    const events = this.readEvents();
    const clock = { ...makeClock(fps, framesAt(this.lastKey, fps), Infinity), slack: TIME_ROUNDING * fps };
    return makeClip(this.name, clock, { fps, events, timelines: [{ clock, tracks: [...this.tracks.values()] }] });
  }

  private keysOf(parent: Fields, name: string): TimelineKeys {
    const keys = new TimelineKeys(parent.objects(name), this.context.fps, this.context.version);
    this.lastKey = Math.max(this.lastKey, keys.times.at(-1) ?? 0);
    return keys;
  }

  /** Adds the tracks of the timeline `parent[name]`. `read` returns undefined for an unknown kind of timeline. */
  private add(parent: Fields, name: string, read: (keys: TimelineKeys) => Track[] | undefined): void {
    const keys = this.keysOf(parent, name);
    if (keys.times.length === 0) return;
    const tracks = read(keys);
    if (!tracks) this.context.source.warn(`its ${quote(name)} timelines are of an unknown kind, and are not played`);
    for (const track of tracks ?? []) {
      const value = `${track.target} ${'index' in track ? track.index : ''} ${'channel' in track ? track.channel : ''}`;
      this.tracks.set(value, track);
    }
  }

  private addKinds(timelines: Fields, read: (kind: string, keys: TimelineKeys) => Track[] | undefined): void {
    for (const kind of Object.keys(timelines.raw)) this.add(timelines, kind, (keys) => read(kind, keys));
  }

  private readSlots(): void {
    const { slotNames, entries } = this.context;
    for (const [name, timelines] of entriesOf(this.fields.object('slots'))) {
      const index = slotNames.find(name, this.label);
      this.addKinds(timelines, (kind, keys) => {
        if (kind !== 'attachment') return colorTracks(kind, keys, index);
        const places = keys.fields.map((key) => entries.indexOfNamed(index, key, 'name'));
        return [{ target: 'slots', index, channel: 'attachment', ...keys.stepped(places) }];
      });
    }
  }

  private readBones(): void {
    const { boneNames, bones, version } = this.context;
    for (const [name, timelines] of entriesOf(this.fields.object('bones'))) {
      const index = boneNames.find(name, this.label);
      this.addKinds(timelines, (kind, keys) => boneTracks(kind, keys, { index, rest: bones[index].rest }, version));
    }
  }

  private readConstraints(): void {
    const { fields } = this;
    const tracksOf = (type: ConstraintType, name: string, kind: string, keys: TimelineKeys): Track[] | undefined =>
      constraintTracks({ type, kind }, keys, this.constraintsNamed(type, name, kind), this.context.version);
    for (const type of ['ik', 'transform'] as const) {
      this.addKinds(fields.object(type), (name, keys) => tracksOf(type, name, '', keys));
    }
    for (const type of ['path', 'physics', 'slider'] as const) {
      for (const [name, timelines] of entriesOf(fields.object(fields.firstPresentKey(type, `${type}s`)))) {
        this.addKinds(timelines, (kind, keys) => tracksOf(type, name, kind, keys));
      }
    }
  }

  /**
   * The constraints that a timeline animates. An unnamed physics timeline applies to all that mark its property as
   * global.
   */
  private constraintsNamed(type: ConstraintType, name: string, kind: string): number[] {
    const { constraints } = this.context;
    if (type !== 'physics' || name !== '') return constraints.find(type, name, this.label);
    return constraints.running.flatMap((constraint, index) =>
      constraint.type === type && (kind === 'reset' || constraint.fields.boolean(`${kind}Global`)) ? index : [],
    );
  }

  private readAttachments(): void {
    const { slotNames, entries } = this.context;
    const group = this.fields.firstPresentKey('attachments', 'deform');
    for (const [skin, slots] of entriesOf(this.fields.object(group))) {
      for (const [slot, keyed] of entriesOf(slots)) {
        for (const key of Object.keys(keyed.raw)) {
          const entry = entries.find(skin, slotNames.find(slot, this.label), key, this.label);
          if (group === 'deform') this.add(keyed, key, (keys) => this.attachmentTracks('deform', keys, entry));
          else this.addKinds(keyed.object(key), (kind, keys) => this.attachmentTracks(kind, keys, entry));
        }
      }
    }
  }

  private attachmentTracks(kind: string, keys: TimelineKeys, entry: SkinEntry): Track[] | undefined {
    const { attachments, fps, version } = this.context;
    if (kind === 'deform') {
      const keyed = deformKeys(keys, attachments.deformSizeOf(entry));
      return attachments.deformsOf(entry).map((index) => ({ target: 'deform', index, ...keyed }));
    }
    if (kind !== 'sequence') return undefined;
    const keyed = sequenceKeys(keys, fps);
    return attachments.affectedBy(entry).map((shown) => {
      const count = Math.max(1, (version >= 43 ? shown : entry).fields.object('sequence').integer('count'));
      return { target: 'flipbook', index: shown.index, count, ...keyed };
    });
  }

  private readDrawOrder(): void {
    const { fields } = this;
    const { slots, slotNames } = this.context;
    this.add(fields, fields.firstPresentKey('drawOrder', 'draworder'), (keys) => [
      { target: 'order', ...this.orderKeys(keys, [...slots.keys()]) },
    ]);
    for (const [at, entry] of fields.objects('drawOrderFolder').entries()) {
      const folder = [...new Set(slotNames.findAll(entry, 'slots', this.label))];
      const keyed = withKeyAtZero(this.orderKeys(this.keysOf(entry, 'keys'), folder));
      this.tracks.set(`folder ${at}`, { target: 'order', folder, ...keyed });
    }
  }

  /** Reads draw-order keys, each of which moves some of `slots` within that list. */
  private orderKeys(keys: TimelineKeys, slots: number[]): Keyed<Map<number, number>> {
    const { slotNames, source } = this.context;
    const placeInList = indexByName(slots);
    const placeOf = (slot: string): number | undefined => placeInList.get(slotNames.find(slot, this.label));
    const warn = (slot: string): void =>
      source.warn(`${this.label} moves the slot ${quote(slot)} to no free place; that move is ignored`);
    return keys.stepped(keys.fields.map((key) => movedPlaces(key, slots.length, placeOf, warn)));
  }

  private readEvents(): ClipEvent[] {
    const { root, fps } = this.context;
    const declared = root.object('events');
    const keys = this.keysOf(this.fields, 'events');
    return keys.fields.map((key, at) => {
      const name = key.string('name');
      if (!Object.hasOwn(declared.raw, name)) throw missing(this.label, 'event', name);
      const defaults = declared.object(name);
      const number = (value: string, fallback = 0): number => key.number(value, defaults.number(value, fallback));
      const audio = defaults.string('audio');
      return {
        tick: framesAt(keys.times[at], fps),
        name,
        kind: 'event',
        ints: [number('int')],
        floats: [number('float')],
        strings: [key.string('string', defaults.string('string'))],
        ...(audio && { audio, volume: number('volume', 1), balance: number('balance') }),
      };
    });
  }
}
