import type { Fields, JsonObject } from '../../../support/json.js';
import { uniqueBy } from '../../../support/lists.js';
import { TYPE } from '../timeline-types.js';

/** The draw order of an armature whose slots and keys have a `z`, which may be fractional. */
export class ZOrder {
  /** From back to front. */
  readonly slots: Fields[];
  private readonly setupZ: Map<string, number>;
  /** Maps each `z` in use to an integer rank, preserving order. Empty if no key changes a slot's `z`. */
  private readonly ranks: Map<number, number>;

  /** With `isGlobal`, a key's `z` replaces the slot's setup `z`. Otherwise it is an offset. */
  constructor(
    armature: Fields,
    private readonly isGlobal: boolean,
  ) {
    const listed = uniqueBy(
      armature.objects('skin').flatMap((skin) => skin.objects('slot')),
      (slot) => slot.string('name'),
    );
    const placed = listed.map((slot, index) => ({ slot, z: slot.number('z', index) }));
    this.setupZ = new Map(placed.map(({ slot, z }) => [slot.string('name'), z]));
    this.slots = placed.sort((one, other) => one.z - other.z).map(({ slot }) => slot);

    const timelines = armature.objects('animation').flatMap((clip) => clip.objects('timeline'));
    const keyed = timelines.flatMap((timeline) => this.keyedZ(timeline));
    const used = keyed.length > 0 ? [...new Set([...keyed, ...this.setupZ.values()])] : [];
    this.ranks = new Map(used.sort((one, other) => one - other).map((z, rank) => [z, rank]));
  }

  zIndexOf(slot: Fields): number | undefined {
    return this.ranks.get(this.setupZ.get(slot.string('name')) ?? 0);
  }

  /** Converts the `z` of a timeline's keys to a `zIndex` timeline. Empty if the keys never change `z`. */
  timelinesFor(timeline: Fields): JsonObject[] {
    const keys = timeline.objects('frame');
    const frame = this.keyedZ(timeline).map((z, at) => ({
      duration: keys[at].raw.duration,
      value: this.ranks.get(z),
    }));
    return frame.length > 0 ? [{ ...timeline.raw, type: TYPE.zIndex, frame }] : [];
  }

  /** The slot's `z` at each key. Empty if every key has the setup value. */
  private keyedZ(timeline: Fields): number[] {
    const own = this.setupZ.get(timeline.string('name'));
    if (own === undefined) return [];
    const keyed = timeline
      .objects('frame')
      .map((key) => (this.isGlobal ? key.number('z', own) : own + key.number('z')));
    return keyed.some((z) => z !== own) ? keyed : [];
  }
}
