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

/** No clip runs faster than `highestFps`. Clips that are joined take the highest of their frame rates. */
export function planVideos(rig: Rig, settings: Settings, highestFps = Infinity): ArmaturePlan[] {
  const specs = clipSpecsOf(rig, settings);
  const joinedFps = settings.join ? Math.max(...specs.flatMap(({ clips }) => clips.map(({ fps }) => fps))) : undefined;
  const resampled = specs.map((armature) => ({
    ...armature,
    clips: armature.clips.map((spec) => ({ ...spec, fps: Math.min(joinedFps ?? spec.fps, highestFps) })),
  }));
  return planFrames(rig, settings, resampled);
}

/** A clip plays each time that it is named, as in idle, jump, idle. A glob adds only clips that have not played. */
function inOrderGiven<Clip extends PlannedClip>(clips: Clip[], wanted: string[] = []): Clip[] {
  const names = clips.map(({ name }) => name);
  const order: number[] = [];
  for (const name of [...wanted.filter((each) => !each.startsWith('!') || names.includes(each)), '*']) {
    const playsAgain = names.includes(name) || !isGlob(name);
    order.push(...matchNames([name], names).filter((index) => playsAgain || !order.includes(index)));
  }
  return order.map((index) => clips[index]);
}

/** `clips` are those of one armature. */
export function playlistsOf<Clip extends PlannedClip>(clips: readonly Clip[], settings: Settings): Playlist<Clip>[] {
  if (!settings.join) return clips.map((clip) => ({ clips: [clip], ids: clip.ids }));
  return [...new Set(clips.map(({ ids }) => ids.skin))].map((skin) => {
    const inSkin = clips.filter(({ ids }) => ids.skin === skin);
    const joined = inOrderGiven(inSkin, settings.clip);
    return { clips: joined, ids: { ...joined[0].ids, clip: joined.map(({ ids }) => ids.clip).join('-') } };
  });
}

/** Physics is left aside, as it is where a loop closes. */
function showSamePose(rig: Rig, ...frames: [FrameTime, FrameTime]): boolean {
  const [first, second] = frames.map(({ playback, time }) =>
    new Player(rig, { ...playback, physics: undefined }).poseAt(time),
  );
  return samePose(first, second);
}

/** Its frames, less a last one that `next` would double. A hold is no doubled frame, and keeps its length. */
function framesBefore(rig: Rig, clip: MeasuredClip, next: MeasuredClip | undefined): MeasuredFrame[] {
  const { frames } = clip;
  // A loop's own joint was settled when its frames were planned.
  if (!next || (next === clip && clip.loops) || frames.length < 2) return frames;
  const [beforeLast, last] = frames.slice(-2);
  const isDoubled = showSamePose(rig, last, next.frames[0]) && !showSamePose(rig, beforeLast, last);
  return isDoubled ? frames.slice(0, -1) : frames;
}

/** Each clip plays --loops times. A file that `repeats` also has a joint from its end to its start. */
export function framesOf(rig: Rig, clips: MeasuredClip[], settings: Settings, repeats: boolean): MeasuredFrame[] {
  const { loops, join, repeat, lastFrame, limits } = settings;
  const count = clips.reduce((sum, { frames }) => sum + loops * frames.length, 0);
  enforce(limits, 'frames', count, 'Join fewer clips, lower --fps');
  const closesJoints = lastFrame === 'auto' && (join || (repeat && repeats));
  return clips.flatMap((clip, index) => {
    const before = (next?: MeasuredClip): MeasuredFrame[] =>
      closesJoints ? framesBefore(rig, clip, next) : clip.frames;
    const earlierCycles = new Array<MeasuredFrame[]>(loops - 1).fill(before(clip));
    return [...earlierCycles, before(clips[index + 1] ?? (repeats ? clips[0] : undefined))].flat();
  });
}
