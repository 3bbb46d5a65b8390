import { snap } from '../pose/clock.js';
import type { Pose } from '../pose/draw-list.js';
import { Player } from '../pose/player.js';
import type { Clip } from '../rig/clips.js';
import type { Armature, Rig } from '../rig/rig.js';

/** Just enough before a loop's end that the clock has not wrapped, in ticks. */
const BEFORE_WRAP = 4e-6;

/** The time of each whole frame, the end of the pass included. */
export function wholeFrames(clip: Clip | undefined): number[] {
  if (!clip) return [0];
  const { period, rate, passes } = clip.clock;
  const count = Math.floor(snap(period)) + 1;
  return Array.from(
    { length: count },
    (_, tick) => (tick > 0 && tick === period && passes > 1 ? tick - BEFORE_WRAP : tick) / rate,
  );
}

/** The usual skins, and each other one over them, so that every picture is measured. */
function outfitsOf({ skins, defaultSkins }: Armature): number[][] {
  return [
    defaultSkins,
    ...[...skins.keys()].filter((skin) => skin !== defaultSkins[0]).map((skin) => [skin, ...defaultSkins]),
  ];
}

/** x, y pairs in rig space: all that is drawn, and the bones too, since a game may attach things to them. */
function landmarksOf({ draws, bones }: Pose): number[] {
  return draws
    .flatMap((draw) => (draw.kind === 'texture' ? draw.points : []))
    .concat(bones.flatMap(({ x, y }) => [x, y]));
}

/** For each of the ascending times, the landmarks in all outfits, without physics. */
export function trace(rig: Rig, armature: number, clip: number, times: number[]): number[][] {
  const players = outfitsOf(rig.armatures[armature]).map((skins) => new Player(rig, { armature, skins, clip }));
  return times.map((time) => players.flatMap((player) => landmarksOf(player.poseAt(time))));
}

/** The longest distance between two like points; infinite if the lists do not match. */
export function gap(first: number[], second: number[]): number {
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

/** Where a baked rig strays furthest from its source: over the rest pose and every whole frame of every clip. */
export function worstDeviation(source: Rig, baked: Rig): Deviation {
  let worst: Deviation = { error: 0, armature: source.armatures[0].name, frame: 0 };
  for (const [index, { name, clips }] of source.armatures.entries()) {
    for (const clipIndex of [-1, ...clips.keys()]) {
      const clip: Clip | undefined = clips[clipIndex];
      const times = wholeFrames(clip);
      const actual = trace(baked, index, clipIndex, times);
      const keepsLength = baked.armatures[index].clips[clipIndex]?.duration === clip?.duration;
      for (const [frame, expected] of trace(source, index, clipIndex, times).entries()) {
        const error = keepsLength ? gap(expected, actual[frame]) : Infinity;
        if (error > worst.error) worst = { error, armature: name, clip: clip?.name, frame };
      }
    }
  }
  return worst;
}
