import type { Attachment, BoxAttachment, FlipbookAttachment } from '../rig/attachments.js';
import { applyAll, applyInto, clamp, IDENTITY, type Matrix, multiply } from '../rig/geometry.js';
import type { BlendMode } from '../rig/rig.js';
import type { Color } from '../rig/values.js';
import { ClippingState } from './clipping.js';
import type { Pose, TextureDraw } from './draw-list.js';
import { drawOrder } from './draw-order.js';
import type { Skeleton } from './skeleton.js';
import type { SkinLookup } from './skin-lookup.js';
import { posedVertices } from './skinning.js';
import { attachmentMatrix, geometryOf, pivotShift, vectorDraw } from './slot-geometry.js';

/** The state in which an armature is drawn. A nested armature inherits it from its host slot. */
export interface DrawState {
  /** From the armature's space to rig space. */
  matrix: Matrix;
  color: Color;
  blend: BlendMode;
  /** None of the armature's slots is drawn. */
  hidden: boolean;
}

/** Converts the visible attachments of one solved armature into draws, hit boxes and sockets. */
export class DrawListBuilder {
  private readonly clipping = new ClippingState();

  constructor(
    private readonly skeleton: Skeleton,
    private readonly skinLookup: SkinLookup,
    private readonly drawState: DrawState,
    private readonly hiddenSlots: ReadonlySet<number> | undefined,
  ) {}

  /** `addNested` is called in draw order for each slot that shows a nested armature. */
  addTo(pose: Pose, addNested: (slot: number, drawState: DrawState) => void): void {
    const { skeleton, clipping } = this;
    const { armature, localPose } = skeleton;
    for (const index of drawOrder(armature, localPose)) {
      const slot = armature.slots[index];
      const attachment = this.skinLookup.shown(index, localPose.slots[index].attachment);
      if (attachment?.kind === 'clipping') {
        clipping.beginClipping(index, attachment, () => this.toRigSpace(posedVertices(attachment, slot, skeleton)));
        continue;
      }
      if (attachment?.kind === 'box') {
        const { name, shape } = attachment;
        pose.boxes.push({ name, shape, slot: slot.name, points: this.boxPoints(index, attachment) });
      } else if (attachment?.kind === 'point') {
        pose.sockets.push({
          name: attachment.name,
          slot: slot.name,
          matrix: this.matrixInRigSpace(index, attachment.transform),
        });
      } else if (attachment?.kind === 'armature') {
        const matrix = this.matrixInRigSpace(index, attachment.transform);
        addNested(index, { matrix, color: this.colorOf(index), blend: this.blendOf(index), hidden: this.hides(index) });
      } else if (attachment && !this.hides(index)) {
        const draw =
          attachment.kind === 'vector'
            ? vectorDraw(slot.name, attachment, skeleton)
            : this.textureDraw(index, attachment.kind === 'flipbook' ? this.frameOf(attachment) : attachment);
        if (draw) pose.draws.push(draw);
      }
      clipping.endClippingAt(index);
    }
  }

  private hides(index: number): boolean {
    return this.drawState.hidden || (this.hiddenSlots?.has(index) ?? false);
  }

  /** Transforms `points` in place. */
  private toRigSpace(points: Float64Array, shift: Matrix = IDENTITY): Float64Array {
    const { matrix } = this.drawState;
    const whole = shift === IDENTITY ? matrix : multiply(matrix, shift);
    return whole === IDENTITY ? points : applyInto(whole, points, points);
  }

  /** From the space of an attachment in the slot to rig space. */
  private matrixInRigSpace(index: number, transform: Matrix): Matrix {
    const { skeleton } = this;
    return multiply(this.drawState.matrix, attachmentMatrix(transform, skeleton.armature.slots[index], skeleton));
  }

  private boxPoints(index: number, { outline, transform, points }: BoxAttachment): number[] {
    if (!outline) return applyAll(this.matrixInRigSpace(index, transform), points);
    return applyAll(this.drawState.matrix, posedVertices(outline, this.skeleton.armature.slots[index], this.skeleton));
  }

  private frameOf({ frames, restFrame, track }: FlipbookAttachment): Attachment | null {
    return frames[clamp(this.skeleton.localPose.flipbooks.get(track) ?? restFrame, 0, frames.length - 1)];
  }

  private opacityOf(index: number): number {
    const { armature, localPose, bones } = this.skeleton;
    return localPose.slots[index].opacity * bones[armature.slots[index].bone].alpha * this.drawState.color[3];
  }

  private colorOf(index: number): Color {
    const { red, green, blue, alpha } = this.skeleton.localPose.slots[index];
    const outer = this.drawState.color;
    return [red * outer[0], green * outer[1], blue * outer[2], alpha * this.opacityOf(index)];
  }

  private blendOf(index: number): BlendMode {
    const { blend } = this.skeleton.armature.slots[index];
    return blend === 'normal' ? this.drawState.blend : blend;
  }

  private textureDraw(index: number, attachment: Attachment | null): TextureDraw | undefined {
    if (!attachment) return undefined;
    const { skeleton } = this;
    const slot = skeleton.armature.slots[index];
    const values = skeleton.localPose.slots[index];
    const color = this.colorOf(index);
    const own = 'color' in attachment ? attachment.color : undefined;
    if (own) for (let channel = 0; channel < 4; channel++) color[channel] *= own[channel];
    const { redOffset, greenOffset, blueOffset, darkRed, darkGreen, darkBlue } = values;
    const alphaOffset = values.alphaOffset * this.opacityOf(index);
    const shape = color[3] > 0 || alphaOffset > 0 ? geometryOf(attachment, slot, values, skeleton) : undefined;
    if (!shape) return undefined;

    const rest = slot.pivot && this.skinLookup.attachment(index, slot.rest.attachment);
    const isOffset = redOffset !== 0 || greenOffset !== 0 || blueOffset !== 0 || alphaOffset !== 0;
    return {
      kind: 'texture',
      name: slot.name,
      region: shape.region,
      mesh: shape.mesh,
      points: this.toRigSpace(shape.points, pivotShift(slot, rest, skeleton.bones[slot.bone])),
      color,
      offset: isOffset
        ? ([redOffset, greenOffset, blueOffset, alphaOffset].map((amount) => clamp(amount, -1, 1)) as Color)
        : undefined,
      dark: darkRed + darkGreen + darkBlue > 0 ? [darkRed, darkGreen, darkBlue] : undefined,
      blend: this.blendOf(index),
      alphaFromLight: slot.alphaFromLight,
      clipping: this.clipping.polygon,
    };
  }
}
