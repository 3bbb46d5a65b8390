import type { JsonObject } from '../../../support/json.js';
import { flagFields, flaggedMix, ikSwitches } from './constraints.js';
import { CURVE_TYPES } from './layout.js';
import type { SkeletonReader } from './reader.js';
import { hasFlag } from './stream.js';

/** Reads the curve from one key to the next, as JSON fields. */
function readCurve({ stream, version }: SkeletonReader, channels: number): JsonObject {
  const type = stream.pick(CURVE_TYPES, 'curve type', stream.byte());
  if (type !== 'bezier') return type === 'stepped' ? { curve: type } : {};
  if (version === 38) return stream.floatFields('curve', 'c2', 'c3', 'c4');
  return { curve: stream.floats(version < 40 ? 4 : 4 * channels) };
}

/** Keys that have no curves. */
export function plainKeys({ stream }: SkeletonReader, values: () => JsonObject): JsonObject[] {
  return stream.list(() => ({ time: stream.float(), ...values() }));
}

/**
 * Reads keys with curves. From Spine 4.0, a curve is stored in the key where it ends, before that key's `lateValues`.
 */
export function curvedKeys(
  reader: SkeletonReader,
  channels: number,
  values: () => JsonObject,
  lateValues?: () => JsonObject,
): JsonObject[] {
  const { stream, version } = reader;
  const count = stream.count();
  // Skip the number of Bézier curves.
  if (version >= 40) stream.varint();
  const keys: JsonObject[] = [];
  for (let index = 0; index < count; index++) {
    const key = { time: stream.float(), ...values() };
    if (version >= 40 && index > 0) Object.assign(keys[index - 1], readCurve(reader, channels));
    Object.assign(key, lateValues?.());
    if (version < 40 && index < count - 1) Object.assign(key, readCurve(reader, channels));
    keys.push(key);
  }
  return keys;
}

/** Curved keys with a float for each channel. */
export function floatKeys(reader: SkeletonReader, ...channels: string[]): JsonObject[] {
  return curvedKeys(reader, channels.length, () => reader.stream.floatFields(...channels));
}

export function deformKeys(reader: SkeletonReader): JsonObject[] {
  const { stream } = reader;
  const displacements = (): JsonObject => {
    const count = stream.varint();
    return count === 0 ? {} : { offset: stream.varint(), vertices: stream.floats(count) };
  };
  return curvedKeys(reader, 1, () => ({}), displacements);
}

export function ikKeys(reader: SkeletonReader): JsonObject[] {
  const { stream, version } = reader;
  if (version < 42) {
    const amounts = (): JsonObject => ({ mix: stream.float(), softness: reader.since(38, () => stream.float()) });
    return curvedKeys(reader, 2, amounts, () => ikSwitches(reader));
  }
  const count = stream.count();
  // Skip the number of Bézier curves.
  stream.varint();
  const keys: JsonObject[] = [];
  for (let index = 0; index < count; index++) {
    const flags = stream.byte();
    keys.push({
      time: stream.float(),
      mix: flaggedMix(stream, flags),
      softness: hasFlag(flags, 0x04) ? stream.float() : 0,
      ...flagFields(flags >> 3, ['bendPositive', 'compress', 'stretch']),
    });
    if (index > 0 && hasFlag(flags, 0xc0)) keys[index - 1].curve = hasFlag(flags, 0x40) ? 'stepped' : stream.floats(8);
  }
  return keys;
}
