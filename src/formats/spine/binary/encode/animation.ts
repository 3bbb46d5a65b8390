import { quote } from '../../../../support/errors.js';
import type { Fields } from '../../../../support/json.js';
import { groupBy } from '../../../../support/lists.js';
import type { ConstraintType } from '../layout.js';
import {
  type AttachmentTimeline,
  type ClipTimelines,
  type OwnedTimeline,
  type TypedTimeline,
  timelinesOf,
} from './clip-timelines.js';
import { writeEventKeys } from './events.js';
import { sortedKeys } from './keys.js';
import {
  type Timeline,
  writeBoneKeys,
  writeDeformKeys,
  writeDrawOrderKeys,
  writeIkKeys,
  writePathKeys,
  writePhysicsKeys,
  writeSequenceKeys,
  writeSliderKeys,
  writeSlotKeys,
  writeTransformKeys,
} from './timelines.js';
import type { SkeletonWriter } from './writer.js';

const EDITOR_CLIP_COLOR = 'ffffffff';

type KeysWriter = (writer: SkeletonWriter, timeline: Timeline) => void;

/** Writes the groups of timelines that animate slots, bones and constraints. `label` names the clip in messages. */
function writeOwnedGroups(writer: SkeletonWriter, timelines: ClipTimelines, label: string): void {
  const { sink, version, setup } = writer;
  const byOwner = (group: OwnedTimeline[], indexOf: (name: string) => number, writeKeys: KeysWriter): void =>
    sink.list(group, (timeline) => {
      sink.varint(indexOf(timeline.owner));
      writeKeys(writer, timeline);
    });
  const byKind = (group: TypedTimeline[], indexOf: (name: string) => number, writeKeys: KeysWriter): void =>
    sink.list(
      groupBy(group, ({ owner }) => owner),
      (ofOwner) => {
        sink.varint(indexOf(ofOwner[0].owner));
        sink.list(ofOwner, (timeline) => {
          sink.byte(timeline.type);
          writeKeys(writer, timeline);
        });
      },
    );
  const constraint = (type: ConstraintType) => (name: string) => writer.constraintIndex(type, name, label);
  // The empty name stands for all physics constraints.
  const physics = (name: string): number => (name === '' ? 0 : 1 + constraint('physics')(name));

  byKind(timelines.slots, (name) => setup.slotNames.find(name, label), writeSlotKeys);
  byKind(timelines.bones, (name) => setup.boneNames.find(name, label), writeBoneKeys);
  byOwner(timelines.ik, constraint('ik'), writeIkKeys);
  byOwner(timelines.transform, constraint('transform'), writeTransformKeys);
  byKind(timelines.path, constraint('path'), writePathKeys);
  for (const timeline of timelines.physics) writer.requireVersion(42, timeline.label);
  if (version >= 42) byKind(timelines.physics, physics, writePhysicsKeys);
  if (version >= 43) byKind(timelines.slider, constraint('slider'), writeSliderKeys);
}

function writeAttachmentGroup(writer: SkeletonWriter, timelines: AttachmentTimeline[]): void {
  const { sink, version } = writer;
  const writeTimeline = (timeline: AttachmentTimeline): void => {
    writer.sharedString(timeline.owner);
    if (version >= 41) sink.byte(timeline.type);
    if (timeline.kind === 'deform') writeDeformKeys(writer, timeline, timeline.entry);
    else writeSequenceKeys(writer, timeline);
  };
  const writeSlot = (ofSlot: AttachmentTimeline[]): void => {
    sink.varint(ofSlot[0].entry.slot);
    sink.list(ofSlot, writeTimeline);
  };
  const writeSkin = (ofSkin: AttachmentTimeline[]): void => {
    const slots = groupBy(ofSkin, ({ entry }) => entry.slot);
    sink.varint(writer.skinOrder.indexOf(ofSkin[0].entry.skin));
    sink.list(slots, writeSlot);
  };
  const skins = groupBy(timelines, ({ entry }) => entry.skin);
  sink.list(skins, writeSkin);
}

function writeDrawOrderFolder(writer: SkeletonWriter, folder: Fields, label: string): void {
  const slots = [...new Set(writer.setup.slotNames.findAll(folder, 'slots', label))];
  writer.indexList(slots);
  writeDrawOrderKeys(writer, sortedKeys(folder, 'keys'), slots, label);
}

export function writeAnimation(writer: SkeletonWriter, name: string, clip: Fields): void {
  const { sink, version, setup } = writer;
  const label = `the clip ${quote(name)}`;
  const timelines = timelinesOf(writer, clip, label);
  const drawOrder = sortedKeys(clip, clip.firstPresentKey('drawOrder', 'draworder'));
  const folders = clip.objects('drawOrderFolder');
  const events = sortedKeys(clip, 'events');
  if (folders.length > 0) writer.requireVersion(43, `the draw-order folders of ${label}`);

  sink.string(name);
  const count = Object.values(timelines).flat().length + folders.length;
  if (version >= 40) sink.varint(count + Number(drawOrder.length > 0) + Number(events.length > 0));
  writeOwnedGroups(writer, timelines, label);
  writeAttachmentGroup(writer, timelines.attachments);
  writeDrawOrderKeys(writer, drawOrder, [...setup.slots.keys()], label);
  if (version >= 43) sink.list(folders, (folder) => writeDrawOrderFolder(writer, folder, label));
  writeEventKeys(writer, events, label);
  if (version >= 43) writer.editorColor(clip, EDITOR_CLIP_COLOR);
}
