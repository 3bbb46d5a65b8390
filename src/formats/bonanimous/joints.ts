import type { Timeline, Track } from '../../rig/clips.js';
import { HOLD, makeBone, makeClock, NEUTRAL_BONE } from '../../rig/defaults.js';
import { decompose, IDENTITY, type Matrix, type Point } from '../../rig/geometry.js';
import type { Bone } from '../../rig/rig.js';
import type { BoneValues } from '../../rig/values.js';
import type { NodeAnimation, NodeKeyframe } from './node.js';

/**
 * The chain of bones that represents one bonanimous node, as bone indices, outermost first. A node translates, then
 * rotates, then scales, which a single bone cannot express.
 */
export interface Joint {
  /** Holds the SVG element's own `transform`, which is reset while the node is animated. */
  staticTransform: number;
  /** Positioned at the pivot. */
  scale: number;
  rotation: number;
  /** Carries the node's name; the other bones are unnamed helpers. */
  translation: number;
  /** Translates back from the pivot, giving the space of the element's content. */
  content: number;
}

export function addHelperBone(bones: Bone[], parent: number, rest: Partial<BoneValues>): number {
  return bones.push({ ...makeBone('', parent, rest), helper: true }) - 1;
}

export function addJoint(bones: Bone[], parent: number, name: string, pivot: Point, own: Matrix = IDENTITY): Joint {
  const staticTransform = addHelperBone(bones, parent, decompose(own));
  const scale = addHelperBone(bones, staticTransform, pivot);
  const rotation = addHelperBone(bones, scale, {});
  const translation = bones.push(makeBone(name, rotation)) - 1;
  return {
    staticTransform,
    scale,
    rotation,
    translation,
    content: addHelperBone(bones, translation, { x: -pivot.x, y: -pivot.y }),
  };
}

export function timelineOf(animation: NodeAnimation, joint: Joint): Timeline {
  const { keyframes, curve, duration } = animation;
  const track = (index: number, channel: keyof NodeKeyframe & keyof BoneValues): Track => {
    return {
      target: 'bones',
      index,
      channel,
      keys: keyframes.map((keyframe) => ({
        tick: (keyframe.percent * duration) / 100,
        value: keyframe[channel],
        curve,
      })),
    };
  };
  const resetTracks = (Object.keys(NEUTRAL_BONE) as (keyof BoneValues)[]).map((channel): Track => {
    return {
      target: 'bones',
      index: joint.staticTransform,
      channel,
      keys: [{ tick: 0, value: NEUTRAL_BONE[channel], curve: HOLD }],
    };
  });
  return {
    clock: { ...makeClock(1000, duration, animation.repeat), direction: animation.direction, end: 'rest' },
    tracks: [
      ...resetTracks,
      track(joint.scale, 'scaleX'),
      track(joint.scale, 'scaleY'),
      track(joint.rotation, 'rotation'),
      track(joint.translation, 'x'),
      track(joint.translation, 'y'),
    ],
  };
}
