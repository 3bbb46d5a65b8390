// Decides which clips, and which of their frames, go into each file.
import { clipSpecsOf } from '../frames/clip-specs.js';
import type { MeasuredClip, MeasuredFrame } from '../frames/measured.js';
import { type ArmaturePlan, type PlannedClip, planFrames } from '../frames/plan.js';
import type { FrameTime } from '../frames/request.js';
import { isGlob, matchNames } from '../frames/select.js';
import type { Settings } from '../options/options.js';
import type { ClipIds } from '../output/names.js';
import { samePose } from '../pose/draw-list.js';
import { Player } from '../pose/player.js';
import type { Rig } from '../rig/rig.js';
import { enforce } from '../support/limits.js';

/** The clips of one file, in order. They have one armature, one skin and one frame rate. */
export interface Playlist<Clip extends PlannedClip> {
  clips: Clip[];
  ids: ClipIds;
}

/** Plans a rig's frames at no more than `maxFps`. Joined clips all take the highest of their frame rates. */
export function planVideos(rig: Rig, settings: Settings, maxFps = Infinity): ArmaturePlan[] {
  const specs = clipSpecsOf(rig, settings);
  const joinedFps = settings.join ? Math.max(...specs.flatMap(({ clips }) => clips.map(({ fps }) => fps))) : undefined;
  const resampled = specs.map((armature) => ({
    ...armature,
    clips: armature.clips.map((spec) => ({ ...spec, fps: Math.min(joinedFps ?? spec.fps, maxFps) })),
  }));
  return planFrames(rig, settings, resampled);
}

/**
 * Orders clips as --clip lists them. A clip plays each time that it is named, as in idle, jump, idle. A glob adds only
 * clips that have not played yet.
 */
function inOrderGiven<Clip extends PlannedClip>(clips: Clip[], wanted: string[] = []): Clip[] {
  const names = clips.map(({ name }) => name);
  const order: number[] = [];
  for (const name of [...wanted.filter((each) => !each.startsWith('!') || names.includes(each)), '*']) {
    const playsAgain = names.includes(name) || !isGlob(name);
    order.push(...matchNames([name], names).filter((index) => playsAgain || !order.includes(index)));
  }
  return order.map((index) => clips[index]);
}

/** Groups one armature's clips into files: one for each clip or, with --join, one for each skin. */
export function playlistsOf<Clip extends PlannedClip>(clips: readonly Clip[], settings: Settings): Playlist<Clip>[] {
  if (!settings.join) return clips.map((clip) => ({ clips: [clip], ids: clip.ids }));
  return [...new Set(clips.map(({ ids }) => ids.skin))].map((skin) => {
    const inSkin = clips.filter(({ ids }) => ids.skin === skin);
    const joined = inOrderGiven(inSkin, settings.clip);
    return { clips: joined, ids: { ...joined[0].ids, clip: joined.map(({ ids }) => ids.clip).join('-') } };
  });
}

/** Compares the poses without physics, as the check for a loop's duplicate last frame does. */
function showSamePose(rig: Rig, ...frames: [FrameTime, FrameTime]): boolean {
  const [first, second] = frames.map(({ playback, time }) =>
    new Player(rig, { ...playback, physics: undefined }).poseAt(time),
  );
  return samePose(first, second);
}

/**
 * The clip's frames, without the last one if it repeats the first frame of `next`. A last frame that is part of a hold
 * stays, so that the hold keeps its length.
 */
function framesWithoutSeamDuplicate(rig: Rig, clip: MeasuredClip, next: MeasuredClip | undefined): MeasuredFrame[] {
  const { frames } = clip;
  // The seam between two cycles of a looping clip was already handled when its frames were planned.
  if (!next || (next === clip && clip.loops) || frames.length < 2) return frames;
  const [beforeLast, last] = frames.slice(-2);
  const isDuplicate = showSamePose(rig, last, next.frames[0]) && !showSamePose(rig, beforeLast, last);
  return isDuplicate ? frames.slice(0, -1) : frames;
}

/**
 * The frames of one video, with each clip played --loops times. A file that `repeats` also has a seam from its end to
 * its start.
 */
export function playlistFrames(rig: Rig, clips: MeasuredClip[], settings: Settings, repeats: boolean): MeasuredFrame[] {
  const { loops, join, repeat, lastFrame, limits } = settings;
  const count = clips.reduce((sum, { frames }) => sum + loops * frames.length, 0);
  enforce(limits, 'frames', count, 'Join fewer clips, lower --fps');
  const trimsSeams = lastFrame === 'auto' && (join || (repeat && repeats));
  return clips.flatMap((clip, index) => {
    const before = (next?: MeasuredClip): MeasuredFrame[] =>
      trimsSeams ? framesWithoutSeamDuplicate(rig, clip, next) : clip.frames;
    const earlierCycles = new Array<MeasuredFrame[]>(loops - 1).fill(before(clip));
    return [...earlierCycles, before(clips[index + 1] ?? (repeats ? clips[0] : undefined))].flat();
  });
}
