import { snapToInteger } from '../pose/clock.js';
import type { Clip, Track } from '../rig/clips.js';
import type { KeyLayout } from '../rig/solved-ik.js';

/** A loop's end is sampled this many ticks early, so that the clock has not wrapped yet. */
const BEFORE_WRAP = 4e-6;
/** The value before a jump is sampled this many seconds early. That is more than any file's rounding of times. */
const BEFORE_JUMP = 1e-3;
/** A change within this many seconds counts as a jump. */
const MAX_JUMP_SECONDS = 1.2 * BEFORE_JUMP;
/** A time within this many ticks of a whole frame counts as that frame. */
const NEAR_FRAME = 0.015;
/**
 * The tolerance is this many times larger between frames. Otherwise fast motion would need many keys for each frame.
 */
const TOLERANCE_FACTOR_BETWEEN_FRAMES = 10;

/** The factor by which the tolerance is multiplied at a tick. */
export function toleranceFactorAt(tick: number): number {
  return Math.abs(tick - Math.round(tick)) < NEAR_FRAME ? 1 : TOLERANCE_FACTOR_BETWEEN_FRAMES;
}

export function ascending(ticks: number[]): number[] {
  return [...new Set(ticks)].sort((first, second) => first - second);
}

/** The ticks of a clip's whole frames, including its end. The rest pose has only tick 0. */
export function wholeFrames(clip: Clip | undefined): number[] {
  return Array.from({ length: Math.floor(snapToInteger(clip?.clock.period ?? 0)) + 1 }, (_, tick) => tick);
}

export function secondsAt(clip: Clip | undefined, tick: number): number {
  if (!clip) return 0;
  const { period, rate, passes } = clip.clock;
  return (tick > 0 && tick === period && passes > 1 ? tick - BEFORE_WRAP : tick) / rate;
}

/** The ticks at which the track can make a bone jump. */
function jumpsOf(track: Track): number[] {
  const { target, keys } = track;
  if (target === 'slots' ? track.channel !== 'attachment' : !['bones', 'constraints', 'deform'].includes(target))
    return [];
  return keys.flatMap(({ tick, value }, at) =>
    at === 0 || (keys[at - 1].curve.kind === 'hold' && keys[at - 1].value !== value) ? tick : [],
  );
}

/** The ticks to sample first: the whole frames and, if keys may lie between frames, both sides of each jump. */
export function firstTicks(clip: Clip, { keysEnd, keysBetweenFrames }: KeyLayout): number[] {
  if (!keysBetweenFrames) return wholeFrames(clip).slice(0, keysEnd ? undefined : -1);
  const { period, rate, slack = 0 } = clip.clock;
  const jumps = clip.timelines.flatMap(({ tracks }) => tracks.flatMap(jumpsOf)).filter((tick) => tick > slack);
  // Files keep times as 32-bit floats, so two ticks that give the same one cannot both have a key.
  const byTime = new Map<number, number>();
  const inner = ascending([...wholeFrames(clip), ...jumps.flatMap((tick) => [tick - BEFORE_JUMP * rate, tick])]);
  // Skip a frame if a jump was rounded up to just after it. rigbake applies that jump on the frame, but some runtimes
  // do not.
  const early = new Set(jumps.filter((tick) => tick % 1 > 0 && tick % 1 <= slack).map(Math.floor));
  for (const tick of inner) if (!early.has(tick)) byTime.set(Math.fround(tick / rate), tick);
  return ascending([0, ...[...byTime.values()].filter((tick) => tick > 0 && tick < period - slack), period]);
}

/** Whether two keys lie on either side of a jump. */
export function isJump({ clock }: Clip, from: number, to: number): boolean {
  return to - from < MAX_JUMP_SECONDS * clock.rate;
}

/** The midpoint of each two neighbouring ticks, if `isWanted` holds for either and no jump lies between them. */
export function midpointTicks(clip: Clip, ticks: number[], isWanted: (tick: number) => boolean): number[] {
  return ticks.slice(1).flatMap((to, at) => {
    const from = ticks[at];
    return !isJump(clip, from, to) && (isWanted(from) || isWanted(to)) ? (from + to) / 2 : [];
  });
}
