import { drawOrder } from '../../pose/draw-order.js';
import { sampleClip } from '../../pose/sampler.js';
import type { Skeleton } from '../../pose/skeleton.js';
import { SkinLookup } from '../../pose/skin-lookup.js';
import { posedVertices } from '../../pose/skinning.js';
import { geometryOf } from '../../pose/slot-geometry.js';
import { Solver } from '../../pose/solver.js';
import { weightedBones } from '../../rig/attachment-queries.js';
import type { Attachment, ClippingAttachment } from '../../rig/attachments.js';
import type { Clip } from '../../rig/clips.js';
import { distance, type Point } from '../../rig/geometry.js';
import { convexHull } from '../../rig/hull.js';
import type { TimeSpan } from '../../rig/pruning.js';
import type { Armature } from '../../rig/rig.js';
import { getOrCreate } from '../../support/get-or-create.js';
import { crossesItself, liesWholly, pointsOf } from './polygon-sides.js';

/** How far art must stay from a polygon's outline, in rig units. It covers rounding and curves that overshoot. */
const MARGIN = 1;
const QUAD_TRIANGLES = [0, 1, 2, 0, 2, 3];

/** The poses at the start and the end of a short time span. */
type PosePair = [Skeleton, Skeleton];

/** A shape at the start of a time span, and the farthest that any of its vertices moves within the span. */
interface MovingShape {
  vertices: Point[];
  movement: number;
}

function movingShape([start, end]: Point[][]): MovingShape {
  const movement = start.reduce((most, vertex, at) => Math.max(most, distance(vertex, end[at])), 0);
  return { vertices: start, movement };
}

/** Skins that decide which bones and constraints are active, and the skins whose attachments can show with them. */
export interface SkinChoice {
  chosen: number[];
  showing: number[];
}

/** Finds out whether clipping attachments cut anything, for one choice of skins. */
export class ClippingProbe {
  private readonly solver: Solver;
  private readonly candidates = new Map<string, Attachment[]>();

  /** `unpredictable` holds the bones whose pose does not follow from the clip and the time. */
  constructor(
    private readonly armature: Armature,
    private readonly skins: SkinChoice,
    private readonly unpredictable: ReadonlySet<number>,
  ) {
    this.solver = new Solver(armature, new SkinLookup(armature, skins.chosen));
  }

  /**
   * Maps each slot that shows an attachment during the span, of those in `slots`, to whether emptying the slot could
   * change the picture. The span must be short and hold no key, so that vertices move almost straight.
   */
  probe(clip: Clip, { start, end }: TimeSpan, slots: number[]): Map<number, boolean> {
    const poseAt = (seconds: number): Skeleton => this.solver.solve(sampleClip(this.armature, clip, seconds));
    const poses: PosePair = [poseAt(start), poseAt(end)];
    const showing = slots.filter((slot) => poses.some((pose) => this.attachmentsAt(slot, pose).length > 0));
    if (showing.length === 0) return new Map();
    const [order, endOrder] = poses.map(({ localPose }) => drawOrder(this.armature, localPose));
    const [first, last] = poses.map(({ localPose }) => localPose.slots);
    // A slider can switch attachments or the draw order between the clip's own keys.
    const isSteady = order.every(
      (slot, at) => slot === endOrder[at] && first[slot].attachment === last[slot].attachment,
    );
    const needed = isSteady ? this.neededSlots(order, poses) : new Set(showing);
    return new Map(showing.map((slot) => [slot, needed.has(slot)]));
  }

  /** What the slot can show in this pose, in any of the skins. A flip-book gives all its frames. */
  private attachmentsAt(slot: number, { localPose }: Skeleton): Attachment[] {
    const { armature } = this;
    const entry = localPose.slots[slot].attachment;
    if (entry < 0 || !this.solver.skinLookup.usesBone(armature.slots[slot].bone)) return [];
    return getOrCreate(this.candidates, `${slot} ${entry}`, () =>
      this.skins.showing.flatMap((skin) => {
        const list = armature.skins[skin].slots.get(slot);
        const attachment = list?.[Math.min(entry, list.length - 1)];
        return attachment?.kind === 'flipbook' ? attachment.frames.flatMap((frame) => frame ?? []) : (attachment ?? []);
      }),
    );
  }

  private neededSlots(order: number[], poses: PosePair): Set<number> {
    const needed = new Set<number>();
    const isClipping = ({ kind }: Attachment): boolean => kind === 'clipping';
    const showsClipping = (slot: number): boolean => this.attachmentsAt(slot, poses[0]).some(isClipping);
    for (const [place, slot] of order.entries()) {
      for (const attachment of this.attachmentsAt(slot, poses[0])) {
        if (attachment.kind !== 'clipping') {
          needed.add(slot);
          continue;
        }
        const { endSlot, endsAtClipping } = attachment;
        const later = order.slice(place + 1);
        const ends = later.includes(endSlot) && (endsAtClipping || !showsClipping(endSlot));
        const clipped = ends ? later.slice(0, later.indexOf(endSlot) + 1) : later;
        // An active polygon suppresses the others in its range, which would take over without it. Both stay.
        const suppressed = clipped.filter((other) => showsClipping(other) && !(ends && other === endSlot));
        for (const other of suppressed) needed.add(other);
        if (suppressed.length > 0 || this.cuts(slot, attachment, clipped, poses)) needed.add(slot);
      }
    }
    return needed;
  }

  private isPredictable(slot: number, attachment: Attachment): boolean {
    if (this.unpredictable.size === 0) return true;
    const bones = ('vertices' in attachment && weightedBones(attachment)) || [this.armature.slots[slot].bone];
    return !bones.some((bone) => this.unpredictable.has(bone));
  }

  private cuts(slot: number, clipping: ClippingAttachment, clipped: number[], poses: PosePair): boolean {
    const { slots } = this.armature;
    const corners = poses.map((pose) => pointsOf(posedVertices(clipping, slots[slot], pose)));
    const outline = movingShape(corners);
    const polygon = clipping.convex ? convexHull(outline.vertices) : outline.vertices;
    // What a runtime does with a degenerate polygon is not defined.
    const isReliable = polygon.length >= 3 && !crossesItself(polygon) && this.isPredictable(slot, clipping);

    const cutsArt = (artSlot: number, art: Attachment): boolean => {
      const shapes = poses.flatMap(
        (pose) => geometryOf(art, slots[artSlot], pose.localPose.slots[artSlot], pose) ?? [],
      );
      if (shapes.length === 0) return false;
      if (shapes.length < poses.length || !isReliable || !this.isPredictable(artSlot, art)) return true;
      const { vertices, movement } = movingShape(shapes.map(({ points }) => pointsOf(points)));
      const triangles = { vertices, indexes: shapes[0].mesh?.triangles ?? QUAD_TRIANGLES };
      const margin = MARGIN + movement + outline.movement;
      return !liesWholly(triangles, clipping.inverse ? 'outside' : 'inside', polygon, margin);
    };
    return clipped
      .filter((artSlot) => poses.some(({ localPose }) => localPose.slots[artSlot].alpha > 0))
      .some((artSlot) => this.attachmentsAt(artSlot, poses[0]).some((art) => cutsArt(artSlot, art)));
  }
}
