import type { Settings } from '../options/options.js';
import type { ClipIds } from '../output/names.js';
import type { Playback } from '../pose/player.js';
import { type ClipTiming, timeClip } from '../pose/timing.js';
import type { Clip } from '../rig/clips.js';
import { enforce } from '../rig/limits.js';
import type { Rig } from '../rig/rig.js';
import { distinctNames, safeName } from '../support/names.js';
import { chooseArmatures, chooseClips, chooseSkins, matchNames, missingPartsWarning, namesOf } from './select.js';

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

/** All that is baked of one armature. Its frames share one cell. */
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

/** Of several armatures, each gives those of the wanted clips and skins that it has. */
function narrowed(wanted: string[] | undefined, parts: readonly { name: string }[]): string[] | undefined {
  return wanted?.filter((name) => matchNames(name, namesOf(parts)).length > 0);
}

function planArmature(
  rig: Rig,
  index: number,
  settings: Settings,
  hasSiblings: boolean,
  highestFps: number,
): ArmaturePlan {
  const armature = rig.armatures[index];
  const skins = chooseSkins(armature, settings.skin);
  const skinIds = idsOf(armature.skins);
  const each = settings.skin ? skins : [...armature.skins.keys()];
  const skinSets = settings.perSkin && each.length > 0 ? each.map((skin) => [skin, ...armature.defaultSkins]) : [skins];
  const names = distinctNames(
    armature.clips.map(({ name }) => name || 'unnamed'),
    (name) => name,
  );
  const clipIds = idsOf(armature.clips);
  const armatureId = idsOf(rig.armatures)[index];
  const chosen = chooseClips(armature, settings.clip);

  let frames = 0;
  const clips = skinSets.flatMap((skinSet) =>
    chosen.map((clipIndex): PlannedClip => {
      const clip: Clip | undefined = armature.clips[clipIndex];
      const fps = settings.fps ?? clip?.fps;
      const options = { ...settings, fps: fps && Math.min(fps, highestFps) };
      const timing = timeClip(rig, { armature: index, skins: skinSet, clip: clipIndex }, options, settings.limits);
      frames += timing.times.length * settings.loops;
      enforce(settings.limits, 'frames', frames, 'Choose fewer clips, lower --fps');
      return {
        ...timing,
        source: clip,
        name: names[clipIndex] ?? REST_POSE,
        ids: {
          armature: armatureId,
          hasSiblings,
          skin: skinIds[skinSet[0]] ?? 'default',
          clip: clipIds[clipIndex] ?? REST_POSE,
        },
      };
    }),
  );
  const warnings = [...chosen.map((clip) => armature.clips[clip]?.warning), missingPartsWarning(armature, skinSets[0])];
  return {
    armature: index,
    clips,
    hasSiblings,
    notes: [],
    warnings: warnings.filter((warning) => warning !== undefined),
  };
}

export function planArmatures(rig: Rig, settings: Settings, highestFps = Infinity): ArmaturePlan[] {
  const chosen = chooseArmatures(rig, settings.armature);
  const hasSiblings = chosen.length > 1;
  if (hasSiblings) {
    // A name that no armature has is still an error.
    const everything = {
      ...rig.armatures[chosen[0]],
      clips: chosen.flatMap((index) => rig.armatures[index].clips),
      skins: chosen.flatMap((index) => rig.armatures[index].skins),
    };
    chooseClips(everything, settings.clip);
    chooseSkins(everything, settings.skin);
  }
  return chosen.flatMap((index) => {
    const { clips, skins } = rig.armatures[index];
    const skin = narrowed(settings.skin, skins);
    const own = hasSiblings
      ? { ...settings, clip: narrowed(settings.clip, clips), skin: skin?.length ? skin : undefined }
      : settings;
    return own.clip?.length === 0 ? [] : planArmature(rig, index, own, hasSiblings, highestFps);
  });
}
