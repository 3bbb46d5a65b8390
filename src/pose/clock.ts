import type { Clip, Clock } from '../rig/clips.js';

/**
 * The rounding error to allow in ticks. (k / fps) · fps can fall just short of k, which would delay a stepped key by a
 * frame.
 */
export const TICK_EPSILON = 1e-6;

/** A position on a clock. */
export interface Moment {
  /** Ticks since the start of the pass. */
  tick: number;
  /** How many passes came before. */
  pass: number;
  finalPass: boolean;
  /** The clock's `slack`, in ticks. */
  slack: number;
}

/** Rounds a value that differs from a whole number only by floating-point error. */
export function snapToInteger(ticks: number): number {
  const whole = Math.round(ticks);
  return Math.abs(ticks - whole) < TICK_EPSILON ? whole : ticks;
}

/** Converts seconds to a position on a clock. Undefined after the last pass of a clock that ends at rest. */
export function readClock(clock: Clock, seconds: number, passes = clock.passes): Moment | undefined {
  const { period, direction, slack = 0 } = clock;
  if (period <= 0) return { tick: 0, pass: 0, finalPass: true, slack };
  const ticks = snapToInteger(seconds * clock.rate + clock.offset);
  if (ticks >= passes * period) {
    return clock.end === 'hold' ? { tick: period, pass: Math.ceil(passes) - 1, finalPass: true, slack } : undefined;
  }
  const pass = Math.floor(ticks / period);
  const forward = ticks - pass * period;
  const turnedAround = direction.startsWith('alternate') && pass % 2 !== 0;
  return {
    tick: direction.endsWith('reverse') === turnedAround ? forward : period - forward,
    pass,
    finalPass: pass >= passes - 1,
    slack,
  };
}

/** The largest rounding error of the clip's key times, in seconds. */
export function slackOf(clip: Clip | undefined): number {
  return clip?.clock.slack ? clip.clock.slack / clip.clock.rate : 0;
}

/** A copy of the clip in which `change` has been applied to every clock. */
export function withClocks(clip: Clip, change: (clock: Clock) => Clock): Clip {
  const timelines = clip.timelines.map(({ clock, tracks }) => ({ clock: change(clock), tracks }));
  return { ...clip, clock: change(clip.clock), timelines };
}
