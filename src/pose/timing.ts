import type { Clip } from '../rig/clips.js';
import { round } from '../rig/geometry.js';
import type { Rig } from '../rig/rig.js';
import { enforce, type Limits } from '../support/limits.js';
import { slackOf, snapToInteger } from './clock.js';
import { maxDifference, samePose, totalDifference } from './draw-list.js';
import { hasPhysics, hasSprings, STEPS_PER_SECOND, type Warmup } from './physics/simulation.js';
import { clipOf, type Playback } from './playback.js';
import { Player } from './player.js';

/** For clips whose format has no frame rate. */
export const DEFAULT_FPS = 30;
/** How many cycles of a loop the physics runs before the first frame. */
const WARMUP_CYCLES = 2;
/** The warm-up grows up to this many seconds. */
const MAX_WARMUP_SECONDS = 5;
/** A loop counts as seamless if its pose jumps by no more than this many rig units. */
const SEAMLESS_TOLERANCE = 0.25;
/** A closing pose is a near-duplicate of the first if it differs by less than this fraction of a frame's movement. */
const NEAR_REPEAT = 0.25;

interface FrameOptions {
  fps?: number;
  /** The playback speed. 0.5 gives twice as many frames. */
  speed?: number;
  lastFrame: 'auto' | 'keep' | 'drop';
}

export interface TimingOptions extends FrameOptions {
  /** The times to pose instead of the clip's frames, in seconds of the clip. `speed` does not affect them. */
  at?: number[];
  /** The clip plays once, even if its file says that it loops. */
  playsOnce?: boolean;
  /** The clips to play on top, the last one uppermost. */
  overlays?: number[];
  physics: boolean;
  warmup?: number;
}

/** The frames of one clip to bake. */
export interface ClipTiming {
  playback: Playback;
  fps: number;
  loops: boolean;
  /** The time of each frame, in seconds of the clip. */
  times: number[];
  /** Seconds of the clip for each second of output. */
  speed: number;
}

/**
 * Whether the pose at `last` duplicates the first pose. Artists close a loop by hand, so a near-duplicate counts too.
 */
function repeatsFirstPose({ duration, clock }: Clip, last: number, player: Player): boolean {
  const frame = 1 / clock.rate;
  const [first, closing] = [0, last].map((time) => player.poseAt(time));
  if (samePose(first, closing)) return true;
  // A pose that is still moving towards the first is a real frame, however near it is.
  if (!samePose(closing, player.poseAt(Math.max(last, duration - frame / 100)))) return false;
  const [second, beforeLast] = [frame, Math.max(0, last - frame)].map((time) => player.poseAt(time));
  return (
    (totalDifference(closing, first) ?? Infinity) <
    NEAR_REPEAT * Math.min(totalDifference(first, second) ?? 0, totalDifference(beforeLast, closing) ?? 0)
  );
}

/** A loop's period in seconds: its duration, without a closing frame that duplicates the first. */
function loopLength(clip: Clip, player: Player): number {
  const closing = clip.duration - 1 / clip.clock.rate;
  const repeats = clip.includesClosingFrame && snapToInteger(closing * clip.clock.rate) > 0;
  return repeats && repeatsFirstPose(clip, closing, player) ? closing : clip.duration;
}

/** A player without overlays, hidden slots or physics, so that those options do not change a clip's frames. */
function plainPlayer(rig: Rig, { armature, skins, clip, once }: Playback): Player {
  return new Player(rig, { armature, skins, clip, once });
}

type FrameTimes = Pick<ClipTiming, 'times' | 'speed'>;

function timesOf(count: number, fps: number, speed: number, limits: Limits): number[] {
  enforce(limits, 'frames', count, `Look for a stray key, lower --fps${speed < 1 ? ', raise --speed' : ''}`);
  return Array.from({ length: count }, (_, frame) => (frame * speed) / fps);
}

/** The frames of a loop at another speed. The speed is adjusted so that the loop has a whole number of frames. */
function retimedLoop(clip: Clip, options: Required<FrameOptions>, player: Player, limits: Limits): FrameTimes {
  const { fps, lastFrame } = options;
  const length = lastFrame === 'auto' ? loopLength(clip, player) : clip.duration - (lastFrame === 'drop' ? 1 / fps : 0);
  const count = Math.max(1, Math.round((length * fps) / options.speed));
  const speed = length > 0 ? round((length * fps) / count, 12) : options.speed;
  return { times: timesOf(count, fps, speed, limits), speed };
}

function framesOf(clip: Clip, options: Required<FrameOptions>, player: Player, limits: Limits): FrameTimes {
  const { fps, speed, lastFrame } = options;
  if (clip.loops && speed !== 1) return retimedLoop(clip, options, player, limits);
  const count = Math.max(1, Math.ceil(snapToInteger(((clip.duration - slackOf(clip)) * fps) / speed)));
  const times = timesOf(count, fps, speed, limits);
  const last = times[count - 1];
  const mayRepeat = lastFrame === 'auto' && clip.loops && clip.includesClosingFrame;
  if (count > 1 && (lastFrame === 'drop' || (mayRepeat && repeatsFirstPose(clip, last, player)))) times.pop();
  if (lastFrame === 'auto' && !clip.loops && !samePose(player.poseAt(last), player.poseAt(clip.duration))) {
    times.push(clip.duration);
  }
  return { times, speed };
}

/**
 * The number of warm-up cycles after which a loop is seamless. Slow springs on a short loop need more than the default.
 * If no count within the limit is seamless, this gives the best one.
 */
function cyclesUntilSeamless(rig: Rig, { armature, skins, clip: index }: Playback, { duration, clock }: Clip): number {
  const player = new Player(rig, {
    armature,
    skins,
    clip: index,
    physics: { cycles: WARMUP_CYCLES, period: clock.period },
  });
  let best = { cycles: WARMUP_CYCLES, gap: Infinity };
  let start = player.poseAt(0);
  for (let cycles = WARMUP_CYCLES; cycles * duration <= MAX_WARMUP_SECONDS && best.gap > SEAMLESS_TOLERANCE; cycles++) {
    const end = player.poseAt((cycles - WARMUP_CYCLES + 1) * duration);
    const gap = maxDifference(start, end);
    if (gap < best.gap) best = { cycles, gap };
    start = end;
  }
  return best.cycles;
}

function defaultWarmupCycles(rig: Rig, playback: Playback, clip: Clip): number {
  const isShort = clip.duration * STEPS_PER_SECOND >= 1 && (WARMUP_CYCLES + 1) * clip.duration <= MAX_WARMUP_SECONDS;
  return isShort && hasSprings(rig.armatures[playback.armature])
    ? cyclesUntilSeamless(rig, playback, clip)
    : WARMUP_CYCLES;
}

function warmupOf(rig: Rig, playback: Playback, options: TimingOptions, limits: Limits): Warmup {
  const clip = clipOf(rig, playback);
  if (!clip || !hasPhysics(rig.armatures[playback.armature])) return { cycles: 0, period: 0 };
  const cycles = options.warmup ?? (clip.loops && !options.at ? defaultWarmupCycles(rig, playback, clip) : 0);
  if (cycles === 0) return { cycles, period: 0 };
  const ownFrames = { fps: clip.clock.rate, speed: 1, lastFrame: options.lastFrame };
  const period = clip.includesClosingFrame
    ? framesOf(clip, ownFrames, plainPlayer(rig, playback), limits).times.length
    : clip.clock.period;
  enforce(limits, 'frames', cycles * Math.max(period, clip.duration * DEFAULT_FPS), 'Lower --warmup');
  return { cycles, period };
}

/** Adds the options to `chosen`, except for physics. */
function playbackOf(rig: Rig, chosen: Playback, { playsOnce, overlays = [] }: TimingOptions): Playback {
  const playback = playsOnce ? { ...chosen, once: true } : { ...chosen };
  if (overlays.length === 0) return playback;
  const { clips } = rig.armatures[chosen.armature];
  const periodOf = (clip: number): number => loopLength(clips[clip], plainPlayer(rig, { ...chosen, clip }));
  return { ...playback, overlays: overlays.map((clip) => ({ clip, period: periodOf(clip) })) };
}

/** Decides at which times a clip is posed, and how long its physics warms up. */
export function timeClip(rig: Rig, chosen: Playback, options: TimingOptions, limits: Limits): ClipTiming {
  const playback = playbackOf(rig, chosen, options);
  const clip = clipOf(rig, playback);
  const { at, lastFrame, fps = clip?.fps ?? DEFAULT_FPS, speed = 1 } = options;
  // Physics and nested clips are replayed from the start, so a late time costs as much as the frames before it.
  const latest = at?.reduce((most, time) => Math.max(most, time), 0) ?? clip?.duration ?? 0;
  enforce(limits, 'frames', latest * Math.max(clip?.fps ?? 0, DEFAULT_FPS), 'Look for a stray key or time');
  const frames =
    clip && !at
      ? framesOf(clip, { fps, speed, lastFrame }, plainPlayer(rig, playback), limits)
      : { times: at ?? [0], speed };
  if (options.physics) playback.physics = warmupOf(rig, playback, options, limits);
  return { playback, fps, loops: clip?.loops ?? false, ...frames };
}
