import { type ArmaturePlan, planFrames } from '../frames/plan.js';
import type { Settings } from '../options/options.js';
import { Player } from '../pose/player.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import type { Clip } from '../rig/clips.js';
import type { Rig } from '../rig/rig.js';
import { quoteAll, UsageError } from '../support/errors.js';

export interface PoseSample {
  /** Seconds. */
  time: number;
  /** Each bone's origin in rig space. Bones that share a name, and bones of an inactive skin, are left out. */
  bones: Record<string, [number, number]>;
  /** Back to front. `points` are x, y pairs: a mesh's vertices, or a picture's corners clockwise from its top-left. */
  draws: { name: string; points: number[]; color: number[] }[];
}

export interface ClipPoses {
  name: string;
  fps: number;
  /** The length of one cycle, in seconds. */
  duration: number;
  samples: PoseSample[];
}

/** Plans the frames of the chosen clip. Throws unless the settings choose exactly one clip. */
export function planOneClip(rig: Rig, settings: Settings): ArmaturePlan {
  const plans = planFrames(rig, settings);
  const clips = plans.flatMap((plan) => plan.clips);
  if (clips.length === 1) return plans[0];
  throw new UsageError(
    'a pose needs exactly one clip',
    `Choose one of ${quoteAll(clips.map(({ name }) => name))} with --clip.`,
  );
}

export function poseClip(rig: Rig, settings: Settings): ClipPoses {
  const { playback, name, fps, times } = planOneClip(rig, settings).clips[0];
  const { bones, clips } = rig.armatures[playback.armature];
  const source: Clip | undefined = clips[playback.clip];
  const nameCounts = new Map<string, number>();
  for (const bone of bones) nameCounts.set(bone.name, (nameCounts.get(bone.name) ?? 0) + 1);
  const skins = new SkinLookup(rig.armatures[playback.armature], playback.skins);
  const reportedBones = [...bones.keys()].filter(
    (bone) => !bones[bone].helper && nameCounts.get(bones[bone].name) === 1 && skins.usesBone(bone),
  );

  const player = new Player(rig, playback);
  const samples = times.map((time): PoseSample => {
    const pose = player.poseAt(time);
    return {
      time,
      bones: Object.fromEntries(
        reportedBones.map((bone) => [bones[bone].name, [pose.bones[bone].x, pose.bones[bone].y]]),
      ),
      draws: pose.draws.flatMap((draw) =>
        draw.kind === 'texture' ? { name: draw.name, points: Array.from(draw.points), color: draw.color } : [],
      ),
    };
  });
  return { name: source?.name ?? name, fps, duration: source?.duration ?? 0, samples };
}
