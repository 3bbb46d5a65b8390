import { type Attachment, type SpriteAttachment, uprightSize, type VectorAttachment } from '../rig/attachments.js';
import { IDENTITY, invert, type Matrix, multiply, type Rect, rotate, toMatrix, withOrigin } from '../rig/geometry.js';
import type { Slot } from '../rig/rig.js';
import type { SlotValues } from '../rig/values.js';
import type { TextureDraw, VectorDraw } from './draw-list.js';
import { allocateFloats } from './float-pool.js';
import type { WorldBone } from './inheritance/inheritance.js';
import type { Skeleton } from './skeleton.js';
import { artMatrix, posedVertices } from './skinning.js';

/** From an attachment's space to armature space. */
export function attachmentMatrix(transform: Matrix, slot: Slot, { bones, warps }: Skeleton): Matrix {
  const boneMatrix =
    warps.get(slot.bone)?.affineAt(transform.x, transform.y) ?? artMatrix(bones[slot.bone], slot.pivot);
  return multiply(boneMatrix, transform);
}

export type SlotGeometry = Pick<TextureDraw, 'region' | 'points' | 'mesh'>;

/** The transformed corners, clockwise from the top-left. Unrolled, because it runs for every image of every pose. */
function transformedCorners({ a, b, c, d, x, y }: Matrix, rect: Rect): Float64Array {
  const { x: left, y: top } = rect;
  const right = left + rect.width;
  const bottom = top + rect.height;
  const corners = allocateFloats(8);
  corners[0] = a * left + c * top + x;
  corners[1] = b * left + d * top + y;
  corners[2] = a * right + c * top + x;
  corners[3] = b * right + d * top + y;
  corners[4] = a * right + c * bottom + x;
  corners[5] = b * right + d * bottom + y;
  corners[6] = a * left + c * bottom + x;
  corners[7] = b * left + d * bottom + y;
  return corners;
}

function spriteGeometry(sprite: SpriteAttachment, values: SlotValues, bone: WorldBone): SlotGeometry | undefined {
  const { sourceX: x, sourceY: y, sourceWidth: width, sourceHeight: height } = values;
  if (width <= 0 || height <= 0) return undefined;
  const scale = { scaleX: Math.abs(bone.scaleX), scaleY: Math.abs(bone.scaleY) };
  const matrix = toMatrix({ x: bone.matrix.x, y: bone.matrix.y, rotation: bone.angle, skew: 0, ...scale });
  const rect = {
    x: (bone.scaleX < 0 ? width : 0) - sprite.pivotX,
    y: (bone.scaleY < 0 ? height : 0) - sprite.pivotY,
    width: bone.scaleX < 0 ? -width : width,
    height: bone.scaleY < 0 ? -height : height,
  };
  const region = { image: sprite.image, x, y, width, height, rotated: false, beyond: 'repeat' as const };
  return { region, points: transformedCorners(matrix, rect) };
}

/** The geometry of a textured attachment in armature space; undefined for the other kinds. */
export function geometryOf(
  attachment: Attachment,
  slot: Slot,
  values: SlotValues,
  skeleton: Skeleton,
): SlotGeometry | undefined {
  switch (attachment.kind) {
    case 'image': {
      const matrix = attachmentMatrix(attachment.transform, slot, skeleton);
      return { region: attachment.region, points: transformedCorners(matrix, attachment.rect) };
    }
    case 'mesh':
      return { region: attachment.region, points: posedVertices(attachment, slot, skeleton), mesh: attachment };
    case 'sprite':
      return spriteGeometry(attachment, values, skeleton.bones[slot.bone]);
    default:
      return undefined;
  }
}

/** The translation that a slot's pivot adds to the slot's art. `rest` is the slot's rest attachment. */
export function pivotShift(slot: Slot, rest: Attachment | undefined, bone: WorldBone): Matrix {
  if (!slot.pivot || !rest || !('region' in rest)) return IDENTITY;
  const { width, height } = uprightSize(rest.region);
  const turned = rotate({ x: slot.pivot.shift.x * width, y: slot.pivot.shift.y * height }, bone.angle);
  return withOrigin(IDENTITY, { x: turned.x * bone.scaleX, y: turned.y * bone.scaleY });
}

export function vectorDraw(name: string, art: VectorAttachment, { bones }: Skeleton): VectorDraw {
  const worlds = art.parts.map(({ bone }) => bones[bone].matrix);
  // Nothing shows under a parent whose matrix is singular, so any local matrix will do there.
  const locals = art.parts.map(({ parentBone }, part) =>
    multiply(invert(bones[parentBone]?.matrix ?? IDENTITY) ?? IDENTITY, worlds[part]),
  );
  return { kind: 'vector', name, art, locals, worlds };
}
