import type { JsonObject } from '../../../support/json.js';
import type { Version } from '../version.js';
import {
  CONSTRAINT_TYPES,
  type ConstraintType,
  DEFAULT_PHYSICS_LIMIT,
  listedTypes,
  OFFSETS,
  PHYSICS_GLOBALS,
  POSITION_MODES,
  PROPERTIES,
  pathMixes,
  ROTATE_MODES,
  SCALE_Y_MODES,
  SPACING_MODES,
  transformMixes,
} from './layout.js';
import { objectOf, type SkeletonReader, unlessEmpty } from './reader.js';
import { type ByteStream, hasFlag } from './stream.js';

/** Unpacks flags into a boolean field for each key, starting at the lowest bit. */
export function flagFields(flags: number, keys: string[]): JsonObject {
  return Object.fromEntries(keys.map((key, bit) => [key, hasFlag(flags, 1 << bit)]));
}

/** Reads a float for each key whose bit is set, starting at the lowest bit. The other keys get 0. */
function flaggedFloats(stream: ByteStream, flags: number, keys: string[]): JsonObject {
  return Object.fromEntries(keys.map((key, bit) => [key, hasFlag(flags, 1 << bit) ? stream.float() : 0]));
}

/** Reads a mix. The two lowest bits say whether it is 0, 1, or a float that follows. */
export function flaggedMix(stream: ByteStream, flags: number): number {
  if (!hasFlag(flags, 1)) return 0;
  return hasFlag(flags, 2) ? stream.float() : 1;
}

/** Reads the boolean fields of an IK constraint or key, up to Spine 4.1. */
export function ikSwitches(reader: SkeletonReader): JsonObject {
  const { stream } = reader;
  return {
    bendPositive: stream.byte() < 0x80,
    ...reader.since(37, () => ({ compress: stream.boolean(), stretch: stream.boolean() })),
  };
}

function pathModes(stream: ByteStream, position?: number, spacing?: number, rotate?: number): JsonObject {
  return {
    positionMode: stream.pick(POSITION_MODES, 'position mode', position),
    spacingMode: stream.pick(SPACING_MODES, 'spacing mode', spacing),
    rotateMode: stream.pick(ROTATE_MODES, 'rotate mode', rotate),
  };
}

/** Reads a constraint of Spine 4.1 or earlier, which stores every field. */
function unflagged(reader: SkeletonReader, type: ConstraintType): JsonObject {
  const { stream, version } = reader;
  const common = { skin: reader.since(38, () => stream.boolean()), bones: reader.boneList() };
  if (type === 'path') {
    return {
      ...common,
      target: reader.slot(),
      ...pathModes(stream),
      ...stream.floatFields('rotation', 'position', 'spacing', ...pathMixes(version)),
    };
  }
  const target = reader.bone();
  if (type === 'transform') {
    return {
      ...common,
      target,
      ...reader.since(36, () => ({ local: stream.boolean(), relative: stream.boolean() })),
      ...stream.floatFields(...OFFSETS, ...transformMixes(version)),
    };
  }
  return {
    ...common,
    target,
    mix: stream.float(),
    softness: reader.since(38, () => stream.float()),
    ...ikSwitches(reader),
    uniform: reader.since(37, () => stream.boolean()),
  };
}

function ik(reader: SkeletonReader): JsonObject {
  const { stream, version } = reader;
  const links = { bones: reader.boneList(), target: reader.bone() };
  const flags = stream.byte();
  const switches =
    version < 43
      ? flagFields(flags, ['skin', 'bendPositive', 'compress', 'stretch', 'uniform'])
      : {
          skin: hasFlag(flags, 0x01),
          scaleY: hasFlag(flags, 0x02) ? stream.pick(SCALE_Y_MODES, 'scale mode', stream.byte()) : undefined,
          bendPositive: !hasFlag(flags, 0x04),
          ...flagFields(flags >> 3, ['compress', 'stretch']),
        };
  return {
    ...links,
    ...switches,
    mix: flaggedMix(stream, flags >> 5),
    ...flaggedFloats(stream, flags >> 7, ['softness']),
  };
}

function property(stream: ByteStream): string {
  return stream.pick(PROPERTIES, 'property', stream.byte());
}

function drivingProperty(stream: ByteStream): [string, JsonObject] {
  const driven = (): [string, JsonObject] => [property(stream), stream.floatFields('offset', 'max', 'scale')];
  return [property(stream), { offset: stream.float(), to: Object.fromEntries(stream.repeat(stream.byte(), driven)) }];
}

function transform(reader: SkeletonReader): JsonObject {
  const { stream, version } = reader;
  const links = { bones: reader.boneList(), [version < 43 ? 'target' : 'source']: reader.bone() };
  const flags = stream.byte();
  if (version < 43) {
    return {
      ...links,
      ...flagFields(flags, ['skin', 'local', 'relative']),
      ...flaggedFloats(stream, flags >> 3, OFFSETS.slice(0, -1)),
      ...flaggedFloats(stream, stream.byte(), ['shearY', ...transformMixes(version)]),
    };
  }
  return {
    ...links,
    ...flagFields(flags, ['skin', 'localSource', 'localTarget', 'additive', 'clamp']),
    properties: objectOf(stream.repeat(flags >> 5, () => drivingProperty(stream))),
    ...flaggedFloats(stream, stream.byte(), OFFSETS),
    ...flaggedFloats(stream, stream.byte(), transformMixes(version)),
  };
}

function path(reader: SkeletonReader): JsonObject {
  const { stream, version } = reader;
  const skin = version < 43 ? stream.boolean() : undefined;
  const links = { bones: reader.boneList(), [version < 43 ? 'target' : 'slot']: reader.slot() };
  const flags = stream.byte();
  const modes = version < 43 ? flags : flags >> 1;
  return {
    skin: skin ?? hasFlag(flags, 0x01),
    ...links,
    ...pathModes(stream, modes & 1, (modes >> 1) & 3, (modes >> 3) & 3),
    ...flaggedFloats(stream, flags >> 7, ['rotation']),
    ...stream.floatFields('position', 'spacing', ...pathMixes(version)),
  };
}

/** In Spine 4.3, a negative `scaleX` amount also encodes the mode of the y scale. */
function physicsScale(stored: number, version: Version): JsonObject {
  if (version < 43 || !(stored < 0)) return { scaleX: stored };
  return stored >= -2 ? { scaleX: -1 - stored, scaleY: 'uniform' } : { scaleX: -2 - stored, scaleY: 'volume' };
}

function physics(reader: SkeletonReader): JsonObject {
  const { stream, version } = reader;
  const bone = reader.bone();
  const flags = stream.byte();
  const values = {
    bone,
    skin: hasFlag(flags, 0x01),
    ...flaggedFloats(stream, flags >> 1, ['x', 'y', 'rotate']),
    ...physicsScale(hasFlag(flags, 0x10) ? stream.float() : 0, version),
    ...flaggedFloats(stream, flags >> 5, ['shearX']),
    limit: hasFlag(flags, 0x40) ? stream.float() : DEFAULT_PHYSICS_LIMIT,
    fps: stream.byte(),
    ...stream.floatFields('inertia', 'strength', 'damping'),
    mass: hasFlag(flags, 0x80) ? 1 / stream.float() : 1,
    ...stream.floatFields('wind', 'gravity'),
  };
  const globals = stream.byte();
  return { ...values, ...flagFields(globals, PHYSICS_GLOBALS), mix: hasFlag(globals, 0x80) ? stream.float() : 1 };
}

/** The slider's clip is stored at the end of the file, and is added later. */
function slider(reader: SkeletonReader): JsonObject {
  const { stream } = reader;
  const flags = stream.byte();
  const followsBone = hasFlag(flags, 0x40);
  return {
    ...flagFields(flags, ['skin', 'loop', 'additive']),
    ...(hasFlag(flags, 0x08) && stream.floatFields(followsBone && reader.hasEditorData ? 'max' : 'time')),
    mix: flaggedMix(stream, flags >> 4),
    ...(followsBone && {
      bone: reader.bone(),
      from: stream.float(),
      property: property(stream),
      ...stream.floatFields('to', 'scale'),
      local: hasFlag(flags, 0x80),
    }),
  };
}

const FLAGGED = { ik, transform, path, physics, slider };

/** Reads the sections that hold the constraints. */
export function readConstraints(reader: SkeletonReader): JsonObject {
  const { stream, version } = reader;
  if (version >= 43) {
    stream.list(() => {
      const name = reader.name();
      const type = stream.pick(CONSTRAINT_TYPES, 'constraint type', stream.byte());
      reader.addConstraint({ name, type, ...FLAGGED[type](reader) });
    });
    return { constraints: unlessEmpty(reader.constraintsOf('all')) };
  }
  const readOne = (type: ConstraintType): JsonObject => {
    const head = { name: reader.name(), order: stream.varint() };
    reader.addConstraint({ name: head.name, type });
    return { ...head, ...(version < 42 ? unflagged(reader, type) : FLAGGED[type](reader)) };
  };
  return Object.fromEntries(listedTypes(version).map((type) => [type, unlessEmpty(stream.list(() => readOne(type)))]));
}
