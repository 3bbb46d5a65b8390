import type { TransformProperty } from '../../../../rig/values.js';
import type { Fields } from '../../../../support/json.js';
import { ikValues, pathMixes, transformMixes } from '../../skeleton/constraint-values.js';
import { choice, entriesOf, PROPERTIES as RIG_PROPERTIES } from '../../skeleton/values.js';
import type { Version } from '../../version.js';
import {
  CONSTRAINT_TYPES,
  DEFAULT_PHYSICS_LIMIT,
  listedTypes,
  OFFSETS,
  PHYSICS_GLOBALS,
  POSITION_MODES,
  PROPERTIES,
  ROTATE_MODES,
  SCALE_Y_MODES,
  SPACING_MODES,
} from '../layout.js';
import { type ByteSink, cannotHold, packFlags } from './sink.js';
import { leniently, type SkeletonWriter, type TypedConstraint } from './writer.js';

const MAX_PHYSICS_FPS = 255;

/** The two flag bits of a mix. If both are set, a float follows. */
export function mixBits(mix: number): [isNotZero: boolean, isNotOne: boolean] {
  return [mix !== 0, mix !== 1];
}

export function writeFlaggedMix(sink: ByteSink, mix: number): void {
  if (!mixBits(mix).includes(false)) sink.float(mix);
}

/** A transform constraint's mixes in the file's order. Spine 3 has one mix for both axes. */
export function storedTransformMixes(mixes: Record<TransformProperty, number>, version: Version): number[] {
  const { rotation, x, y, scaleX, scaleY, skew } = mixes;
  return version < 40 ? [rotation, x, scaleX, skew] : [rotation, x, y, scaleX, scaleY, skew];
}

export function storedPathMixes(fields: Fields, version: Version): number[] {
  const { mixRotate, mixX, mixY } = pathMixes(fields, version);
  return version < 40 ? [mixRotate, mixX] : [mixRotate, mixX, mixY];
}

/** Writes the mix and softness of an IK constraint or key, up to Spine 4.1. */
export function writeIkAmounts(writer: SkeletonWriter, fields: Fields, label: string): void {
  const { mix, softness } = ikValues(fields);
  if (softness !== 0) writer.requireVersion(38, `"softness" of ${label}`);
  writer.sink.floats(writer.version < 38 ? [mix] : [mix, softness]);
}

/** Writes the boolean fields of an IK constraint or key, up to Spine 4.1. The bend is a signed byte. */
export function writeIkSwitches(writer: SkeletonWriter, fields: Fields, label: string): void {
  writer.sink.byte(ikValues(fields).bend & 0xff);
  writer.switchesSince(37, fields, ['compress', 'stretch'], label);
}

function switchesOf(fields: Fields, keys: string[]): boolean[] {
  return keys.map((key) => fields.boolean(key));
}

function isNotZero(value: number): boolean {
  return value !== 0;
}

/** Writes a byte of flags, and then the values that are not 0. The bits of `values` follow those of `switches`. */
function writeFlaggedFloats(sink: ByteSink, values: number[], switches: boolean[] = []): void {
  sink.byte(packFlags(...switches, ...values.map(isNotZero)));
  sink.floats(values.filter(isNotZero));
}

/** The index of a field's value in `modes`. */
function modeOf(fields: Fields, key: string, modes: string[], fallback = modes[0]): number {
  return modes.indexOf(fields.has(key) ? choice(fields, key, modes) : fallback);
}

function writeIk(writer: SkeletonWriter, { fields, label }: TypedConstraint): void {
  const { sink, version } = writer;
  const scaleY = fields.boolean('uniform') ? 'uniform' : choice(fields, 'scaleY', SCALE_Y_MODES);
  if (scaleY !== 'none') writer.requireVersion(scaleY === 'uniform' ? 37 : 43, `the ${scaleY} scaling of ${label}`);
  writer.boneList(fields, label);
  writer.bone(fields.string('target'), label);
  const scalesY = scaleY !== 'none';
  if (version < 42) {
    writeIkAmounts(writer, fields, label);
    writeIkSwitches(writer, fields, label);
    if (version >= 37) sink.booleans(scalesY);
    return;
  }
  const { mix, softness, bend } = ikValues(fields);
  const lengthening = switchesOf(fields, ['compress', 'stretch']);
  const switches = version < 43 ? [bend > 0, ...lengthening, scalesY] : [scalesY, bend < 0, ...lengthening];
  sink.byte(packFlags(fields.boolean('skin'), ...switches, ...mixBits(mix), softness !== 0));
  if (version >= 43 && scalesY) sink.byte(SCALE_Y_MODES.indexOf(scaleY));
  writeFlaggedMix(sink, mix);
  if (softness !== 0) sink.float(softness);
}

function writeDrivingProperty(sink: ByteSink, [name, source]: [string, Fields]): void {
  sink.byte(PROPERTIES.indexOf(name));
  sink.float(source.number('offset'));
  sink.list(entriesOf(source.object('to')), ([driven, target]) => {
    sink.byte(PROPERTIES.indexOf(driven));
    sink.floats([target.number('offset'), target.number('max', 1), target.number('scale', 1)]);
  });
}

function writeTransform(writer: SkeletonWriter, { fields, label }: TypedConstraint): void {
  const { sink, version } = writer;
  writer.boneList(fields, label);
  writer.bone(fields.string(version < 43 ? 'target' : 'source'), label);
  const offsets = OFFSETS.map((key) => fields.number(key));
  if (version < 43) {
    const values = [...offsets, ...storedTransformMixes(transformMixes(fields, version), version)];
    if (version < 42) {
      writer.switchesSince(36, fields, ['local', 'relative'], label);
      sink.floats(values);
    } else {
      // The first byte of flags has no bit left for the last offset.
      writeFlaggedFloats(sink, values.slice(0, offsets.length - 1), switchesOf(fields, ['skin', 'local', 'relative']));
      writeFlaggedFloats(sink, values.slice(offsets.length - 1));
    }
    return;
  }
  const sources = entriesOf(fields.object('properties'));
  const switches = switchesOf(fields, ['skin', 'localSource', 'localTarget', 'additive', 'clamp']);
  sink.byte(packFlags(...switches) | (sources.length << 5));
  for (const source of sources) writeDrivingProperty(sink, source);
  const targets = sources.flatMap(([, source]) => Object.keys(source.object('to').raw));
  const isDriven = (property: TransformProperty): boolean =>
    Object.entries(RIG_PROPERTIES).some(([name, meaning]) => meaning === property && targets.includes(name));
  writeFlaggedFloats(sink, offsets);
  writeFlaggedFloats(sink, storedTransformMixes(transformMixes(fields, version, isDriven), version));
}

function writePath(writer: SkeletonWriter, { fields, label }: TypedConstraint): void {
  const { sink, version } = writer;
  const position = modeOf(fields, 'positionMode', POSITION_MODES, 'percent');
  const spacing = modeOf(fields, 'spacingMode', SPACING_MODES);
  const rotate = modeOf(fields, 'rotateMode', ROTATE_MODES);
  const rotation = fields.number('rotation');
  if (SPACING_MODES[spacing] === 'proportional') writer.requireVersion(40, `the proportional spacing of ${label}`);
  if (version === 42) sink.booleans(fields.boolean('skin'));
  writer.boneList(fields, label);
  writer.slot(fields.string(version < 43 ? 'target' : 'slot'), label);
  if (version < 42) {
    for (const mode of [position, spacing, rotate]) sink.varint(mode);
  } else {
    const modes = position | (spacing << 1) | (rotate << 3);
    const flags = version < 43 ? modes : (modes << 1) | Number(fields.boolean('skin'));
    sink.byte(flags | (rotation !== 0 ? 0x80 : 0));
  }
  if (version < 42 || rotation !== 0) sink.float(rotation);
  sink.floats([fields.number('position'), fields.number('spacing'), ...storedPathMixes(fields, version)]);
}

/** In Spine 4.3, a negative `scaleX` amount also encodes the mode of the y scale. */
function storedPhysicsScale({ fields, label }: TypedConstraint, version: Version): number {
  if (version < 43) return fields.number('scaleX');
  const amount = Math.max(0, fields.number('scaleX'));
  const mode = choice(fields, 'scaleY', SCALE_Y_MODES);
  if (mode === 'none') return amount;
  // A stored -2 would mean a uniform scale at full strength. With no amount, the mode has no effect.
  if (mode === 'volume') return Math.fround(-2 - amount) < -2 ? -2 - amount : 0;
  if (amount > 1) throw cannotHold(`a uniform "scaleX" above 1, as ${label} has`);
  return -1 - amount;
}

function writePhysics(writer: SkeletonWriter, constraint: TypedConstraint): void {
  const { sink, version } = writer;
  const { fields, label } = constraint;
  const amounts = ['x', 'y', 'rotate', 'scaleX', 'shearX'].map((key) =>
    key === 'scaleX' ? storedPhysicsScale(constraint, version) : fields.number(key),
  );
  const [limit, fps] = [fields.number('limit', DEFAULT_PHYSICS_LIMIT), fields.number('fps', 60)];
  const [mass, mix] = [fields.number('mass', 1), fields.number('mix', 1)];
  if (!Number.isInteger(fps) || fps > MAX_PHYSICS_FPS) {
    throw cannotHold(`the "fps" ${fps} of ${label}`, `Make that a whole number up to ${MAX_PHYSICS_FPS}`);
  }
  writer.bone(fields.string('bone'), label);
  sink.byte(packFlags(fields.boolean('skin'), ...amounts.map(isNotZero), limit !== DEFAULT_PHYSICS_LIMIT, mass !== 1));
  sink.floats(amounts.filter(isNotZero));
  if (limit !== DEFAULT_PHYSICS_LIMIT) sink.float(limit);
  sink.byte(fps);
  sink.float(fields.number('inertia', version < 43 ? 1 : 0.5));
  sink.float(fields.number('strength', 100));
  sink.float(fields.number('damping', version < 43 ? 1 : 0.85));
  if (mass !== 1) sink.float(1 / mass);
  sink.floats([fields.number('wind'), fields.number('gravity')]);
  sink.byte(packFlags(...switchesOf(fields, PHYSICS_GLOBALS), mix !== 1));
  if (mix !== 1) sink.float(mix);
}

/** The slider's clip is not written here, since it is stored at the end of the file. */
function writeSlider(writer: SkeletonWriter, { fields, label }: TypedConstraint): void {
  const { sink } = writer;
  const followsBone = fields.has('bone');
  // A slider that follows a bone has no time of its own, and stores the editor's `max` in that place.
  const editorMax = writer.hasEditorData ? leniently(() => fields.number('max'), 0) : 0;
  const time = followsBone ? editorMax : fields.number('time');
  const mix = fields.number('mix', 1);
  const switches = switchesOf(fields, ['skin', 'loop', 'additive']);
  sink.byte(packFlags(...switches, time !== 0, ...mixBits(mix), followsBone, followsBone && fields.boolean('local')));
  if (time !== 0) sink.float(time);
  writeFlaggedMix(sink, mix);
  if (!followsBone) return;
  writer.bone(fields.string('bone'), label);
  sink.float(fields.number('from'));
  sink.byte(modeOf(fields, 'property', PROPERTIES));
  sink.floats([fields.number('to'), fields.number('scale', 1)]);
}

const WRITERS = { ik: writeIk, transform: writeTransform, path: writePath, physics: writePhysics, slider: writeSlider };

/** Writes the sections that hold the constraints. */
export function writeConstraints(writer: SkeletonWriter): void {
  const { sink, version, constraints } = writer;
  const writeOne = (constraint: TypedConstraint): void => {
    const { type, fields, label } = constraint;
    sink.string(fields.string('name'));
    if (version >= 43) sink.byte(CONSTRAINT_TYPES.indexOf(type));
    else sink.varint(fields.integer('order'));
    if (version < 42) writer.switchesSince(38, fields, ['skin'], label);
    WRITERS[type](writer, constraint);
  };
  for (const { type, label } of constraints) {
    if (type === 'physics' || type === 'slider') writer.requireVersion(type === 'physics' ? 42 : 43, label);
  }
  if (version >= 43) sink.list(constraints, writeOne);
  else
    for (const listed of listedTypes(version))
      sink.list(
        constraints.filter(({ type }) => type === listed),
        writeOne,
      );
}
