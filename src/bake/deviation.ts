import type { Clip } from '../rig/clips.js';
import type { Rig } from '../rig/rig.js';
import { tracerFor } from './bone-boxes.js';
import { gap, type Tracer, traceDrawn } from './landmarks.js';
import { wholeFrames } from './ticks.js';

/** Seconds. A duration may come back from a file as another spelling of the same 32-bit float. */
const SAME_DURATION = 1e-5;

export interface Deviation {
  /** Pixels. */
  error: number;
  armature: string;
  /** Absent for the rest pose. */
  clip?: string;
  frame: number;
}

/**
 * Where a baked rig strays furthest from its source: over the rest pose, and every whole frame of every clip.
 * `solvedTicks` has, by armature and clip, further ticks to look at. `pause` is awaited after each clip.
 */
export async function worstDeviation(
  source: Rig,
  baked: Rig,
  solvedTicks: number[][][],
  pause: () => Promise<void>,
): Promise<Deviation> {
  let worst: Deviation = { error: 0, armature: source.armatures[0].name, frame: 0 };
  for (const [index, armature] of source.armatures.entries()) {
    const traceBetweenFrames = tracerFor(armature);
    for (const clipIndex of [-1, ...armature.clips.keys()]) {
      const clip: Clip | undefined = armature.clips[clipIndex];
      const lengthening = (baked.armatures[index].clips[clipIndex]?.duration ?? 0) - (clip?.duration ?? 0);
      const compare = (trace: Tracer, ticks: number[]): void => {
        const [expected, actual] = [source, baked].map((rig) => trace(rig, index, clipIndex));
        for (const tick of ticks) {
          const error = Math.abs(lengthening) < SAME_DURATION ? gap(expected(tick), actual(tick)) : Infinity;
          if (error > worst.error)
            worst = { error, armature: armature.name, clip: clip?.name, frame: Math.round(tick) };
        }
      };
      compare(traceDrawn, wholeFrames(clip));
      compare(traceBetweenFrames, solvedTicks[index][clipIndex]?.filter((tick) => !Number.isInteger(tick)) ?? []);
      await pause();
    }
  }
  return worst;
}
