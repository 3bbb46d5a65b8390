import type { ImageFile } from '../support/image.js';
import type { Matrix, Rect, Size } from './geometry.js';
import type { Color } from './values.js';

/** Its size is the one that regions count in. A file of another size is stretched to it when it is decoded. */
export interface Image extends ImageFile {
  /** Pixels within `tolerance` of this colour on every channel (0 to 255) are transparent. */
  colorKey?: { color: [number, number, number]; tolerance: number };
  /**
   * Its colours are already multiplied by alpha. With 'detect' the pixels decide: they are if some pixel is
   * translucent and none has a colour channel above its alpha + 1.
   */
  premultiplied?: boolean | 'detect';
}

/** A rectangle as it lies on an image, in its pixels. A negative width or height mirrors the picture. */
export interface Region extends Rect {
  image: number;
  /** The picture lies turned a quarter clockwise. */
  rotated: boolean;
  /** What lies beyond the image's edges; nothing by default. */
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
  /** Where the upright region lies in the attachment's space. */
  rect: Rect;
  /** Multiplies the slot's colour. */
  color?: Color;
}

/**
 * Shows the slot's source rectangle at the bone's summed angle and scale, so it never shears.
 * A negative scale mirrors the pixels and leaves the rectangle in place.
 */
export interface SpriteAttachment {
  kind: 'sprite';
  image: number;
  /** In pixels from the source rectangle's top-left. */
  pivotX: number;
  pivotY: number;
}

/** Points that follow bones. */
export interface Skinned {
  /** From the attachment's space to the bone's. Weights ignore it. */
  transform: Matrix;
  /** x, y pairs in the attachment's space. */
  vertices: number[];
  /** Without one, the points follow the slot's bone alone. */
  binding?: WeightBinding | SequenceBinding;
  /** Which deformation moves the points: an x, y pair a vertex, or an influence where there are weights. */
  deform: number;
}

export interface MeshAttachment extends Skinned {
  kind: 'mesh';
  region: Region;
  /** Pairs from 0 to 1 across the upright region, v down. */
  uvs: number[];
  triangles: number[];
  /**
   * The region may hold other pictures outside the triangles, which must not show. The `uvs` may pass 0 and 1
   * where the region is trimmed, and nothing lies there.
   */
  packedByOutline?: boolean;
  /** Multiplies the slot's colour. */
  color?: Color;
}

/** Shows one of several pictures. */
export interface FlipbookAttachment {
  kind: 'flipbook';
  /** `null` shows nothing. A frame past the end is the last. */
  frames: (ImageAttachment | MeshAttachment | null)[];
  restFrame: number;
  /** The index of the tracks that choose the frame. */
  track: number;
}

/** A vertex is the weighted sum of its influences, each a point in one bone's space. */
export interface WeightBinding {
  kind: 'weights';
  /** For each vertex. */
  influences: Influence[][];
}

export interface Influence {
  bone: number;
  weight: number;
  x: number;
  y: number;
}

/** Vertices start on the slot's bone; each bind then moves the result so far. */
export interface SequenceBinding {
  kind: 'sequence';
  binds: Bind[];
}

export interface Bind {
  bone: number;
  vertices: { index: number; weight: number }[];
  /** Sets the vertices across the line through these bones, instead of pulling them towards the bone's space. */
  path?: { previous: number; next: number };
}

/** An SVG document whose elements follow bones. */
export interface VectorAttachment {
  kind: 'vector';
  /** The children of the root element. At a number stands the transform of that entry of `parts`. */
  markup: (string | number)[];
  parts: VectorPart[];
  /** The area that the artist drew in, in rig space. */
  page: Rect;
}

export interface VectorPart {
  /** Its world matrix takes the element's own space to rig space. */
  bone: number;
  /** The same for the element's parent. */
  parentBone: number;
}

export interface ArmatureAttachment {
  kind: 'armature';
  armature: number;
  transform: Matrix;
  /** The clip that starts when it is shown. */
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
  /** Stands in for `transform` and `points`, in a polygon that bends. */
  outline?: Skinned;
}

/** A marker at the origin of `transform`, heading along its x axis; never drawn. */
export interface PointAttachment {
  kind: 'point';
  name: string;
  transform: Matrix;
}

/** A polygon outside which the slots after it in the draw order are not drawn. Within its reach, others are ignored. */
export interface ClippingAttachment extends Skinned {
  kind: 'clipping';
  /** The last slot that it reaches. With none, or one that does not follow it, it reaches all. */
  endSlot: number;
  /** Whether `endSlot` ends it even while that slot shows a clipping polygon, which then takes over. */
  handsOver: boolean;
  /** Its convex hull stands in for it. */
  convex: boolean;
  /** Only what lies outside is drawn. */
  inverse: boolean;
}

/** Cubic pieces, three points to an anchor: handle in, anchor, handle out. Never drawn. */
export interface PathAttachment extends Skinned {
  kind: 'path';
  name: string;
  closed: boolean;
  /** The running total at the end of each piece. Without them, lengths are measured on the posed curve. */
  lengths?: number[];
  /** Of the whole curve, as the editor measured it at rest. */
  restLength?: number;
}

export function uprightSize({ width, height, rotated }: Region): Size {
  return rotated ? { width: height, height: width } : { width, height };
}
