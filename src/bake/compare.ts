import type { Pose } from '../pose/draw-list.js';
import { Player } from '../pose/player.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import type { Clip } from '../rig/clips.js';
import type { Armature, Rig } from '../rig/rig.js';
import { ascending, secondsAt, wholeFrames } from './ticks.js';

/** Seconds. A duration may come back from a file as another spelling of the same 32-bit float. */
const SAME_DURATION = 1e-5;

/** The usual skins, and each other one over them, so that every picture is measured. */
export function outfitsOf({ skins, defaultSkins, baseSkin }: Armature): number[][] {
  const addsNothing = (skin: number): boolean =>
    skin === defaultSkins[0] ||
    (defaultSkins.length === 0 && skin === baseSkin && !skins[skin].bones?.length && !skins[skin].constraints?.length);
  return [
    defaultSkins,
    ...[...skins.keys()].filter((skin) => !addsNothing(skin)).map((skin) => [skin, ...defaultSkins]),
  ];
}

/** Adds x, y pairs in rig space: all that is drawn, and the bones too, since a game may attach things to them. */
function addLandmarks(landmarks: number[], { draws, sockets, bones }: Pose, skinLookup: SkinLookup): void {
  const pictures = draws.filter((draw) => draw.kind === 'texture');
  const outlines = [...pictures, ...new Set(pictures.flatMap(({ clipping }) => clipping ?? []))];
  for (const { points } of outlines) for (const value of points) landmarks.push(value);
  for (const { matrix } of sockets) landmarks.push(matrix.x, matrix.y);
  for (const [bone, { x, y }] of bones.entries()) if (skinLookup.usesBone(bone)) landmarks.push(x, y);
}

/** Gives the landmarks of a clip at a tick, in all outfits and without physics. Ascending ticks are fastest. */
export function tracer(rig: Rig, index: number, clip: number): (tick: number) => number[] {
  const armature = rig.armatures[index];
  const outfits = outfitsOf(armature).map((skins) => ({
    player: new Player(rig, { armature: index, skins, clip }),
    skinLookup: new SkinLookup(armature, skins),
  }));
  return (tick) => {
    const landmarks: number[] = [];
    const seconds = secondsAt(armature.clips[clip], tick);
    for (const { player, skinLookup } of outfits) addLandmarks(landmarks, player.poseAt(seconds), skinLookup);
    return landmarks;
  };
}

/** The longest distance between two like points; infinite if the lists do not match. */
export function gap(first: ArrayLike<number>, second: ArrayLike<number>): number {
  if (first.length !== second.length) return Infinity;
  let worst = 0;
  for (let at = 0; at < first.length; at += 2)
    worst = Math.max(worst, (first[at] - second[at]) ** 2 + (first[at + 1] - second[at + 1]) ** 2);
  return Math.sqrt(worst);
}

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
 * `solvedTicks` has further ticks, by armature and clip.
 */
export function worstDeviation(source: Rig, baked: Rig, solvedTicks: number[][][]): Deviation {
  let worst: Deviation = { error: 0, armature: source.armatures[0].name, frame: 0 };
  for (const [index, { name, clips }] of source.armatures.entries()) {
    for (const clipIndex of [-1, ...clips.keys()]) {
      const clip: Clip | undefined = clips[clipIndex];
      const ticks = ascending([...wholeFrames(clip), ...(solvedTicks[index][clipIndex] ?? [])]);
      const [expected, actual] = [source, baked].map((rig) => tracer(rig, index, clipIndex));
      const lengthening = (baked.armatures[index].clips[clipIndex]?.duration ?? 0) - (clip?.duration ?? 0);
      for (const tick of ticks) {
        const error = Math.abs(lengthening) < SAME_DURATION ? gap(expected(tick), actual(tick)) : Infinity;
        if (error > worst.error) worst = { error, armature: name, clip: clip?.name, frame: Math.round(tick) };
      }
    }
  }
  return worst;
}
