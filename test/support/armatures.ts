import { loadRigBytes } from '../../src/formats/load.js';
import { Player } from '../../src/pose/player.js';
import { timeClip } from '../../src/pose/timing.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { hero, skeleton } from './spine-rigs.js';

/** The Rig that files give, with the reader's warnings. Objects are written as JSON. */
export function readRig(files, limits = {}) {
  const bytes = Object.entries(files).map(([name, content]) => [
    name,
    content instanceof Uint8Array
      ? content
      : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content)),
  ]);
  return loadRigBytes(new Map(bytes), { limits: { ...DEFAULT_LIMITS, ...limits } });
}

/** A Spine skeleton with the 6x4 region `art`, and with parts replaced. */
export async function spineRig(parts, version = '4.2.43', files = {}) {
  return (await readRig(hero({ 'hero.json': skeleton(version, parts), ...files }))).rig;
}

/** Times and poses the first clip. `options` are those of the timing, and `chosen` parts of the playback. */
export function play(rig, options = {}, chosen = {}) {
  const playback = {
    armature: rig.mainArmature,
    skins: rig.armatures[rig.mainArmature].defaultSkins,
    clip: 0,
    ...chosen,
  };
  const timing = timeClip(rig, playback, { lastFrame: 'auto', physics: true, ...options }, DEFAULT_LIMITS);
  const player = new Player(rig, timing.playback);
  return { ...timing, poses: timing.times.map((time) => player.poseAt(time)) };
}

export const poseAt = (rig, time, chosen) => play(rig, { at: [time] }, chosen).poses[0];
export const rounded = (numbers, digits = 4) => Array.from(numbers, (value) => Number(value.toFixed(digits)) + 0);
export const xsOf = ({ poses }, bone = 0) => rounded(poses.map(({ bones }) => bones[bone].x));
export const namesOf = ({ draws }) => draws.map(({ name }) => name);
