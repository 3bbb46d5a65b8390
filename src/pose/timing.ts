import type { Clip } from '../rig/clips.js';
import { enforce, type Limits } from '../rig/limits.js';
import type { Rig } from '../rig/rig.js';
import { snap } from './clock.js';
import { movement, samePose } from './draw-list.js';
import { hasPhysics } from './physics.js';
import { type Playback, Player } from './player.js';

/** For clips whose format has no frame rate. */
export const DEFAULT_FPS = 30;
const LOOP_WARMUP = 2;
/** A closing pose that is nearer to the first than this share of a frame's movement would show as a hitch. */
const NEAR_REPEAT = 0.25;

export interface TimingOptions {
  fps?: number;
  /** Seconds; replaces the clip's frames. */
  at?: number[];
  lastFrame: 'auto' | 'keep' | 'drop';
  physics: boolean;
  warmup?: number;
}

/** The frames of one clip to bake. */
export interface ClipTiming {
  playback: Playback;
  fps: number;
  loops: boolean;
  /** Seconds. */
  times: number[];
}

/** Artists close a loop by hand, and often leave a part or two a little off. */
function repeatsFirstPose({ duration, clock }: Clip, last: number, player: Player): boolean {
  const frame = 1 / clock.rate;
  const [first, closing] = [0, last].map((time) => player.poseAt(time));
  if (samePose(first, closing)) return true;
  // A pose that still moves on towards the first is a frame in its own right, however near it has come.
  if (!samePose(closing, player.poseAt(Math.max(last, duration - frame / 100)))) return false;
  const [second, beforeLast] = [frame, Math.max(0, last - frame)].map((time) => player.poseAt(time));
  return (
    (movement(closing, first) ?? Infinity) <
    NEAR_REPEAT * Math.min(movement(first, second) ?? 0, movement(beforeLast, closing) ?? 0)
  );
}

function frameTimes(
  clip: Clip,
  fps: number,
  rule: TimingOptions['lastFrame'],
  player: Player,
  limits: Limits,
): number[] {
  const count = Math.max(1, Math.ceil(snap(clip.duration * fps)));
  enforce(limits, 'frames', count, 'Look for a stray key, lower --fps');
  const times = Array.from({ length: count }, (_, frame) => frame / fps);
  if (rule === 'keep') return times;
  const last = times[count - 1];
  if (rule === 'drop') return count > 1 ? times.slice(0, -1) : times;
  if (clip.loops) {
    const repeats = clip.includesClosingFrame && count > 1 && repeatsFirstPose(clip, last, player);
    return repeats ? times.slice(0, -1) : times;
  }
  return samePose(player.poseAt(last), player.poseAt(clip.duration)) ? times : [...times, clip.duration];
}

export function timeClip(rig: Rig, playback: Playback, options: TimingOptions, limits: Limits): ClipTiming {
  const clip: Clip | undefined = rig.armatures[playback.armature].clips[playback.clip];
  const fps = options.fps ?? clip?.fps ?? DEFAULT_FPS;
  const loops = clip?.loops ?? false;
  const still = new Player(rig, { ...playback, physics: undefined });
  // Physics and nested clips are replayed from the start, so a late time costs as much as the frames before it.
  const latest = options.at?.reduce((most, time) => Math.max(most, time), 0) ?? clip?.duration ?? 0;
  enforce(limits, 'frames', latest * Math.max(clip?.fps ?? 0, DEFAULT_FPS), 'Look for a stray key or time');
  const times = options.at ?? (clip ? frameTimes(clip, fps, options.lastFrame, still, limits) : [0]);
  if (!options.physics) return { playback, fps, loops, times };

  const stepped = hasPhysics(rig.armatures[playback.armature]);
  const cycles = clip && stepped ? (options.warmup ?? (loops && !options.at ? LOOP_WARMUP : 0)) : 0;
  const period = clip && cycles > 0 ? frameTimes(clip, clip.clock.rate, options.lastFrame, still, limits).length : 0;
  enforce(limits, 'frames', cycles * Math.max(period, (clip?.duration ?? 0) * DEFAULT_FPS), 'Lower --warmup');
  return { playback: { ...playback, physics: { cycles, period } }, fps, loops, times };
}
