import { RigbakeError } from '../../../support/errors.js';
import type { JsonObject } from '../../../support/json.js';
import type { Limits } from '../../../support/limits.js';
import type { Version } from '../version.js';
import { readAnimation } from './animation.js';
import { readConstraints } from './constraints.js';
import { BLEND_MODES, INHERIT_MODES, NO_DARK_COLOR } from './layout.js';
import { objectOf, SkeletonReader, unlessEmpty } from './reader.js';
import { readSkins } from './skins.js';
import { ByteStream, LayoutError } from './stream.js';

function readHeader(reader: SkeletonReader): JsonObject {
  const { stream, version } = reader;
  const header = {
    hash: version < 40 ? stream.string() : stream.bytes(8).toString('base64').replace(/=$/, ''),
    spine: stream.string(),
    ...reader.since(38, () => stream.floatFields('x', 'y')),
    ...stream.floatFields('width', 'height'),
    referenceScale: reader.since(42, () => stream.float()),
  };
  reader.hasEditorData = stream.boolean();
  const editorData = reader.editorData(() => ({
    fps: stream.float(),
    images: stream.string(),
    audio: reader.since(37, () => stream.string()),
  }));
  return { ...header, ...editorData };
}

function readBone(reader: SkeletonReader, index: number): JsonObject {
  const { stream, version } = reader;
  const mode = (): string => stream.pick(INHERIT_MODES, 'inherit mode');
  const bone = {
    name: reader.name(),
    parent: index > 0 ? reader.bone() : undefined,
    ...stream.floatFields('rotation', 'x', 'y', 'scaleX', 'scaleY', 'shearX', 'shearY'),
    ...(version < 43
      ? { length: stream.float(), [version < 42 ? 'transform' : 'inherit']: mode() }
      : { inherit: mode(), length: stream.float() }),
    skin: reader.since(38, () => stream.boolean()),
    ...reader.editorData(() => ({
      color: stream.color(4),
      icon: reader.since(42, () => stream.string()),
      ...reader.since(43, () => stream.floatFields('iconSize', 'iconRotation')),
      visible: reader.since(42, () => stream.boolean()),
    })),
  };
  reader.bones.push(bone.name);
  return bone;
}

function readSlot(reader: SkeletonReader): JsonObject {
  const { stream } = reader;
  const slot = { name: reader.name(), bone: reader.bone(), color: stream.color(4) };
  const dark = reader.since(36, () => stream.color(4)) ?? NO_DARK_COLOR;
  reader.slots.push(slot.name);
  return {
    ...slot,
    dark: dark === NO_DARK_COLOR ? undefined : dark.slice(2),
    attachment: reader.sharedString(),
    blend: stream.pick(BLEND_MODES, 'blend mode'),
    ...reader.editorData(() => ({ visible: reader.since(42, () => stream.boolean()) })),
  };
}

function readEvent(reader: SkeletonReader): [string, JsonObject] {
  const { stream, version } = reader;
  const name = version < 42 ? reader.sharedName() : reader.name();
  const values = { int: stream.zigzag(), float: stream.float(), string: stream.string() };
  const audio = reader.since(37, () => stream.string());
  reader.events.push({ name, hasAudio: audio !== undefined });
  return [name, { ...values, audio, ...(audio !== undefined && stream.floatFields('volume', 'balance')) }];
}

function readFile(reader: SkeletonReader): JsonObject {
  const { stream } = reader;
  const skeleton = readHeader(reader);
  reader.strings = reader.since(38, () => stream.list(() => stream.string())) ?? [];
  const setup = {
    skeleton,
    bones: stream.list((index) => readBone(reader, index), 'bones'),
    slots: unlessEmpty(stream.list(() => readSlot(reader), 'bones')),
    ...readConstraints(reader),
    skins: readSkins(reader),
    events: objectOf(stream.list(() => readEvent(reader))),
  };
  const animations = stream.list((): [string, JsonObject] => [reader.name(), readAnimation(reader)]);
  for (const slider of reader.constraintsOf('slider')) [slider.animation] = stream.pick(animations, 'animation');
  if (stream.remaining > 0) throw new LayoutError(`${stream.remaining} bytes are left over`);
  return { ...setup, animations: objectOf(animations) };
}

/** Decodes a binary skeleton into the JSON layout of its version. `stated` is that version as the file spells it. */
export function decodeBinary(bytes: Uint8Array, version: Version, stated: string, limits: Limits): JsonObject {
  const stream = new ByteStream(bytes, limits);
  try {
    return readFile(new SkeletonReader(stream, version));
  } catch (error) {
    if (!(error instanceof LayoutError)) throw error;
    throw new RigbakeError(
      `the Spine ${stated} binary is cut short or damaged (${error.message}, at byte ${stream.position})`,
      /beta/i.test(stated)
        ? "Copy it again or, since a beta's layout may differ, export it again from a release of Spine."
        : 'Copy or export it again.',
    );
  }
}
