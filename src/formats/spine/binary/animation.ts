import type { JsonObject } from '../../../support/json.js';
import {
  ATTACHMENT_KINDS,
  boneKinds,
  type ConstraintType,
  INHERIT_MODES,
  PATH_KINDS,
  PHYSICS_KINDS,
  pathMixes,
  SEQUENCE_MODES,
  SLIDER_KINDS,
  type SlotKind,
  slotKinds,
  transformMixes,
} from './layout.js';
import { objectOf, type SkeletonReader, unlessEmpty } from './reader.js';
import { curvedKeys, deformKeys, floatKeys, ikKeys, plainKeys } from './timelines.js';

/** Reads a list of named items into an object. */
function group({ stream }: SkeletonReader, name: () => string, value: () => unknown): JsonObject | undefined {
  return objectOf(stream.list(() => [name(), value() ?? {}]));
}

/** Reads the timelines of each bone, slot or constraint, by kind. */
function timelinesByKind<Kind extends string>(
  reader: SkeletonReader,
  owner: () => string,
  kinds: readonly (Kind | undefined)[],
  keys: (reader: SkeletonReader, kind: Kind) => JsonObject[],
): JsonObject | undefined {
  const { stream } = reader;
  const timeline = (): [string, JsonObject[]] => {
    const kind = stream.pick(kinds, 'timeline type', stream.byte());
    return [kind, keys(reader, kind)];
  };
  return group(reader, owner, () => objectOf(stream.list(timeline)));
}

function slotKeys(reader: SkeletonReader, kind: SlotKind): JsonObject[] {
  const { stream } = reader;
  switch (kind) {
    case 'attachment':
      return plainKeys(reader, () => ({ name: reader.sharedString() ?? null }));
    case 'color':
    case 'rgba':
      return curvedKeys(reader, 4, () => ({ color: stream.color(4) }));
    case 'rgb':
      return curvedKeys(reader, 3, () => ({ color: stream.color(3) }));
    case 'twoColor':
      return curvedKeys(reader, 7, () => ({ light: stream.color(4), dark: stream.color(4).slice(2) }));
    case 'rgba2':
      return curvedKeys(reader, 7, () => ({ light: stream.color(4), dark: stream.color(3) }));
    case 'rgb2':
      return curvedKeys(reader, 6, () => ({ light: stream.color(3), dark: stream.color(3) }));
    case 'alpha':
      return curvedKeys(reader, 1, () => ({ value: stream.byte() / 255 }));
  }
}

function boneKeys(reader: SkeletonReader, kind: string): JsonObject[] {
  const { stream, version } = reader;
  if (kind === 'inherit')
    return plainKeys(reader, () => ({ inherit: stream.pick(INHERIT_MODES, 'inherit mode', stream.byte()) }));
  if (kind === 'rotate') return floatKeys(reader, version < 40 ? 'angle' : 'value');
  return /[xy]$/.test(kind) ? floatKeys(reader, 'value') : floatKeys(reader, 'x', 'y');
}

function pathKeys(reader: SkeletonReader, kind: string): JsonObject[] {
  if (kind === 'mix') return floatKeys(reader, ...pathMixes(reader.version));
  return floatKeys(reader, reader.version < 40 ? kind : 'value');
}

function valueKeys(reader: SkeletonReader, kind: string): JsonObject[] {
  return kind === 'reset' ? plainKeys(reader, () => ({})) : floatKeys(reader, 'value');
}

/** The empty name stands for all physics constraints. */
function physicsName(reader: SkeletonReader): string {
  const position = reader.stream.varint();
  return position === 0 ? '' : reader.constraint('physics', position - 1);
}

function sequenceKeys(reader: SkeletonReader): JsonObject[] {
  const { stream } = reader;
  return plainKeys(reader, () => {
    const packed = stream.int();
    return {
      mode: stream.pick(SEQUENCE_MODES, 'sequence mode', packed & 15),
      index: packed >> 4,
      delay: stream.float(),
    };
  });
}

/** Reads the attachment timelines of one slot in one skin. From Spine 4.1, an attachment may have one of each kind. */
function attachmentTimelines(reader: SkeletonReader): JsonObject | undefined {
  const { stream } = reader;
  const key = (): string => reader.sharedName();
  if (reader.version < 41) return group(reader, key, () => deformKeys(reader));
  const byKey = new Map<string, JsonObject>();
  stream.list(() => {
    const name = key();
    const kind = stream.pick(ATTACHMENT_KINDS, 'timeline type', stream.byte());
    byKey.set(name, { ...byKey.get(name), [kind]: kind === 'deform' ? deformKeys(reader) : sequenceKeys(reader) });
  });
  return objectOf([...byKey]);
}

function drawOrderKeys(reader: SkeletonReader, slots: string[]): JsonObject[] {
  const { stream } = reader;
  const move = (): JsonObject => ({ slot: stream.pick(slots, 'slot'), offset: stream.varint() });
  return plainKeys(reader, () => ({ offsets: unlessEmpty(stream.list(move)) }));
}

function drawOrderFolder(reader: SkeletonReader): JsonObject {
  const slots = reader.stream.list(() => reader.slot());
  return { slots, keys: drawOrderKeys(reader, slots) };
}

function eventKeys(reader: SkeletonReader): JsonObject[] {
  const { stream, version } = reader;
  return plainKeys(reader, () => {
    const { name, hasAudio } = stream.pick(reader.events, 'event');
    return {
      name,
      int: stream.zigzag(),
      float: stream.float(),
      string: version >= 42 || stream.boolean() ? stream.string() : undefined,
      ...(hasAudio && stream.floatFields('volume', 'balance')),
    };
  });
}

export function readAnimation(reader: SkeletonReader): JsonObject {
  const { stream, version } = reader;
  const slot = (): string => reader.slot();
  const bone = (): string => reader.bone();
  const skin = (): string => stream.pick(reader.skins, 'skin');
  const named = (type: ConstraintType) => (): string => reader.constraint(type);
  // Skip the number of timelines.
  if (version >= 40) stream.varint();
  return {
    slots: timelinesByKind(reader, slot, slotKinds(version), slotKeys),
    bones: timelinesByKind(reader, bone, boneKinds(version), boneKeys),
    ik: group(reader, named('ik'), () => ikKeys(reader)),
    transform: group(reader, named('transform'), () => floatKeys(reader, ...transformMixes(version))),
    [version < 38 ? 'paths' : 'path']: timelinesByKind(reader, named('path'), PATH_KINDS, pathKeys),
    physics: reader.since(42, () => timelinesByKind(reader, () => physicsName(reader), PHYSICS_KINDS, valueKeys)),
    slider: reader.since(43, () => timelinesByKind(reader, named('slider'), SLIDER_KINDS, valueKeys)),
    [version < 41 ? 'deform' : 'attachments']: group(reader, skin, () =>
      group(reader, slot, () => attachmentTimelines(reader)),
    ),
    drawOrder: unlessEmpty(drawOrderKeys(reader, reader.slots)),
    drawOrderFolder: reader.since(43, () => unlessEmpty(stream.list(() => drawOrderFolder(reader)))),
    events: unlessEmpty(eventKeys(reader)),
    ...reader.since(43, () => reader.editorColor()),
  };
}
