// Works out the times at which each clip spec is sampled.
import type { Settings } from '../options/options.js';
import type { ClipIds } from '../output/names.js';
import type { Playback } from '../pose/playback.js';
import { type ClipTiming, timeClip } from '../pose/timing.js';
import type { Rig } from '../rig/rig.js';
import { enforce } from '../support/limits.js';
import { type ArmatureClips, type ClipSpec, clipSpecsOf } from './clip-specs.js';

/** A clip whose frame times are known. */
export interface PlannedClip extends ClipTiming {
  name: string;
  ids: ClipIds;
  /**
   * Set if slots are hidden: the same playback with every slot shown. It decides the cell, so hiding a slot does not
   * move the rest.
   */
  unhiddenPlayback?: Playback;
}

export type ArmaturePlan = ArmatureClips<PlannedClip>;

/** Chooses the frame times of every clip. Throws if an armature would exceed the `frames` limit. */
export function planFrames(rig: Rig, settings: Settings, specs = clipSpecsOf(rig, settings)): ArmaturePlan[] {
  const { limits, loops } = settings;
  return specs.map((armature) => {
    let frames = 0;
    const planClip = (spec: ClipSpec): PlannedClip => {
      const { name, ids, source, hidden } = spec;
      const timing = timeClip(rig, source, spec, limits);
      frames += timing.times.length * loops;
      enforce(limits, 'frames', frames, 'Choose fewer clips, lower --fps');
      const playbacks = hidden && { playback: { ...timing.playback, ...hidden }, unhiddenPlayback: timing.playback };
      return { ...timing, ...playbacks, name, ids };
    };
    return { ...armature, clips: armature.clips.map(planClip) };
  });
}
