import type { Pose } from '../pose/draw-list.js';
import { Player } from '../pose/player.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import type { Armature, Rig } from '../rig/rig.js';
import { secondsAt } from './sample-ticks.js';

/**
 * Makes a function that poses one clip without physics, and returns the x, y pairs on which deviation is measured.
 * Ascending ticks are fastest.
 */
export type PointSampler = (rig: Rig, armature: number, clip: number) => (tick: number) => number[];

/** The default skins, and each other skin on top of them, so that every attachment is measured. */
function skinSetsOf({ skins, defaultSkins, baseSkin }: Armature): number[][] {
  const addsNothing = (skin: number): boolean =>
    skin === defaultSkins[0] ||
    (defaultSkins.length === 0 && skin === baseSkin && !skins[skin].bones?.length && !skins[skin].constraints?.length);
  return [
    defaultSkins,
    ...[...skins.keys()].filter((skin) => !addsNothing(skin)).map((skin) => [skin, ...defaultSkins]),
  ];
}

/**
 * Adds the x, y pairs of all drawn vertices, in rig space. Sockets and bones count too, since a game may attach things
 * to them.
 */
function addPoints(sampled: number[], { draws, sockets, bones }: Pose, skinLookup: SkinLookup): void {
  const pictures = draws.filter((draw) => draw.kind === 'texture');
  const outlines = [...pictures, ...new Set(pictures.flatMap(({ clipping }) => clipping ?? []))];
  for (const { points } of outlines) for (const value of points) sampled.push(value);
  for (const { matrix } of sockets) sampled.push(matrix.x, matrix.y);
  for (const [bone, { x, y }] of bones.entries()) if (skinLookup.usesBone(bone)) sampled.push(x, y);
}

/** The `PointSampler` of the vertices that are really drawn, in all skin sets. */
export function drawnPointSampler(rig: Rig, index: number, clip: number): (tick: number) => number[] {
  const armature = rig.armatures[index];
  const skinSets = skinSetsOf(armature).map((skins) => ({
    player: new Player(rig, { armature: index, skins, clip }),
    skinLookup: new SkinLookup(armature, skins),
  }));
  return (tick) => {
    const sampled: number[] = [];
    const seconds = secondsAt(armature.clips[clip], tick);
    for (const { player, skinLookup } of skinSets) addPoints(sampled, player.poseAt(seconds), skinLookup);
    return sampled;
  };
}

/** The largest distance between corresponding points; infinite if the lists differ in length. */
export function maxDistance(first: ArrayLike<number>, second: ArrayLike<number>): number {
  if (first.length !== second.length) return Infinity;
  let worst = 0;
  for (let at = 0; at < first.length; at += 2)
    worst = Math.max(worst, (first[at] - second[at]) ** 2 + (first[at + 1] - second[at + 1]) ** 2);
  return Math.sqrt(worst);
}
