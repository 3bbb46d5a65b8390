import type { Clip, Clock } from '../rig/clips.js';
import type { Rig } from '../rig/rig.js';
import { withClocks } from './clock.js';
import type { Warmup } from './physics/simulation.js';
import type { Overlay } from './sampler.js';

/** What to play, by index. */
export interface Playback {
  armature: number;
  /** The first skin has priority. */
  skins: number[];
  /** -1 for the rest pose. */
  clip: number;
  /** The clip holds its end instead of looping. */
  once?: boolean;
  /** Clips that play on top, the last one uppermost. Each starts again after `period` seconds. */
  overlays?: { clip: number; period: number }[];
  /**
   * Slots that draw nothing, including any armature nested in them. They still clip, and still give boxes and sockets.
   */
  hiddenSlots?: number[];
  /** The hidden slots of nested armatures, by armature index. */
  hiddenNestedSlots?: Record<number, number[]>;
  /** The warm-up of the physics. Without it, physics is off. */
  physics?: Warmup;
}

/** The clip to play, changed to hold its end if `once` is set. Undefined for the rest pose. */
export function clipOf(rig: Rig, { armature, clip: index, once }: Playback): Clip | undefined {
  const clip: Clip | undefined = rig.armatures[armature].clips[index];
  if (!clip?.loops || !once) return clip;
  // A timeline that repeats within the clip, or has an offset, does not end with the clip. It keeps looping.
  const endsWithClip = ({ period, rate, offset }: Clock): boolean =>
    offset === 0 && Math.abs(period / rate - clip.duration) < 1e-9;
  return { ...withClocks(clip, (clock) => (endsWithClip(clock) ? { ...clock, passes: 1 } : clock)), loops: false };
}

export function overlaysOf(rig: Rig, { armature, overlays = [] }: Playback): Overlay[] {
  return overlays.map(({ clip, period }) => ({ clip: rig.armatures[armature].clips[clip], period }));
}
