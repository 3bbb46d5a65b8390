import type { TimeSpan } from '../../rig/pruning.js';
import type { Fields } from '../../support/json.js';

interface AttachmentKey {
  time: number;
  name: string | null;
}

function nameIn(fields: Fields, key: string): string | null {
  return fields.has(key) ? fields.string(key) : null;
}

/** Keys a slot empty during the spans. At all other times it shows what its own keys and the setup pose give. */
export function keySlotOff(clip: Fields, slot: Fields, spans: TimeSpan[]): void {
  const slotName = slot.string('name');
  const slots = clip.object('slots');
  const timelines = Object.hasOwn(slots.raw, slotName) ? slots.object(slotName) : undefined;
  const byTime = (first: AttachmentKey, second: AttachmentKey): number => first.time - second.time;
  const own = (timelines?.objects('attachment') ?? [])
    .map((key): AttachmentKey => ({ time: key.number('time'), name: nameIn(key, 'name') }))
    .sort(byTime);
  const setup: AttachmentKey = { time: 0, name: nameIn(slot, 'attachment') };
  // A new timeline starts at 0, so that a clip on a lower track cannot leave the slot empty while this one needs it.
  const base = own.length > 0 ? own : [setup];
  const shownAt = (time: number): string | null => (base.findLast((key) => key.time <= time) ?? setup).name;
  const isOff = (time: number): boolean => spans.some(({ start, end }) => time >= start && time < end);

  const keyed = new Set(base.map(({ time }) => time));
  const added = spans
    .flatMap(({ start, end }) => [start, end])
    .filter((time) => time < Infinity && !keyed.has(time) && shownAt(time) !== null)
    .map((time) => ({ time, name: shownAt(time) }));
  const attachment = [...base, ...added]
    .sort(byTime)
    .map(({ time, name }) => ({ time, name: isOff(time) ? null : name }));
  // A plain assignment would fail for a slot called __proto__.
  clip.raw.slots = { ...slots.raw, [slotName]: { ...timelines?.raw, attachment } };
}
