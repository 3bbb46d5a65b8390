// The times at which a clip is sampled, and at which keys may lie. All are ticks of the clip's clock.
import type { Clip, Track } from '../rig/clips.js';
import type { KeyLayout } from '../rig/solved-ik.js';

/** A loop's end is sampled this many ticks early, so that the clock has not wrapped yet. */
const BEFORE_WRAP = 4e-6;
/** The pose before a jump is sampled this many seconds early, and is then held. */
const BEFORE_JUMP = 1e-5;
/** A time within this many seconds of a whole frame is that frame, rounded by the editor. */
const NEAR_FRAME = 1e-4;
/** The shortest gaps between samples that are halved again: in seconds, and in ticks where keys lie on frames. */
const MIN_GAP = { seconds: 4e-5, ticks: 0.2 };
/** Key times get more decimals than this only where samples lie close together. */
const TIME_DECIMALS = 3;
const MAX_TIME_DECIMALS = 7;

export interface SampleTime {
  tick: number;
  /** A whole frame or the clip's end. The tolerance holds there, and a wider limit elsewhere. */
  isFrame: boolean;
  /** A stepped key of the source takes effect here. The previous sample has the pose just before that. */
  isJump?: boolean;
  /** A key for this sample must have exactly its time. Other key times may be rounded. */
  isExact?: boolean;
}

/** Whether the clip starts again at this tick, so that a key there is only approached and never reached. */
export function wrapsAt({ clock }: Clip, tick: number): boolean {
  return tick > 0 && tick === clock.period && clock.passes > 1;
}

export function secondsAt(clip: Clip | undefined, tick: number): number {
  return clip ? (wrapsAt(clip, tick) ? tick - BEFORE_WRAP : tick) / clip.clock.rate : 0;
}

/** The tick at which a runtime sees a time that is stored as a 32-bit float. */
function storedTick(seconds: number, rate: number): number {
  return Math.fround(seconds) * rate;
}

/** The ticks of a clip's whole frames, and of its end. The rest pose has only tick 0. */
export function frameTicks(clip: Clip | undefined, { timing }: KeyLayout): number[] {
  if (!clip) return [0];
  const { period, rate } = clip.clock;
  const frames = Array.from({ length: Math.ceil(period) }, (_, frame) => frame);
  if (timing === 'frames') return frames;
  const ticks = timing === 'seconds' ? frames.map((frame) => storedTick(frame / rate, rate)) : frames;
  return [...ticks.filter((tick) => tick < period), period];
}

function canMoveBones(track: Track): boolean {
  // A slot's attachment or a deformation can change the path that a constraint follows.
  if (track.target === 'slots') return track.channel === 'attachment';
  return track.target === 'bones' || track.target === 'constraints' || track.target === 'deform';
}

function jumpsOf({ keys, startsAtFirstKey }: Track): number[] {
  return keys.flatMap(({ tick, value }, at) => {
    const before = keys[at - 1];
    return (before ? before.curve.kind === 'hold' && before.value !== value : startsAtFirstKey) ? tick : [];
  });
}

/**
 * The sample that holds the pose before a jump. A frame just before the jump serves as that, since both get one key.
 * Otherwise the sample is new, and counts as a frame if the jump does: a game's clock may fall just short of a frame.
 */
function beforeJump(jump: SampleTime, previous: SampleTime, rate: number, { timing }: KeyLayout): SampleTime {
  if (jump.tick - previous.tick > 2 * NEAR_FRAME * rate) {
    // A late time needs more than the least step, since a 32-bit float has only seven digits.
    const steps = Math.ceil(jump.tick / rate / 10);
    const tick = storedTick((Math.round(jump.tick / rate / BEFORE_JUMP) - steps) * BEFORE_JUMP, rate);
    return {
      tick: Math.max(tick, (previous.tick + jump.tick) / 2),
      isFrame: timing === 'seconds' && jump.isFrame,
      isExact: true,
    };
  }
  if (previous.isExact) return previous;
  // The key must not lie after the frame, even as a 32-bit float: players that snap the jump to the frame would miss it.
  const seconds = previous.tick / rate;
  const tick = storedTick(Math.floor((seconds - 1e-7 * Math.max(1, seconds)) * 1e6) / 1e6, rate);
  return Object.assign(previous, { tick, isExact: true });
}

/** The whole frames and, where runtimes play between frames, the source's other keys and both sides of each jump. */
export function firstSampleTimes(clip: Clip | undefined, layout: KeyLayout): SampleTime[] {
  const byTick = new Map<number, SampleTime>(frameTicks(clip, layout).map((tick) => [tick, { tick, isFrame: true }]));
  if (!clip || layout.timing === 'frames') return [...byTick.values()];
  const { period, rate, offset } = clip.clock;
  const mark = (tick: number, flags: Partial<SampleTime>): void => {
    if (tick >= 0 && tick <= period) byTick.set(tick, { tick, isFrame: false, ...byTick.get(tick), ...flags });
  };
  const onClipTime = clip.timelines.filter(({ clock }) => clock.rate === rate && clock.offset === offset);
  for (const track of onClipTime.flatMap(({ tracks }) => tracks).filter(canMoveBones)) {
    for (const tick of jumpsOf(track))
      if (tick > 0 && !wrapsAt(clip, tick)) mark(tick, { isJump: true, isExact: true });
    for (const { tick } of track.keys)
      if (Math.abs(tick - Math.round(tick)) > NEAR_FRAME * rate) mark(tick, { isExact: true });
  }
  for (const tick of [0, period]) mark(tick, { isExact: true });

  const times: SampleTime[] = [];
  for (const time of [...byTick.values()].sort((first, second) => first.tick - second.tick)) {
    const previous = times.at(-1);
    const before = time.isJump && previous && beforeJump(time, previous, rate, layout);
    if (before && before !== previous) times.push(before);
    times.push(time);
  }
  return times;
}

/** A sample about halfway between two others. Undefined if they are close enough together, or if a jump parts them. */
export function midpointTime(
  from: SampleTime,
  to: SampleTime,
  rate: number,
  layout: KeyLayout,
): SampleTime | undefined {
  const [gap, middle] = [to.tick - from.tick, (from.tick + to.tick) / 2];
  if (layout.timing === 'frames' || to.isJump) return undefined;
  if (layout.timing === 'tweened-frames') return gap > MIN_GAP.ticks ? { tick: middle, isFrame: false } : undefined;
  if (gap / rate < MIN_GAP.seconds) return undefined;
  const decimals = Math.max(TIME_DECIMALS, Math.ceil(Math.log10((4 * rate) / gap)));
  const tick = storedTick(Number((middle / rate).toFixed(decimals)), rate);
  return tick > from.tick && tick < to.tick ? { tick, isFrame: false, isExact: true } : undefined;
}

/** Rounds a frame's time up to few decimals, so that the frame stays in the span that ends at its key. */
function shortTick(tick: number, maxShift: number, rate: number): number {
  for (let decimals = TIME_DECIMALS; decimals <= MAX_TIME_DECIMALS; decimals++) {
    const nearest = Math.round((tick / rate) * 10 ** decimals);
    const short = [nearest, nearest + 1]
      .map((units) => storedTick(units / 10 ** decimals, rate))
      .find((at) => at >= tick);
    if (short !== undefined && short - tick <= maxShift) return short;
  }
  return tick;
}

/** For each sample, the tick of a key that ends there, or NaN if no key may. It lies before the next sample. */
export function keyTicksOf(times: SampleTime[], rate: number, { timing }: KeyLayout): number[] {
  return times.map(({ tick, isFrame, isExact }, at) => {
    if (timing !== 'seconds') return isFrame ? tick : Number.NaN;
    if (isExact) return tick;
    return shortTick(tick, Math.min(tick - times[at - 1].tick, times[at + 1].tick - tick) / 10, rate);
  });
}
