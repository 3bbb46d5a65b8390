import { quote } from '../../../../support/errors.js';
import type { Fields } from '../../../../support/json.js';
import type { SkinEntry } from '../../skeleton/skin-entries.js';
import { entriesOf } from '../../skeleton/values.js';
import { ATTACHMENT_KINDS, boneKinds, PATH_KINDS, PHYSICS_KINDS, SLIDER_KINDS, slotKinds } from '../layout.js';
import { sortedKeys } from './keys.js';
import type { Timeline } from './timelines.js';
import type { SkeletonWriter } from './writer.js';

/** The colour timelines that Spine 4 renamed. The rig's reader takes both names in every version. */
const RENAMED_KINDS = [
  ['color', 'rgba'],
  ['twoColor', 'rgba2'],
];

export interface OwnedTimeline extends Timeline {
  /** The name of the bone, slot or constraint, or the key of the attachment. */
  owner: string;
}

export interface TypedTimeline extends OwnedTimeline {
  /** The number that the binary stores for the kind. */
  type: number;
}

export interface AttachmentTimeline extends TypedTimeline {
  entry: SkinEntry;
}

/** A clip's timelines, by group and in the JSON's order. Empty ones are left out, since runtimes fail on them. */
export interface ClipTimelines {
  slots: TypedTimeline[];
  bones: TypedTimeline[];
  ik: OwnedTimeline[];
  transform: OwnedTimeline[];
  path: TypedTimeline[];
  physics: TypedTimeline[];
  slider: TypedTimeline[];
  attachments: AttachmentTimeline[];
}

type Kinds = readonly (string | undefined)[];

/** Collects the timelines of one clip. */
class TimelineCollector {
  constructor(
    private readonly writer: SkeletonWriter,
    private readonly clip: Fields,
    private readonly clipLabel: string,
  ) {}

  /** For a group in which each constraint has one timeline. */
  byOwner(group: string): OwnedTimeline[] {
    const owners = this.clip.object(group);
    return Object.keys(owners.raw).flatMap((owner) => this.timeline(owner, group, sortedKeys(owners, owner)));
  }

  /** `laterKinds` are those of Spine 4, if this version has fewer. */
  byKind(group: string, kinds: Kinds, laterKinds: Kinds = []): TypedTimeline[] {
    return entriesOf(this.clip.object(group)).flatMap(([owner, timelines]) =>
      this.ofOwner(owner, timelines, kinds, laterKinds),
    );
  }

  attachments(): AttachmentTimeline[] {
    const { entries, setup } = this.writer;
    const group = this.clip.firstPresentKey('attachments', 'deform');
    const ofKey = (keyed: Fields, key: string): TypedTimeline[] =>
      group === 'deform'
        ? this.timeline(key, group, sortedKeys(keyed, key)).map((timeline) => ({ ...timeline, type: 0 }))
        : this.ofOwner(key, keyed.object(key), ATTACHMENT_KINDS, []);
    return entriesOf(this.clip.object(group)).flatMap(([skin, slots]) =>
      entriesOf(slots).flatMap(([slot, keyed]) =>
        Object.keys(keyed.raw).flatMap((key) => {
          const entry = entries.find(skin, setup.slotNames.find(slot, this.clipLabel), key, this.clipLabel);
          return ofKey(keyed, key).map((timeline) => ({ ...timeline, entry }));
        }),
      ),
    );
  }

  private timeline(owner: string, kind: string, keys: Fields[]): OwnedTimeline[] {
    const label = `the ${quote(kind)} timeline of ${quote(owner)} in ${this.clipLabel}`;
    return keys.length > 0 ? [{ owner, kind, keys, label }] : [];
  }

  private ofOwner(owner: string, timelines: Fields, kinds: Kinds, laterKinds: Kinds): TypedTimeline[] {
    const found = Object.keys(timelines.raw).flatMap((kind) => this.timeline(owner, kind, sortedKeys(timelines, kind)));
    return found.flatMap((timeline) => {
      const spellings = RENAMED_KINDS.find((names) => names.includes(timeline.kind)) ?? [timeline.kind];
      const kind = spellings.find((name) => kinds.includes(name));
      if (kind !== undefined) return { ...timeline, kind, type: kinds.indexOf(kind) };
      if (laterKinds.includes(timeline.kind)) {
        this.writer.requireVersion(timeline.kind === 'inherit' ? 42 : 40, timeline.label);
      }
      this.writer.setup.source.warn(
        `the binary lacks its ${quote(timeline.kind)} timelines, which are of an unknown kind`,
      );
      return [];
    });
  }
}

/** `label` names the clip in messages. */
export function timelinesOf(writer: SkeletonWriter, clip: Fields, label: string): ClipTimelines {
  const collector = new TimelineCollector(writer, clip, label);
  const ofConstraints = (type: string, kinds: Kinds): TypedTimeline[] =>
    collector.byKind(clip.firstPresentKey(type, `${type}s`), kinds);
  return {
    slots: collector.byKind('slots', slotKinds(writer.version), slotKinds(40)),
    bones: collector.byKind('bones', boneKinds(writer.version), boneKinds(40)),
    ik: collector.byOwner('ik'),
    transform: collector.byOwner('transform'),
    path: ofConstraints('path', PATH_KINDS),
    physics: ofConstraints('physics', PHYSICS_KINDS),
    slider: ofConstraints('slider', SLIDER_KINDS),
    attachments: collector.attachments(),
  };
}
