import type { Curve, Key, Keyed } from '../../../rig/clips.js';
import { HOLD, LINEAR } from '../../../rig/defaults.js';
import type { Fields } from '../../../support/json.js';
import type { Version } from '../version.js';

/** The largest rounding error of a key time, in seconds. The editor writes times to four decimals. */
export const TIME_ROUNDING = 1e-4;

/** Converts seconds to frames. A time within the editor's rounding of a whole frame becomes that frame. */
export function framesAt(seconds: number, fps: number): number {
  const whole = Math.round(seconds * fps);
  return Math.abs(whole / fps - seconds) < TIME_ROUNDING ? whole : seconds * fps;
}

/** The keys of one Spine timeline. Each channel of the timeline becomes a track. */
export class TimelineKeys {
  readonly fields: Fields[];
  /** The time of each key, in seconds. */
  readonly times: number[];

  constructor(
    keys: Fields[],
    private readonly fps: number,
    private readonly version: Version,
  ) {
    this.fields = keys.sort((first, second) => first.number('time') - second.number('time'));
    this.times = keys.map((key) => key.number('time'));
  }

  numbers(name: string, fallback = 0): number[] {
    return this.fields.map((key) => key.number(name, fallback));
  }

  stepped<Value>(values: Value[]): Keyed<Value> {
    return this.keyed(values, () => HOLD);
  }

  /**
   * Interpolated keys. `channel` is the index of this value's curve in a key. `convert` must be linear, since it is
   * applied to the curve's handles too.
   */
  tweened(values: number[], channel = 0, convert = (value: number): number => value): Keyed<number> {
    return this.keyed(values.map(convert), (key) => this.curveOf(key, channel, convert));
  }

  /** Interpolated keys for values that are not numbers. The curve gives the fraction of the change. */
  blended<Value>(values: Value[]): Keyed<Value> {
    return this.keyed(values, (key) => this.curveOf(key, 0));
  }

  private keyed<Value>(values: Value[], curveOf: (key: number) => Curve): Keyed<Value> {
    // Spine's runtimes store times as 32-bit floats, and that rounding decides on which physics step a key is passed.
    const keys = values.map(
      (value, key): Key<Value> => ({ tick: Math.fround(this.times[key]) * this.fps, value, curve: curveOf(key) }),
    );
    return { keys, startsAtFirstKey: true };
  }

  private curveOf(index: number, channel: number, convert?: (value: number) => number): Curve {
    const key = this.fields[index];
    const { curve } = key.raw;
    const length = this.times[index + 1] - this.times[index];
    if (curve === 'stepped' || !(length > 0)) return HOLD;
    if (!key.has('curve') || curve === 'linear') return LINEAR;
    if (this.version <= 38 && !Array.isArray(curve)) {
      return {
        kind: 'chords',
        x1: key.number('curve'),
        y1: key.number('c2'),
        x2: key.number('c3', 1),
        y2: key.number('c4', 1),
      };
    }
    const handles = key.array('curve');
    const start = this.version <= 38 ? 0 : 4 * channel;
    if (handles.length < start + 4) throw key.typeError('curve', 'cut short', 'four numbers for each value');
    const handle = (at: number): number => key.toNumber(handles[start + at], 'curve', 0);
    if (this.version <= 38) return { kind: 'chords', x1: handle(0), y1: handle(1), x2: handle(2), y2: handle(3) };
    const [x1, x2] = [(handle(0) - this.times[index]) / length, (handle(2) - this.times[index]) / length];
    if (!convert) return { kind: 'chords', x1, y1: handle(1), x2, y2: handle(3) };
    return { kind: 'valueChords', x1, y1: convert(handle(1)), x2, y2: convert(handle(3)) };
  }
}
