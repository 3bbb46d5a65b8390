import type { ImageFile } from '../support/image.js';
import type { Matrix, Rect, Size } from './geometry.js';
import type { Color } from './values.js';

/** A source image. Regions are measured against its stated size, to which the decoder stretches the file. */
export interface Image extends ImageFile {
  /** Pixels within `tolerance` of this colour on every channel (0 to 255) are transparent. */
  colorKey?: { color: [number, number, number]; tolerance: number };
  /**
   * The colours are already multiplied by alpha. With 'detect', the image counts as premultiplied if some pixel is
   * translucent and no pixel has a colour channel above its alpha + 1.
   */
  premultiplied?: boolean | 'detect';
}

/** A rectangle of an image, in image pixels. A negative width or height mirrors the picture. */
export interface Region extends Rect {
  image: number;
  /** The picture is stored rotated 90° clockwise. */
  rotated: boolean;
  /** The wrap mode outside the image's edges. The default is transparent. */
  beyond?: 'repeat' | 'clamp';
}

export type Attachment =
  | ImageAttachment
  | SpriteAttachment
  | MeshAttachment
  | VectorAttachment
  | ArmatureAttachment
  | BoxAttachment
  | PathAttachment
  | FlipbookAttachment
  | ClippingAttachment
  | PointAttachment;

export interface ImageAttachment {
  kind: 'image';
  region: Region;
  /** From the attachment's space to the bone's. */
  transform: Matrix;
  /** The rectangle that the unrotated region covers, in the attachment's space. */
  rect: Rect;
  /** Multiplies the slot's colour. */
  color?: Color;
}

/**
 * Keyframe Studio's sprite: shows the slot's source rectangle at the bone's world angle and scale, so it never shears.
 * A negative scale mirrors the pixels and leaves the rectangle in place.
 */
export interface SpriteAttachment {
  kind: 'sprite';
  image: number;
  /** In pixels from the source rectangle's top-left. */
  pivotX: number;
  pivotY: number;
}

/** Vertices that follow bones. */
export interface Skinned {
  /** From the attachment's space to the bone's. Weighted vertices ignore this transform. */
  transform: Matrix;
  /** x, y pairs in the attachment's space. */
  vertices: number[];
  /** Without a binding, the vertices follow only the slot's bone. */
  binding?: WeightBinding | SequenceBinding;
  /**
   * The index of the deform tracks that offset the vertices. A deformation has an x, y pair for each vertex or, in a
   * weighted mesh, for each influence.
   */
  deform: number;
}

export interface MeshAttachment extends Skinned {
  kind: 'mesh';
  region: Region;
  /** u, v pairs from 0 to 1 across the unrotated region, with v down. */
  uvs: number[];
  triangles: number[];
  /**
   * The atlas was packed by polygon, so the region may hold other pictures outside the triangles. Those must not show.
   * If the region is trimmed, the `uvs` may pass 0 and 1; the texture is transparent there.
   */
  packedByOutline?: boolean;
  /** Multiplies the slot's colour. */
  color?: Color;
}

/** An image sequence, which shows one frame at a time. */
export interface FlipbookAttachment {
  kind: 'flipbook';
  /** `null` shows nothing. An index past the end shows the last frame. */
  frames: (ImageAttachment | MeshAttachment | null)[];
  restFrame: number;
  /** The index of the tracks that choose the frame. */
  track: number;
}

/** Linear blend skinning: a vertex is the weighted sum of its influences, each a point in one bone's space. */
export interface WeightBinding {
  kind: 'weights';
  /** Indexed by vertex. */
  influences: Influence[][];
}

export interface Influence {
  bone: number;
  weight: number;
  x: number;
  y: number;
}

/** SkelForm's skinning: vertices start on the slot's bone, and each bind in turn moves the result so far. */
export interface SequenceBinding {
  kind: 'sequence';
  binds: Bind[];
}

export interface Bind {
  bone: number;
  vertices: { index: number; weight: number }[];
  /**
   * Makes this a path bind. It places the vertices along the normal of the line through these bones, instead of pulling
   * them into the bone's space.
   */
  path?: { previous: number; next: number };
}

/** An SVG document whose elements follow bones. */
export interface VectorAttachment {
  kind: 'vector';
  /** The markup inside the root element. A number is a placeholder for the transform of that entry of `parts`. */
  markup: (string | number)[];
  parts: VectorPart[];
  /** The area that the artist drew in, in rig space. */
  page: Rect;
}

export interface VectorPart {
  /** The bone whose world matrix maps the element's space to rig space. */
  bone: number;
  /** The bone that does the same for the element's parent. */
  parentBone: number;
}

export interface ArmatureAttachment {
  kind: 'armature';
  armature: number;
  transform: Matrix;
  /** The clip that the nested armature starts when the slot shows it. */
  clip: number;
}

/** A hit shape; never drawn. */
export interface BoxAttachment {
  kind: 'box';
  name: string;
  shape: 'rectangle' | 'ellipse' | 'polygon';
  transform: Matrix;
  /** x, y pairs; for an ellipse, the corners of the rectangle around it. */
  points: number[];
  /** The vertices of a deformable polygon. They replace `transform` and `points`. */
  outline?: Skinned;
}

/** A marker at the origin of `transform`, pointing along its x axis; never drawn. */
export interface PointAttachment {
  kind: 'point';
  name: string;
  transform: Matrix;
}

/**
 * A polygon that clips the slots after it in the draw order. While it is active, other clipping attachments are
 * ignored.
 */
export interface ClippingAttachment extends Skinned {
  kind: 'clipping';
  /** The last slot that is clipped. If that is -1, or is drawn before the polygon, all later slots are clipped. */
  endSlot: number;
  /**
   * In Spine 4.3, clipping ends at `endSlot` even if that slot shows a clipping attachment, which then takes over.
   * Earlier versions keep clipping.
   */
  endsAtClipping: boolean;
  /** Clip by the polygon's convex hull. */
  convex: boolean;
  /** Draw only what lies outside the polygon. */
  inverse: boolean;
}

/** A cubic Bézier spline with three vertices for each anchor: handle in, anchor, handle out. Never drawn. */
export interface PathAttachment extends Skinned {
  kind: 'path';
  name: string;
  closed: boolean;
  /** The cumulative arc length at the end of each segment. Without these, the posed curve is measured. */
  lengths?: number[];
  /** The arc length of the whole path at rest, as the editor measured it. */
  restLength?: number;
}

export function uprightSize({ width, height, rotated }: Region): Size {
  return rotated ? { width: height, height: width } : { width, height };
}
