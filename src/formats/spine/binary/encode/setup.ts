import { quote } from '../../../../support/errors.js';
import type { Fields } from '../../../../support/json.js';
import { choice, colorOf } from '../../skeleton/values.js';
import { BLEND_MODES, INHERIT_MODES, NO_DARK_COLOR } from '../layout.js';
import { cannotHold } from './sink.js';
import { leniently, optionalString, type SkeletonWriter } from './writer.js';

const EDITOR_BONE_COLOR = '9b9b9bff';

/** The number of the inherit mode of a bone or a key, under either of its names. */
export function storedInheritMode(fields: Fields): number {
  const key = fields.firstPresentKey('inherit', 'transform');
  return INHERIT_MODES.indexOf(choice(fields, key, INHERIT_MODES));
}

function writeVisibility({ sink, version, hasEditorData }: SkeletonWriter, fields: Fields): void {
  if (hasEditorData && version >= 42) sink.booleans(leniently(() => fields.boolean('visible', true), true));
}

function writeIcon({ sink, version, hasEditorData }: SkeletonWriter, bone: Fields): void {
  if (!hasEditorData || version < 42) return;
  sink.string(leniently(() => optionalString(bone, 'icon'), undefined));
  if (version >= 43) sink.floats(leniently(() => [bone.number('iconSize', 1), bone.number('iconRotation')], [1, 0]));
}

export function writeBone(writer: SkeletonWriter, bone: Fields, index: number): void {
  const { sink, version } = writer;
  const { name, parent } = writer.setup.bones[index];
  const label = `the bone ${quote(name)}`;
  if (index > 0 && parent < 0) throw cannotHold(`a second root, such as ${label}`, 'Give that bone a parent');
  if (parent >= index) throw cannotHold(`${label} before its parent`, 'List parents first');
  sink.string(name);
  if (index > 0) sink.varint(parent);
  writer.placement(bone, ['rotation', 'x', 'y', 'scaleX', 'scaleY', 'shearX', 'shearY']);
  if (version >= 43) sink.byte(storedInheritMode(bone));
  sink.float(bone.number('length'));
  if (version < 43) sink.byte(storedInheritMode(bone));
  writer.switchesSince(38, bone, ['skin'], label);
  writer.editorColor(bone, EDITOR_BONE_COLOR);
  writeIcon(writer, bone);
  writeVisibility(writer, bone);
}

export function writeSlot(writer: SkeletonWriter, slot: Fields, index: number): void {
  const { sink, version } = writer;
  const { name, bone } = writer.setup.slots[index];
  sink.string(name);
  sink.varint(bone);
  sink.color(colorOf(slot, 'color'));
  if (slot.has('dark')) {
    writer.requireVersion(36, `the dark colour of the slot ${quote(name)}`);
    sink.color([0, ...colorOf(slot, 'dark').slice(0, 3)]);
  } else if (version >= 36) {
    sink.bytes(Buffer.from(NO_DARK_COLOR, 'hex'));
  }
  writer.sharedString(optionalString(slot, 'attachment'));
  sink.varint(BLEND_MODES.indexOf(choice(slot, 'blend', BLEND_MODES)));
  writeVisibility(writer, slot);
}
