import type { Clip } from '../rig/clips.js';
import type { Rig } from '../rig/rig.js';
import { drawnPointSampler, maxDistance } from './point-sampler.js';
import { wholeFrames } from './sample-ticks.js';

/** The tolerance for equal durations, in seconds. Writing a 32-bit float as a decimal can change it slightly. */
const SAME_DURATION = 1e-5;

export interface Deviation {
  /** The distance between the source and the bake, in pixels. */
  error: number;
  armature: string;
  /** Absent for the rest pose. */
  clip?: string;
  frame: number;
}

/** Finds where a baked rig deviates most from its source, over the rest pose and every whole frame of every clip. */
export async function worstDeviation(source: Rig, baked: Rig, pause: () => Promise<void>): Promise<Deviation> {
  let worst: Deviation = { error: 0, armature: source.armatures[0].name, frame: 0 };
  for (const [index, { name, clips }] of source.armatures.entries()) {
    for (const clipIndex of [-1, ...clips.keys()]) {
      const clip: Clip | undefined = clips[clipIndex];
      const lengthening = (baked.armatures[index].clips[clipIndex]?.duration ?? 0) - (clip?.duration ?? 0);
      const [expected, actual] = [source, baked].map((rig) => drawnPointSampler(rig, index, clipIndex));
      for (const frame of wholeFrames(clip)) {
        const error = Math.abs(lengthening) < SAME_DURATION ? maxDistance(expected(frame), actual(frame)) : Infinity;
        if (error > worst.error) worst = { error, armature: name, clip: clip?.name, frame };
        await pause();
      }
    }
  }
  return worst;
}
