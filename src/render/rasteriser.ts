import { clamp, IDENTITY, type Matrix, type Rect } from '../rig/geometry.js';
import { rectFromEdges } from '../rig/rects.js';
import { bytesOf, type Kernels } from './kernels.js';
import type { MipLevel } from './mip-levels.js';
import type { Texture } from './texture.js';
import type { Tint } from './tint.js';

const UNLIMITED_FOOTPRINT = { width: Infinity, height: Infinity };
const NO_TINT = [1, 1, 1, 0, 0, 0];
/** Out of 255. A mask drops lower coverage, which is the rounding error of a mesh edge along a texel's border. */
const MIN_COVERAGE = 8;

export interface MeshFill {
  texture: Pick<Texture, 'texCoords' | 'triangles' | 'twins'>;
  /** The vertices as x, y pairs, which `toCanvas` takes to canvas pixels. */
  points: ArrayLike<number>;
  toCanvas: Matrix;
  tint: Tint;
  /** Blends additively instead of source-over. */
  isAdditive: boolean;
  /** Samples bilinearly and antialiases the mesh's outline. Otherwise a pixel shows the texel under its centre. */
  isSmooth: boolean;
}

/** Cuts an area into pieces that fit the rasteriser's tile. */
export function tilesOf({ tileSide }: Kernels, { x: left, y: top, width, height }: Rect): Rect[] {
  const [right, bottom] = [left + width, top + height];
  const tiles: Rect[] = [];
  for (let y = top; y < bottom; y += tileSide)
    for (let x = left; x < right; x += tileSide)
      tiles.push(rectFromEdges(x, y, Math.min(right, x + tileSide), Math.min(bottom, y + tileSide)));
  return tiles;
}

/** Clears the rasteriser's tile, and sets the rectangle of the canvas that it stands for. */
export function startTile({ run }: Kernels, { x, y, width, height }: Rect): void {
  run.setTile(x, y, width, height);
}

/**
 * Writes the vertex buffer, and returns its address.
 * Each vertex is x and y in canvas pixels, then u and v in mip texels, whose centres lie on whole numbers.
 */
function pushVertices(kernels: Kernels, { texture, points, toCanvas }: MeshFill, { fromTexture }: MipLevel): number {
  const { texCoords } = texture;
  const { a, b, c, d, x, y } = toCanvas;
  const address = kernels.allocate(16 * texCoords.length);
  const vertices = new Float64Array(kernels.bytes.buffer, address, 2 * texCoords.length);
  for (let at = 0; at < texCoords.length; at += 2) {
    vertices[2 * at] = a * points[at] + c * points[at + 1] + x;
    vertices[2 * at + 1] = b * points[at] + d * points[at + 1] + y;
    vertices[2 * at + 2] = fromTexture.a * texCoords[at] + fromTexture.x - 0.5;
    vertices[2 * at + 3] = fromTexture.d * texCoords[at + 1] + fromTexture.y - 0.5;
  }
  return address;
}

/** Draws a mesh on the current tile. False if no triangle's bounds overlap the tile. */
export function fillMesh(kernels: Kernels, fill: MeshFill, level: MipLevel): boolean {
  const { run } = kernels;
  const { texture, tint, isSmooth } = fill;
  const triangleCount = texture.triangles.length / 3;
  const maxFootprint = isSmooth ? level.maxFootprint : UNLIMITED_FOOTPRINT;
  run.setTexture(level.address, level.width, level.height, isSmooth);
  run.setTint(tint.alphaFromLight, ...(tint.colors ?? NO_TINT));
  run.setBlend(tint.alpha, fill.isAdditive);
  return kernels.withScratchMemory(
    () =>
      run.fillMesh(
        pushVertices(kernels, fill, level),
        texture.texCoords.length / 2,
        kernels.push(bytesOf(texture.triangles)),
        isSmooth ? kernels.push(bytesOf(texture.twins)) : 0,
        kernels.allocate(triangleCount * kernels.bytesPerTriangle),
        triangleCount,
        maxFootprint.width,
        maxFootprint.height,
      ) !== 0,
  );
}

/** The coverage of each texel by the mesh's triangles, from 0 to 255. This overwrites the rasteriser's tile. */
export function coverageMaskOf(kernels: Kernels, texture: Texture): Uint8Array {
  const { texCoords, triangles } = texture;
  const { width, height } = texture.texels;
  const mask = new Uint8Array(width * height);
  kernels.withScratchMemory(() => {
    const address = kernels.push(new Uint8Array(8).fill(255));
    const white = { address, width: 1, height: 1, fromTexture: IDENTITY, maxFootprint: UNLIMITED_FOOTPRINT };
    const tint = { alpha: 1, alphaFromLight: false };
    const fill = { texture, points: texCoords, toCanvas: IDENTITY, tint, isAdditive: false, isSmooth: true };
    for (const tile of tilesOf(kernels, { x: 0, y: 0, width, height })) {
      startTile(kernels, tile);
      if (!fillMesh(kernels, fill, white)) continue;
      kernels.run.packAlphas(kernels.tile, tile.width * tile.height, MIN_COVERAGE);
      for (let row = 0, from = kernels.tile; row < tile.height; row++, from += tile.width)
        mask.set(kernels.bytes.subarray(from, from + tile.width), (tile.y + row) * width + tile.x);
    }
  });
  // A triangle with no area in texture space still samples a texel, so the texel at each centroid stays in the mask.
  for (let at = 0; at < triangles.length; at += 3) {
    const centre = (axis: number, length: number): number => {
      const sum =
        texCoords[2 * triangles[at] + axis] +
        texCoords[2 * triangles[at + 1] + axis] +
        texCoords[2 * triangles[at + 2] + axis];
      return clamp(Math.floor(sum / 3), 0, length - 1);
    };
    mask[centre(1, height) * width + centre(0, width)] ||= MIN_COVERAGE;
  }
  return mask;
}
