import type { Fields, JsonObject } from '../../../support/json.js';
import { uniqueBy } from '../../../support/lists.js';
import { TYPE } from '../timeline-types.js';

/** The draw order of an armature whose slots and keys have a `z`, which may be fractional. */
export class Depths {
  /** From back to front. */
  readonly slots: Fields[];
  private readonly setup: Map<string, number>;
  /** From each `z` in use to a whole number in the same order. Empty if no key moves its slot. */
  private readonly ranks: Map<number, number>;

  /** With `isGlobal` a key's `z` replaces its slot's; without, it is added. */
  constructor(
    armature: Fields,
    private readonly isGlobal: boolean,
  ) {
    const listed = uniqueBy(
      armature.objects('skin').flatMap((skin) => skin.objects('slot')),
      (slot) => slot.string('name'),
    );
    const placed = listed.map((slot, place) => ({ slot, z: slot.number('z', place) }));
    this.setup = new Map(placed.map(({ slot, z }) => [slot.string('name'), z]));
    this.slots = placed.sort((one, other) => one.z - other.z).map(({ slot }) => slot);

    const timelines = armature.objects('animation').flatMap((clip) => clip.objects('timeline'));
    const keyed = timelines.flatMap((timeline) => this.keyedBy(timeline));
    const used = keyed.length > 0 ? [...new Set([...keyed, ...this.setup.values()])] : [];
    this.ranks = new Map(used.sort((one, other) => one - other).map((z, rank) => [z, rank]));
  }

  zIndexOf(slot: Fields): number | undefined {
    return this.ranks.get(this.setup.get(slot.string('name')) ?? 0);
  }

  /** The `zIndex` timeline that stands for the `z` of a timeline's keys, if they move its slot. */
  timelinesFor(timeline: Fields): JsonObject[] {
    const keys = timeline.objects('frame');
    const frame = this.keyedBy(timeline).map((z, at) => ({
      duration: keys[at].raw.duration,
      value: this.ranks.get(z),
    }));
    return frame.length > 0 ? [{ ...timeline.raw, type: TYPE.zIndex, frame }] : [];
  }

  /** The slot's `z` at each key; nothing if it is the setup value throughout. */
  private keyedBy(timeline: Fields): number[] {
    const own = this.setup.get(timeline.string('name'));
    if (own === undefined) return [];
    const keyed = timeline
      .objects('frame')
      .map((key) => (this.isGlobal ? key.number('z', own) : own + key.number('z')));
    return keyed.some((z) => z !== own) ? keyed : [];
  }
}
