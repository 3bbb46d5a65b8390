import type { Timeline, Track } from '../../rig/clips.js';
import { HOLD, makeBone, makeClock, NEUTRAL_BONE } from '../../rig/defaults.js';
import { decompose, IDENTITY, type Matrix, type Point } from '../../rig/geometry.js';
import type { Bone } from '../../rig/rig.js';
import type { BoneValues } from '../../rig/values.js';
import type { Motion, Stop } from './node.js';

/**
 * A node scales after it rotates and shifts before, which no single bone can do. So each becomes a chain,
 * outermost first. These are the indexes of its links.
 */
export interface Joint {
  /** The element's own `transform`, which a running node replaces. */
  fixed: number;
  /** Stands on the pivot. */
  scale: number;
  turn: number;
  /** The bone that the artist knows. */
  shift: number;
  /** Back at the origin: the space of the element's content. */
  content: number;
}

export function addHelper(bones: Bone[], parent: number, rest: Partial<BoneValues>): number {
  return bones.push({ ...makeBone('', parent, rest), helper: true }) - 1;
}

export function addJoint(bones: Bone[], parent: number, name: string, pivot: Point, own: Matrix = IDENTITY): Joint {
  const fixed = addHelper(bones, parent, decompose(own));
  const scale = addHelper(bones, fixed, pivot);
  const turn = addHelper(bones, scale, {});
  const shift = bones.push(makeBone(name, turn)) - 1;
  return { fixed, scale, turn, shift, content: addHelper(bones, shift, { x: -pivot.x, y: -pivot.y }) };
}

export function timelineOf(motion: Motion, joint: Joint): Timeline {
  const { stops, curve, duration } = motion;
  const track = (index: number, channel: keyof Stop & keyof BoneValues): Track => {
    return {
      target: 'bones',
      index,
      channel,
      keys: stops.map((stop) => ({ tick: (stop.percent * duration) / 100, value: stop[channel], curve })),
    };
  };
  const replaced = (Object.keys(NEUTRAL_BONE) as (keyof BoneValues)[]).map((channel): Track => {
    return {
      target: 'bones',
      index: joint.fixed,
      channel,
      keys: [{ tick: 0, value: NEUTRAL_BONE[channel], curve: HOLD }],
    };
  });
  return {
    clock: { ...makeClock(1000, duration, motion.repeat), direction: motion.direction, end: 'rest' },
    tracks: [
      ...replaced,
      track(joint.scale, 'scaleX'),
      track(joint.scale, 'scaleY'),
      track(joint.turn, 'rotation'),
      track(joint.shift, 'x'),
      track(joint.shift, 'y'),
    ],
  };
}
