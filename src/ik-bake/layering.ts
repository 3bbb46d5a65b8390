// Games layer clips, as when a hero aims while running. A constraint then follows both clips at once, but baked keys
// know only their own clip.
import { tracksOf } from '../rig/clip-queries.js';
import type { Clip } from '../rig/clips.js';
import { type Comparison, playersOf, poseDistance, visibleError } from './deviation.js';

/** A pair of clips is compared at this many times. */
const SAMPLES = 6;
/** Only this many clips, those that key the most, are tried as the lower layer. */
const MAX_BASE_CLIPS = 8;
/** An upper clip keys no more than this many parts, or this fraction of the lower clip's. */
const FEW = { parts: 3, fraction: 1 / 3 };

export interface LayeringDifference {
  upper: string;
  lower: string;
  /** In pixels. */
  error: number;
}

/** The bones and constraints that a clip keys. */
function keyedParts(clip: Clip): Set<string> {
  return new Set(
    tracksOf(clip).flatMap((track) =>
      track.target === 'bones' || track.target === 'constraints' ? `${track.target} ${track.index}` : [],
    ),
  );
}

/** Whether a clip looks made to lie over another: it keys only a few parts, and leaves at least half of the other's alone. */
function isPartialOver(upper: Set<string>, lower: Set<string>): boolean {
  const shared = [...upper].filter((part) => lower.has(part)).length;
  return upper.size > 0 && upper.size <= Math.max(FEW.parts, FEW.fraction * lower.size) && 2 * shared <= lower.size;
}

/** For each partial clip, the first lower clip with which the baked rig visibly differs from the source. */
export async function findLayeringDifferences(
  comparison: Comparison,
  armature: number,
  tolerance: number,
  pause: () => Promise<void>,
): Promise<LayeringDifference[]> {
  const { source, sourceBones } = comparison;
  const { clips, defaultSkins: skins } = source.armatures[armature];
  const parts = clips.map(keyedParts);
  const playable = [...clips.keys()].filter((clip) => !clips[clip].internal);
  const bases = playable.toSorted((first, second) => parts[second].size - parts[first].size).slice(0, MAX_BASE_CLIPS);
  const errorOf = (upper: number, lower: number): number => {
    const overlays = [{ clip: upper, period: clips[upper].duration }];
    const [expected, actual] = playersOf(comparison, { armature, skins, clip: lower, overlays });
    const duration = Math.max(clips[lower].duration, clips[upper].duration);
    const errors = Array.from({ length: SAMPLES }, (_, step) => {
      const seconds = (duration * (step + 0.4)) / SAMPLES;
      return poseDistance(expected.poseAt(seconds), actual.poseAt(seconds), sourceBones[armature]);
    });
    return Math.max(0, ...errors.filter(Number.isFinite));
  };

  const differences: LayeringDifference[] = [];
  for (const upper of playable) {
    for (const lower of bases.filter((base) => base !== upper && isPartialOver(parts[upper], parts[base]))) {
      const error = errorOf(upper, lower);
      await pause();
      if (error <= visibleError(tolerance)) continue;
      differences.push({ upper: clips[upper].name, lower: clips[lower].name, error });
      break;
    }
  }
  return differences;
}
