import { bakeIk } from '../../src/index.js';
import { folderWith, readJson } from './files.js';
import { ok } from './rigs.js';
import { hero, skeleton } from './spine-rigs.js';

export const LIMB = 200;
const GOAL_Y = -300;

/** A Spine leg of two bones, whose IK reaches for `goal`. `hip` carries the goal, and `head` is no part of the leg. */
export function plainLeg(animations, version = '4.2.43') {
  const limb = { art: { x: LIMB / 2, width: LIMB, height: 20 } };
  const attachments = { thigh: limb, shin: limb, head: limb };
  return skeleton(version, {
    bones: [
      { name: 'root' },
      { name: 'thigh', parent: 'root', length: LIMB },
      { name: 'shin', parent: 'thigh', length: LIMB, x: LIMB },
      { name: 'hip', parent: 'root' },
      { name: 'goal', parent: 'hip', y: GOAL_Y },
      { name: 'head', parent: 'root' },
    ],
    slots: Object.keys(attachments).map((name) => ({ name, bone: name, attachment: 'art' })),
    ik: [{ name: 'leg', bones: ['thigh', 'shin'], target: 'goal' }],
    skins: version < '3.8' ? { default: attachments } : [{ name: 'default', attachments }],
    animations,
  });
}

export async function bakeSpine(json, options = {}) {
  const [source, out] = [folderWith(hero({ 'hero.json': json })), folderWith()];
  const notes = [];
  const report = ok(
    await bakeIk(source, { out, jobs: 1, ...options, onResult: (result) => notes.push(...result.notes) }),
  );
  const baked = options.binary ? undefined : readJson(out, 'hero.json');
  return { source, out, report, baked, notes: notes.join('\n'), warnings: report.warnings.join('\n') };
}

/** A Bézier curve of Spine 4, as the ten straight pieces that a runtime plays. */
function curveAt(time, points) {
  const at = (t) =>
    [0, 1].map((axis) =>
      [(1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t ** 3].reduce(
        (sum, weight, point) => sum + weight * points[2 * point + axis],
        0,
      ),
    );
  const piece = [1, 2, 3, 4, 5, 6, 7, 8, 9].find((step) => at(step / 10)[0] >= time) ?? 10;
  const [[x1, y1], [x2, y2]] = [at((piece - 1) / 10), at(piece / 10)];
  return y1 + ((y2 - y1) * (time - x1)) / (x2 - x1);
}

/** One field of a timeline as a runtime plays it: key times are 32-bit floats, and no key is reached early. */
export function playTimeline(keys = [], field, time) {
  const timeOf = (key) => Math.fround(key.time ?? 0);
  const at = keys.findLastIndex((key) => timeOf(key) <= time);
  const [key, next] = [keys[at], keys[at + 1]];
  if (!key || !next || key.curve === 'stepped') return key?.[field] ?? 0;
  const [from, to] = [key[field] ?? 0, next[field] ?? 0];
  if (key.curve) return curveAt(time, [timeOf(key), from, ...key.curve, timeOf(next), to]);
  return from + ((to - from) * (time - timeOf(key))) / (timeOf(next) - timeOf(key));
}

/** How far the baked foot is from the source's goal, which must be within the leg's reach. */
export function footError(source, baked, clip, time) {
  const moves = ['hip', 'goal'].map((bone) => source.animations[clip].bones[bone]?.translate);
  const [goalX, goalY] = ['x', 'y'].map((axis) => moves.reduce((sum, keys) => sum + playTimeline(keys, axis, time), 0));
  const [thigh, shin] = ['thigh', 'shin'].map((bone) => {
    const keyed = playTimeline(baked.animations[clip].bones[bone]?.rotate, 'value', time);
    return ((baked.bones.find(({ name }) => name === bone).rotation + keyed) * Math.PI) / 180;
  });
  const x = LIMB * (Math.cos(thigh) + Math.cos(thigh + shin));
  const y = LIMB * (Math.sin(thigh) + Math.sin(thigh + shin));
  return Math.hypot(x - goalX, y - GOAL_Y - goalY);
}
