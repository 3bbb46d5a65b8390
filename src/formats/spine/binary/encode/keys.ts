import type { Fields } from '../../../../support/json.js';
import type { Version } from '../../version.js';
import { CURVE_TYPES } from '../layout.js';
import type { SkeletonWriter } from './writer.js';

type KeyWriter = (key: Fields) => void;

/** The curve from one key to the next. */
export interface StoredCurve {
  type: (typeof CURVE_TYPES)[number];
  /** Four numbers for each Bézier: one Bézier up to Spine 3.8, and then one for each channel. */
  handles: number[];
}

/** The keys of a timeline by ascending time, which the runtimes rely on. */
export function sortedKeys(parent: Fields, name: string): Fields[] {
  return parent.objects(name).sort((first, second) => first.number('time') - second.number('time'));
}

function curveOf(key: Fields, next: Fields, channels: number, version: Version): StoredCurve {
  const { curve } = key.raw;
  if (curve === 'stepped') return { type: 'stepped', handles: [] };
  // No time passes between two keys of one time, so the rig's reader has not checked that curve.
  if (!key.has('curve') || curve === 'linear' || key.number('time') === next.number('time')) {
    return { type: 'linear', handles: [] };
  }
  const handles =
    version < 40 && !Array.isArray(curve)
      ? [key.number('curve'), key.number('c2'), key.number('c3', 1), key.number('c4', 1)]
      : key.numbers('curve').slice(0, version < 40 ? 4 : 4 * channels);
  return { type: 'bezier', handles };
}

/** Writes the counts that begin a timeline with curves. Returns the curve from each key but the last. */
export function beginCurvedKeys({ sink, version }: SkeletonWriter, keys: Fields[], channels: number): StoredCurve[] {
  const curves = keys.slice(1).map((next, index) => curveOf(keys[index], next, channels, version));
  sink.varint(keys.length);
  // The runtimes allocate room for exactly this many Béziers.
  if (version >= 40) sink.varint(channels * curves.filter(({ type }) => type === 'bezier').length);
  return curves;
}

/** Keys that have no curves. */
export function writePlainKeys({ sink }: SkeletonWriter, keys: Fields[], writeValues?: KeyWriter): void {
  sink.list(keys, (key) => {
    sink.float(key.number('time'));
    writeValues?.(key);
  });
}

/** Writes keys with curves. From Spine 4.0, a curve is stored in the key where it ends, before its late values. */
export function writeCurvedKeys(
  writer: SkeletonWriter,
  keys: Fields[],
  { channels, values, lateValues }: { channels: number; values?: KeyWriter; lateValues?: KeyWriter },
): void {
  const { sink, version } = writer;
  const curves = beginCurvedKeys(writer, keys, channels);
  const writeCurve = ({ type, handles }: StoredCurve): void => {
    sink.byte(CURVE_TYPES.indexOf(type));
    sink.floats(handles);
  };
  for (const [index, key] of keys.entries()) {
    sink.float(key.number('time'));
    values?.(key);
    if (version >= 40 && index > 0) writeCurve(curves[index - 1]);
    lateValues?.(key);
    if (version < 40 && index < curves.length) writeCurve(curves[index]);
  }
}

/** Curved keys with a float for each channel. There must be at least one key. */
export function writeFloatKeys(writer: SkeletonWriter, keys: Fields[], valuesOf: (key: Fields) => number[]): void {
  const values = (key: Fields): void => writer.sink.floats(valuesOf(key));
  writeCurvedKeys(writer, keys, { channels: valuesOf(keys[0]).length, values });
}
