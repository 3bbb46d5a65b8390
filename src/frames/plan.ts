// Decides which frames to draw: of which armatures, clips and skins, and at what times.
import type { Settings } from '../options/options.js';
import type { ClipIds } from '../output/names.js';
import { hasPhysics } from '../pose/physics/simulation.js';
import type { Playback } from '../pose/playback.js';
import { type ClipTiming, timeClip } from '../pose/timing.js';
import type { Clip } from '../rig/clips.js';
import type { Armature, Rig } from '../rig/rig.js';
import { enforce } from '../support/limits.js';
import { distinctNames, safeName } from '../support/names.js';
import { checkClipNames, chooseClips, noClipsLeft } from './choose-clips.js';
import { chooseSkins } from './choose-skins.js';
import { checkSlotNames, chooseHiddenSlots } from './choose-slots.js';
import { choose, namesOf, refuseUnmatched } from './select.js';

const REST_POSE = 'rest';

export interface PlannedClip extends ClipTiming {
  /** Absent for the rest pose. */
  source?: Clip;
  /** The clip's, as the artist wrote it but unique. */
  name: string;
  ids: ClipIds;
  /** Where slots are hidden: the same playback with all of them, which decides the cell. */
  unhidden?: Playback;
}

/** All that is baked of one armature. */
export interface ArmaturePlan {
  armature: number;
  clips: PlannedClip[];
  /** One of several armatures. */
  hasSiblings: boolean;
  warnings: string[];
  notes: string[];
}

function idsOf(parts: readonly { name: string }[]): string[] {
  return distinctNames(parts.map(({ name }) => safeName(name)));
}

function planArmature(
  rig: Rig,
  index: number,
  siblings: Armature[],
  settings: Settings,
  highestFps: number,
): ArmaturePlan {
  const armature = rig.armatures[index];
  const hasSiblings = siblings.length > 1;
  const skins = chooseSkins(armature, settings);
  const { baked, overlays, once, notes } = chooseClips(armature, siblings, settings);
  const hidden = chooseHiddenSlots(rig, index, settings);
  const names = namesOf(armature.clips.map(({ name }) => ({ name: name || 'unnamed' })));
  const [armatureIds, skinIds, clipIds] = [rig.armatures, armature.skins, armature.clips].map(idsOf);

  let frames = 0;
  const planClip = (skinSet: number[], clip: number): PlannedClip => {
    const source: Clip | undefined = armature.clips[clip];
    const fps = settings.fps ?? source?.fps;
    const options = { ...settings, fps: fps && Math.min(fps, highestFps), overlays, playsOnce: once.includes(clip) };
    const timing = timeClip(rig, { armature: index, skins: skinSet, clip }, options, settings.limits);
    frames += timing.times.length * settings.loops;
    enforce(settings.limits, 'frames', frames, 'Choose fewer clips, lower --fps');
    const skin = skinIds[skinSet[0]] ?? 'default';
    return {
      ...timing,
      ...(hidden && { playback: { ...timing.playback, ...hidden }, unhidden: timing.playback }),
      source,
      name: names[clip] ?? REST_POSE,
      ids: { armature: armatureIds[index], hasSiblings, skin, clip: clipIds[clip] ?? REST_POSE },
    };
  };
  const clips = skins.sets.flatMap((skinSet) => baked.map((clip) => planClip(skinSet, clip)));
  const warnings = [...baked, ...overlays].map((clip) => armature.clips[clip]?.warning).concat(skins.warning);
  if (settings.warmup && !siblings.some(hasPhysics)) notes.push('it has no physics, so --warmup does not apply');
  return { armature: index, clips, hasSiblings, notes, warnings: warnings.filter((warning) => warning !== undefined) };
}

/** A plan for each chosen armature that has any of the chosen clips. A name that none of them has is an error. */
export function planArmatures(rig: Rig, settings: Settings, highestFps = Infinity): ArmaturePlan[] {
  const wanted = settings.armature;
  const chosen = wanted === undefined ? [rig.mainArmature] : choose('armature', [wanted], namesOf(rig.armatures));
  const armatures = chosen.map((index) => rig.armatures[index]);
  refuseUnmatched(
    'skin',
    settings.skin ?? [],
    armatures.flatMap(({ skins }) => namesOf(skins)),
  );
  const warnings = [...checkClipNames(armatures, settings), ...checkSlotNames(rig, chosen, settings)];
  const plans = chosen
    .map((index) => planArmature(rig, index, armatures, settings, highestFps))
    .filter(({ clips }) => clips.length > 0);
  if (plans.length === 0) throw noClipsLeft(armatures);
  plans[0].warnings.push(...warnings);
  return plans;
}
