import { clamp, IDENTITY, type Matrix, type Rect } from '../rig/geometry.js';
import { rectFromEdges } from '../rig/rects.js';
import { bytesOf, type Kernels } from './kernels.js';
import type { Level } from './levels.js';
import type { Texture } from './texture.js';
import type { Tint } from './tint.js';

const ONE_SAMPLE = { across: Infinity, down: Infinity };
const NO_TINT = [1, 1, 1, 0, 0, 0];
/** A mask ignores less of a texel than this: it is the rounding of a side that runs along the texel's edge. */
const LEAST_SHARE = 8;

export interface MeshFill {
  texture: Pick<Texture, 'places' | 'triangles' | 'twins'>;
  /** x, y pairs, which `toCanvas` takes to the canvas. */
  points: ArrayLike<number>;
  toCanvas: Matrix;
  tint: Tint;
  /** Adds to what is there, instead of covering it. */
  adds: boolean;
  /** Filters the texels and smooths the rim; otherwise a pixel shows the texel under its centre. */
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

/** Clears the tile, and places it on the canvas. */
export function startTile({ run }: Kernels, { x, y, width, height }: Rect): void {
  run.setTile(x, y, width, height);
}

/** For each vertex: x and y on the canvas, then u and v on the level, where texel centres lie on whole numbers. */
function pushVertices(kernels: Kernels, { texture, points, toCanvas }: MeshFill, { fromTexture }: Level): number {
  const { places } = texture;
  const { a, b, c, d, x, y } = toCanvas;
  const address = kernels.allocate(16 * places.length);
  const vertices = new Float64Array(kernels.bytes.buffer, address, 2 * places.length);
  for (let at = 0; at < places.length; at += 2) {
    vertices[2 * at] = a * points[at] + c * points[at + 1] + x;
    vertices[2 * at + 1] = b * points[at] + d * points[at + 1] + y;
    vertices[2 * at + 2] = fromTexture.a * places[at] + fromTexture.x - 0.5;
    vertices[2 * at + 3] = fromTexture.d * places[at + 1] + fromTexture.y - 0.5;
  }
  return address;
}

/** Draws a mesh on the current tile. False if it lies elsewhere. */
export function fillMesh(kernels: Kernels, fill: MeshFill, level: Level): boolean {
  const { run } = kernels;
  const { texture, tint, isSmooth } = fill;
  const triangleCount = texture.triangles.length / 3;
  const reach = isSmooth ? level.reach : ONE_SAMPLE;
  run.setTexture(level.address, level.width, level.height, isSmooth);
  run.setTint(tint.alphaFromLight, ...(tint.colors ?? NO_TINT));
  run.setBlend(tint.alpha, fill.adds);
  return kernels.temporarily(
    () =>
      run.fillMesh(
        pushVertices(kernels, fill, level),
        texture.places.length / 2,
        kernels.push(bytesOf(texture.triangles)),
        isSmooth ? kernels.push(bytesOf(texture.twins)) : 0,
        kernels.allocate(triangleCount * kernels.bytesATriangle),
        triangleCount,
        reach.across,
        reach.down,
      ) !== 0,
  );
}

/** From 0 to 255, the share of each texel that lies under the mesh's triangles. It overwrites the tile. */
export function maskOf(kernels: Kernels, texture: Texture): Uint8Array {
  const { places, triangles } = texture;
  const { width, height } = texture.texels;
  const mask = new Uint8Array(width * height);
  kernels.temporarily(() => {
    const address = kernels.push(new Uint8Array(8).fill(255));
    const white = { address, width: 1, height: 1, fromTexture: IDENTITY, reach: ONE_SAMPLE };
    const tint = { alpha: 1, alphaFromLight: false };
    const fill = { texture, points: places, toCanvas: IDENTITY, tint, adds: false, isSmooth: true };
    for (const tile of tilesOf(kernels, { x: 0, y: 0, width, height })) {
      startTile(kernels, tile);
      if (!fillMesh(kernels, fill, white)) continue;
      kernels.run.packAlphas(kernels.tile, tile.width * tile.height, LEAST_SHARE);
      for (let row = 0, from = kernels.tile; row < tile.height; row++, from += tile.width)
        mask.set(kernels.bytes.subarray(from, from + tile.width), (tile.y + row) * width + tile.x);
    }
  });
  // A triangle may have no area on the texture, and still shows the texel that it lies on.
  for (let at = 0; at < triangles.length; at += 3) {
    const centre = (axis: number, length: number): number => {
      const sum =
        places[2 * triangles[at] + axis] + places[2 * triangles[at + 1] + axis] + places[2 * triangles[at + 2] + axis];
      return clamp(Math.floor(sum / 3), 0, length - 1);
    };
    mask[centre(1, height) * width + centre(0, width)] ||= LEAST_SHARE;
  }
  return mask;
}
