import type { TextureDraw } from '../pose/draw-list.js';
import type { Region } from '../rig/attachments.js';
import { applyAll, clamp, IDENTITY, invert, type Matrix, multiply, type Rect } from '../rig/geometry.js';
import { boundsOf, rectFromEdges } from '../rig/rects.js';
import { cropRegion, storedMatrix, storedRect, type Texels } from './crop.js';
import type { DecodedImage } from './decode.js';
import { isPaintedOnBlack } from './tint.js';
import { triangleMatrix } from './triangle-matrix.js';
import { edgeCoverage, visibleHull } from './visible-hull.js';

export type Mesh = NonNullable<TextureDraw['mesh']>;

/** A picture, as a mesh. */
export const QUAD: Mesh = { uvs: [0, 0, 1, 0, 1, 1, 0, 1], triangles: [0, 1, 3, 2, 3, 1] };
/** In texels: how far past its region a mesh's texture is cropped at most. Further out, the edge texel repeats. */
const MAX_OVERHANG = 512;

/** The bounds of the texture coordinates in whole texels, relative to the region's top-left. */
function texelBounds(texCoords: ArrayLike<number>, stored: Rect): Rect {
  const { x = 0, y = 0, width = 0, height = 0 } = boundsOf(texCoords) ?? {};
  const span = (from: number, to: number, length: number): [number, number] => {
    // Bounds that start exactly on the region's far edge still get its last texel.
    const first = from === length ? length - 1 : clamp(Math.floor(from) || 0, -MAX_OVERHANG, length);
    return [first, clamp(Math.ceil(to) || 0, first + 1, length + MAX_OVERHANG)];
  };
  const [[left, right], [top, bottom]] = [span(x, x + width, stored.width), span(y, y + height, stored.height)];
  return rectFromEdges(left, top, right, bottom);
}

/**
 * For each half-edge, the index of its twin: the other half-edge between the same two vertices, or -1.
 * A half-edge has the index, in `triangles`, of the corner at which it starts.
 */
function twinEdgesOf(triangles: Int32Array, vertexCount: number): Int32Array {
  const twins = new Int32Array(triangles.length).fill(-1);
  const unpaired = new Map<number, number>();
  for (let corner = 0; corner < triangles.length; corner++) {
    const from = triangles[corner];
    const to = triangles[corner % 3 === 2 ? corner - 2 : corner + 1];
    const key = Math.min(from, to) * vertexCount + Math.max(from, to);
    const twin = unpaired.get(key);
    if (twin === undefined) unpaired.set(key, corner);
    else {
      twins[corner] = twin;
      twins[twin] = corner;
      unpaired.delete(key);
    }
  }
  return twins;
}

/** The texels that one picture or mesh uses, oriented as in the source image, and cached facts about them. */
export class Texture {
  readonly texels: Texels;
  /** For each vertex, its u and v in texels from the top-left of `texels`. */
  readonly texCoords: Float64Array;
  /** Three vertex indices a triangle. */
  readonly triangles: Int32Array;
  readonly isMesh: boolean;
  private readonly toBarycentric: Matrix;
  private cachedTwins?: Int32Array;
  private cachedIsOnBlack?: boolean;
  private cachedEdgeCoverage?: number;
  private readonly hulls: (number[] | undefined)[] = [];

  /** `key` identifies the texture in its renderer's cache. */
  constructor(
    readonly key: string,
    image: DecodedImage,
    region: Region,
    mesh?: Mesh,
  ) {
    const { uvs, triangles, packedByOutline } = mesh ?? QUAD;
    const texCoords = applyAll(storedMatrix(region), uvs);
    const area = texelBounds(texCoords, storedRect(region));
    this.texels = cropRegion(image, region, area, packedByOutline ? undefined : 'clamp');
    this.texCoords = Float64Array.from(texCoords);
    for (let at = 0; at < texCoords.length; at++) this.texCoords[at] -= at % 2 ? area.y : area.x;
    this.triangles = Int32Array.from(triangles);
    this.isMesh = mesh !== undefined;
    this.toBarycentric = invert(triangleMatrix(this.texCoords, this.triangles, 0)) ?? IDENTITY;
  }

  /** The affine map from texels to the space of `points`, taken from the first triangle. */
  matrixTo(points: ArrayLike<number>): Matrix {
    return multiply(triangleMatrix(points, this.triangles, 0), this.toBarycentric);
  }

  get twins(): Int32Array {
    this.cachedTwins ??= twinEdgesOf(this.triangles, this.texCoords.length / 2);
    return this.cachedTwins;
  }

  /** The mean alpha of the texels along the four edges, from 0 to 1. */
  get edgeCoverage(): number {
    this.cachedEdgeCoverage ??= edgeCoverage(this.texels);
    return this.cachedEdgeCoverage;
  }

  isOnBlack(): boolean {
    this.cachedIsOnBlack ??= isPaintedOnBlack(this.texels);
    return this.cachedIsOnBlack;
  }

  /** The `visibleHull` of a triangle, cached. */
  hull(triangle: number): number[] {
    this.hulls[triangle] ??= visibleHull(this, triangle);
    return this.hulls[triangle];
  }
}
