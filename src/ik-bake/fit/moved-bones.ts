import { createInheritance } from '../../pose/inheritance/create.js';
import type { Inheritance } from '../../pose/inheritance/inheritance.js';
import { childrenOf } from '../../pose/schedule.js';
import { cornersOf, grow } from '../../rig/rects.js';
import type { Armature } from '../../rig/rig.js';
import { subtreeRadii } from '../bone-outlines.js';

/**
 * Fitting a joint looks at all its descendants, so a chain is cut into segments of this many bones. Otherwise the work
 * would grow with the square of its length.
 */
const SEGMENT_LENGTH = 48;

/** One of the bones that keys move: a joint, or a descendant of one. */
export interface MovedBone {
  bone: number;
  /** The parent's place in the list of moved bones, or -1 at the top of a segment. */
  parent: number;
  /** The list is in depth-first order, and this bone's descendants in its segment end before this place. */
  end: number;
  inheritance: Inheritance;
  /** x, y pairs in the bone's space. At the end of a segment they enclose all the bones beyond it. */
  outline: number[];
}

/**
 * Lists the moved bones. `joints` must have parents first. Bones in `ignored` are left out, and so must their
 * descendants be. `segments` is the largest number of segments along one chain, whose errors add up.
 */
export function movedBones(
  armature: Armature,
  joints: number[],
  outlines: number[][],
  ignored: ReadonlySet<number>,
): { moved: MovedBone[]; segments: number } {
  const { bones } = armature;
  const children = childrenOf(armature);
  const radii = joints.length > 0 ? subtreeRadii(armature, outlines) : [];
  const moved: MovedBone[] = [];
  /** By listed bone: the number of its segment along its chain, from 1. */
  const segmentOf = new Map<number, number>();
  let segments = 1;
  for (const joint of joints) {
    if (segmentOf.has(joint)) continue;
    let ancestor = bones[joint].parent;
    while (ancestor >= 0 && !segmentOf.has(ancestor)) ancestor = bones[ancestor].parent;
    const segment = (segmentOf.get(ancestor) ?? 0) + 1;
    segments = Math.max(segments, segment);
    const pending = [{ bone: joint, parent: -1, length: 1 }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      const { bone, parent, length } = next;
      const isLast = length === SEGMENT_LENGTH;
      const outline = isLast ? cornersOf(grow({ x: 0, y: 0, width: 0, height: 0 }, radii[bone])) : outlines[bone];
      const place = moved.length;
      moved.push({
        bone,
        parent,
        end: place + 1,
        inheritance: createInheritance(bones[bone].inherit, 'exact'),
        outline,
      });
      segmentOf.set(bone, segment);
      for (const child of isLast ? [] : children[bone])
        if (!ignored.has(child)) pending.push({ bone: child, parent: place, length: length + 1 });
    }
  }
  for (const { parent, end } of moved.toReversed())
    if (parent >= 0) moved[parent].end = Math.max(moved[parent].end, end);
  return { moved, segments };
}
