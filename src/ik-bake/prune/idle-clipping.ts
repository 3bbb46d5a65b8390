import { withClocks } from '../../pose/clock.js';
import { attachmentsOf } from '../../rig/attachment-queries.js';
import { tracksOf } from '../../rig/clip-queries.js';
import type { Clip } from '../../rig/clips.js';
import type { IdleClipping, TimeSpan } from '../../rig/pruning.js';
import type { Armature, Rig, Skin } from '../../rig/rig.js';
import { groupBy } from '../../support/lists.js';
import { bonesMovedByPhysics } from '../physics-reach.js';
import { ClippingProbe, type SkinChoice } from './clipping-probe.js';

const STEPS_PER_TICK = 4;
/** How far inside a step its two ends are sampled, in seconds, so that both lie between the same keys. */
const STEP_INSET = 1e-6;
/** A span's ends lie on this grid, at least one division inside the idle time. That is far more than times round. */
const DIVISIONS_PER_SECOND = 1000;
const PROBES_PER_PAUSE = 64;

/** A slot at one step: it shows nothing, it shows a clipping attachment that cuts nothing, or it must stay as it is. */
type SlotState = 'empty' | 'idle' | 'needed';

function switchedSlots(clip: Clip): number[] {
  return tracksOf(clip).flatMap((track) =>
    track.target === 'slots' && track.channel === 'attachment' ? track.index : [],
  );
}

/** The slots that hold a clipping attachment and that a clip's keys can empty. */
function switchableSlots(armature: Armature, unpredictable: Set<number>): number[] {
  const { constraints, clips, slots } = armature;
  const sliders = constraints.filter((constraint) => constraint.kind === 'slider');
  // A slider that physics drives can change colours, shapes and the draw order at any time.
  const isErratic = sliders.some(
    ({ driver, clip }) =>
      driver && unpredictable.has(driver.bone) && tracksOf(clips[clip]).some(({ target }) => target !== 'bones'),
  );
  if (isErratic) return [];
  // A slider applies after the clip, and so would override its keys.
  const overridden = new Set(sliders.flatMap(({ clip }) => switchedSlots(clips[clip])));
  return [...slots.keys()].filter(
    (slot) => !overridden.has(slot) && attachmentsOf(armature, slot).some(({ kind }) => kind === 'clipping'),
  );
}

function changesPose({ bones = [], constraints = [], slots }: Skin): boolean {
  const hasPath = [...slots.values()].some((list) => list.some((attachment) => attachment?.kind === 'path'));
  return bones.length > 0 || constraints.length > 0 || hasPath;
}

/**
 * Games combine skins freely. Skins that only supply attachments are therefore checked together, under no other skin,
 * under each skin that changes the pose, and under all of those at once.
 */
function skinChoices({ skins, baseSkin }: Armature): SkinChoice[] {
  const posing = [...skins.keys()].filter((skin) => changesPose(skins[skin]));
  const plain = [...skins.keys()].filter((skin) => skin === baseSkin || !changesPose(skins[skin]));
  const sets = [[], ...posing.map((skin) => [skin]), ...(posing.length > 1 ? [posing] : [])];
  return sets.map((chosen) => ({ chosen, showing: [...new Set([...chosen, ...plain])] }));
}

/** Divides a clip into short steps that hold no key. The last step lies after the clip's end, for the held pose. */
function stepsOf({ clock, timelines }: Clip): TimeSpan[] {
  const gridSize = (Math.ceil(clock.period) + 1) * STEPS_PER_TICK;
  const grid = Array.from({ length: gridSize + 1 }, (_, step) => step / STEPS_PER_TICK / clock.rate);
  const keyTimes = timelines.flatMap(({ clock: { rate }, tracks }) =>
    tracks.flatMap(({ keys }) => keys.map(({ tick }) => Math.max(0, tick / rate))),
  );
  const times = [...new Set([...grid, ...keyTimes])].sort((first, second) => first - second);
  return times
    .slice(1)
    .map((end, at) => ({ start: times[at], end }))
    .filter(({ start, end }) => end - start > 2 * STEP_INSET);
}

/** The runs of steps in which a slot is never needed, if they are worth their keys. */
function idleSpans(steps: TimeSpan[], states: SlotState[], { duration, clock }: Clip): TimeSpan[] {
  const spans: TimeSpan[] = [];
  for (let first = 0, after = 0; first < steps.length; first = after + 1) {
    let idleSeconds = 0;
    for (after = first; after < steps.length && states[after] !== 'needed'; after++) {
      if (states[after] === 'idle')
        idleSeconds += Math.max(0, Math.min(steps[after].end, duration) - steps[after].start);
    }
    const start = first === 0 ? 0 : Math.ceil(steps[first].start * DIVISIONS_PER_SECOND) + 1;
    const end = after === steps.length ? Infinity : Math.floor(steps[after].start * DIVISIONS_PER_SECOND) - 1;
    const span = { start: start / DIVISIONS_PER_SECOND, end: end / DIVISIONS_PER_SECOND };
    // A key after the clip's end would lengthen the clip.
    if (idleSeconds * clock.rate >= 1 && span.start < Math.min(span.end, duration)) spans.push(span);
  }
  return spans;
}

/**
 * Finds the time spans of each clip in which a clipping attachment cuts nothing, in any skin. Each clip is judged as it
 * plays alone. Art that physics moves always counts as cut, since its place depends on the game.
 */
export async function findIdleClipping(rig: Rig, index: number, pause: () => Promise<void>): Promise<IdleClipping[]> {
  const armature = rig.armatures[index];
  const unpredictable = bonesMovedByPhysics(armature);
  const switchable = switchableSlots(armature, unpredictable);
  if (switchable.length === 0) return [];
  const probes = skinChoices(armature).map((skins) => new ClippingProbe(armature, skins, unpredictable));
  const found: IdleClipping[] = [];
  let probeCount = 0;
  for (const [clipIndex, clip] of armature.clips.entries()) {
    const switched = new Set(switchedSlots(clip));
    const slots = switchable.filter((slot) => switched.has(slot) || armature.slots[slot].rest.attachment >= 0);
    if (clip.internal || slots.length === 0) continue;
    // A runtime reaches each key at its exact time. The longer period keeps the last step from wrapping around.
    const exact = withClocks(clip, (clock) => ({ ...clock, period: clock.period + 2, slack: 0 }));
    const steps = stepsOf(clip);
    const states = slots.map(() => steps.map((): SlotState => 'empty'));
    for (const [step, { start, end }] of steps.entries()) {
      for (const probe of probes) {
        if (probeCount++ % PROBES_PER_PAUSE === 0) await pause();
        const isNeeded = probe.probe(exact, { start: start + STEP_INSET, end: end - STEP_INSET }, slots);
        for (const [at, slot] of slots.entries()) {
          if (isNeeded.has(slot) && states[at][step] !== 'needed')
            states[at][step] = isNeeded.get(slot) ? 'needed' : 'idle';
        }
      }
    }
    for (const [at, slot] of slots.entries()) {
      const spans = idleSpans(steps, states[at], clip);
      if (spans.length > 0) found.push({ slot, clip: clipIndex, spans });
    }
  }
  return found;
}

/** The name of each slot that is keyed off, with the names of the clips in which that happens. */
export function keyedOffClipping(
  { slots, clips }: Armature,
  idle: IdleClipping[],
): { slot: string; clips: string[] }[] {
  return groupBy(idle, ({ slot }) => slot).map((group) => ({
    slot: slots[group[0].slot].name,
    clips: group.map(({ clip }) => clips[clip].name),
  }));
}
