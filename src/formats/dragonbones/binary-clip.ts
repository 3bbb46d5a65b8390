import { DEGREE } from '../../rig/geometry.js';
import type { Fields, JsonObject } from '../../support/json.js';
import { type Tables, truncatedError } from './binary-tables.js';
import { turnsTowards } from './keys.js';
import { TYPE } from './timeline-types.js';
import { COLOR_KEYS, SampledCurve, wrapDegrees } from './values.js';

/** Identifies a mesh within the skins. */
export type MeshLocation = { skin: string; slot: string; name: string };

interface BinaryKey {
  /** The index in the frame table of the key's data, which follows its frame number. */
  record: number;
  /** The key's index in its timeline. */
  index: number;
}

/** For timelines stored in the frameInt table: the fixed-point divisor, and the JSON property that takes the value. */
const INTEGER_TYPES = new Map<number, [number, string]>([
  [TYPE.zIndex, [1, 'value']],
  [TYPE.slotAlpha, [100, 'value']],
  [TYPE.boneAlpha, [100, 'value']],
  [TYPE.progress, [1e4, 'value']],
  [TYPE.weight, [1e4, 'value']],
  [TYPE.parameter, [1e4, 'x']],
]);

/** Decodes one clip of a binary file into the JSON layout. */
export class ClipDecoder {
  private readonly lists: Record<'bone' | 'slot' | 'ffd' | 'ik' | 'timeline', JsonObject[]> = {
    bone: [],
    slot: [],
    ffd: [],
    ik: [],
    timeline: [],
  };
  private readonly intBase: number;
  private readonly floatBase: number;
  private readonly frameBase: number;

  /** `meshes` is keyed by the geometry's offset. */
  constructor(
    private readonly clip: Fields,
    private readonly tables: Tables,
    private readonly actions: unknown[],
    private readonly meshes: Map<number, MeshLocation>,
  ) {
    [this.intBase, this.floatBase, this.frameBase] = clip.numbers('offset');
  }

  decode(): JsonObject {
    const { clip, tables } = this;
    for (const group of ['bone', 'slot', 'constraint']) {
      const owners = clip.object(group);
      for (const name of Object.keys(owners.raw)) {
        const pairs = owners.numbers(name);
        for (let at = 0; at + 1 < pairs.length; at += 2) this.addTimeline(pairs[at], pairs[at + 1], { name });
      }
    }
    for (const entry of clip.objects('timeline')) {
      this.addTimeline(entry.integer('type'), entry.integer('offset'), { name: entry.string('name'), x: entry.raw.x });
    }
    const listAt = ({ record }: BinaryKey): number[] => tables.frame.unsigned(record + 1, tables.frame.at(record));
    const frame = clip.has('action')
      ? this.keysAt(clip.integer('action'), (key) => ({ actions: listAt(key).map((index) => this.actions[index]) }))
      : undefined;
    const zOrder = clip.has('zOrder')
      ? { frame: this.keysAt(clip.integer('zOrder'), (key) => ({ zOrder: drawOrderOffsets(listAt(key)) })) }
      : undefined;
    return { ...clip.raw, offset: undefined, action: undefined, constraint: undefined, ...this.lists, frame, zOrder };
  }

  private keysAt(timeline: number, contentOf: (key: BinaryKey) => JsonObject): JsonObject[] {
    const { tables } = this;
    const records = tables.timeline
      .slice(timeline + 5, tables.timeline.at(timeline + 2))
      .map((entry) => this.frameBase + entry);
    const frames = [...records.map((record) => tables.frame.unsigned(record, 1)[0]), this.clip.number('duration')];
    const keys = records.map((record, index) => ({
      duration: Math.max(0, frames[index + 1] - frames[index]),
      ...contentOf({ record: record + 1, index }),
    }));
    return frames[0] > 0 && keys.length > 0 ? [{ duration: frames[0] }, ...keys] : keys;
  }

  private easingAt(record: number): JsonObject {
    const { frame } = this.tables;
    const kind = frame.at(record);
    if (kind === 0) return {};
    if (kind === 1) return { tweenEasing: 0 };
    const amount = frame.at(record + 1);
    if (kind === 2) {
      const values = frame.slice(record + 2, Math.abs(amount)).map((value) => value / 1e4);
      return { curve: new SampledCurve(amount < -1 ? values : [0, ...values, 1]) };
    }
    if (kind < 3 || kind > 5) throw truncatedError(`frame table holds the unknown tween kind ${kind}`);
    return { tweenEasing: [-amount / 100, amount / 100, 1 + amount / 100][kind - 3] };
  }

  private addTimeline(type: number, timeline: number, owner: JsonObject): void {
    const { tables, lists } = this;
    const [scale, offset, count, width, first] = tables.timeline.slice(timeline, 5);
    const entry = {
      ...owner,
      scale: scale === 100 ? undefined : scale / 100,
      offset: offset === 0 ? undefined : ((offset << 16) >> 16) / 100,
    };
    const tweened = (valuesOf: (index: number) => JsonObject): JsonObject[] =>
      this.keysAt(timeline, ({ record, index }) => ({ ...this.easingAt(record), ...valuesOf(index) }));
    const floats = (index: number, size: number): number[] =>
      tables.frameFloat.slice(this.floatBase + first + index * size, size);
    const ints = (index: number, size: number): number[] =>
      tables.frameInt.slice(this.intBase + first + index * size, size);
    const point = (index: number): JsonObject => ({ x: floats(index, 2)[0], y: floats(index, 2)[1] });
    // Binary files store unwrapped angles, but the JSON reader wraps them. A count of whole turns restores the stored
    // angle.
    const turns = (
      index: number,
      angleAt: (index: number) => number,
      written: (angle: number) => number,
    ): number | undefined =>
      index + 1 < count
        ? turnsTowards(angleAt(index), written(angleAt(index + 1)), angleAt(index + 1)) || undefined
        : undefined;

    switch (type) {
      case TYPE.transform: {
        const angleAt = (index: number): number => floats(index, 6)[2] / DEGREE;
        const frame = tweened((index) => {
          const [x, y, , skew, scX, scY] = floats(index, 6);
          const skY = wrapDegrees(angleAt(index));
          return {
            tweenRotate: turns(index, angleAt, wrapDegrees),
            transform: { x, y, skX: skY + skew / DEGREE, skY, scX, scY },
          };
        });
        this.merge(lists.bone, entry, { frame });
        break;
      }
      case TYPE.translate:
        this.merge(lists.bone, entry, { translateFrame: tweened(point) });
        break;
      case TYPE.scale:
        this.merge(lists.bone, entry, { scaleFrame: tweened(point) });
        break;
      case TYPE.rotate: {
        const angleAt = (index: number): number => floats(index, 2)[0] / DEGREE;
        const rotateFrame = tweened((index) => {
          return {
            rotate: angleAt(index),
            skew: floats(index, 2)[1] / DEGREE,
            clockwise: turns(index, angleAt, (angle) => angle),
          };
        });
        this.merge(lists.bone, entry, { rotateFrame });
        break;
      }
      case TYPE.display:
        this.merge(lists.slot, entry, {
          displayFrame: this.keysAt(timeline, ({ record }) => ({ value: tables.frame.at(record) })),
        });
        break;
      case TYPE.color: {
        const colorAt = (at: number): JsonObject =>
          Object.fromEntries(tables.color.slice(at & 0xffff, 8).map((value, channel) => [COLOR_KEYS[channel], value]));
        this.merge(lists.slot, entry, {
          colorFrame: tweened((index) => ({ value: colorAt(ints(index, 1)[0]) })),
        });
        break;
      }
      case TYPE.ik:
        this.merge(lists.ik, entry, {
          frame: tweened((index) => ({ bendPositive: ints(index, 2)[0] > 0, weight: ints(index, 2)[1] / 100 })),
        });
        break;
      case TYPE.deform:
      case TYPE.surface: {
        const [geometry, total, size, skip, fixedAt] = tables.frameInt.unsigned(this.intBase + width, 5);
        const fixed = (start: number, length: number): number[] =>
          tables.frameFloat.slice(this.floatBase + fixedAt + start, length);
        const frame = tweened((index) => ({
          vertices: fixed(0, skip).concat(floats(index, size), fixed(skip, total - size - skip)),
        }));
        if (type === TYPE.surface) lists.timeline.push({ ...entry, type, frame });
        else lists.ffd.push({ ...entry, ...this.meshes.get(geometry), frame });
        break;
      }
      default: {
        const [unit, key] = INTEGER_TYPES.get(type) ?? [];
        const frame = unit && key ? tweened((index) => ({ [key]: ints(index, Math.max(1, width))[0] / unit })) : [{}];
        lists.timeline.push({ ...entry, type, frame });
      }
    }
  }

  /**
   * Merges a timeline into the previous entry if both have the same owner and timing, since JSON has one entry for each
   * bone or slot.
   */
  private merge(list: JsonObject[], entry: JsonObject, keys: JsonObject): void {
    const last = list.at(-1);
    if (last && last.name === entry.name && last.scale === entry.scale && last.offset === entry.offset)
      Object.assign(last, keys);
    else list.push({ ...entry, ...keys });
  }
}

/** Converts a back-to-front list of slots to JSON's pairs of a slot index and its draw order offset. */
function drawOrderOffsets(order: number[]): number[] {
  return order
    .map((slot, position) => [slot, position - slot])
    .sort(([first], [second]) => first - second)
    .flat();
}
