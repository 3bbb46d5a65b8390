import type { Canvas } from '@napi-rs/canvas';
import type { Rect } from '../rig/geometry.js';
import { intersection, union } from '../rig/rects.js';
import { type Context, putPixels, resize } from './canvas.js';
import type { Kernels } from './kernels.js';
import { fillMesh, type MeshFill, startTile, tilesOf } from './rasteriser.js';
import type { MipLevelRequest, TextureCache } from './texture-cache.js';

export interface LayerPart {
  fill: MeshFill;
  level: MipLevelRequest;
  mask?: Uint8Array;
  /** The part's bounds on the canvas, in whole pixels. */
  box: Rect;
}

/**
 * A batch of consecutive parts for the rasteriser. Passing pixels to the canvas is slow, so it is done once a batch.
 */
export class Layer {
  private parts: LayerPart[] = [];

  /** `transferCanvas` is a scratch canvas, which the layer overwrites. */
  constructor(
    private readonly kernels: Kernels,
    private readonly cache: TextureCache,
    private readonly transferCanvas: Canvas,
  ) {}

  get isEmpty(): boolean {
    return this.parts.length === 0;
  }

  add(part: LayerPart): void {
    this.parts.push(part);
  }

  overlaps(box: Rect): boolean {
    return this.parts.some((part) => intersection(part.box, box));
  }

  /** Draws the parts through the context's blend mode and clip, and empties the layer. */
  composite(context: Context): void {
    const { parts } = this;
    this.parts = [];
    const area = union(parts.map(({ box }) => box));
    for (const piece of area ? tilesOf(this.kernels, area) : []) {
      const overlaps = parts.map(({ box }) => intersection(box, piece));
      const tile = union(overlaps);
      const inTile = parts.filter((_, index) => overlaps[index]);
      if (tile && this.rasterise(inTile, tile)) this.drawTile(tile, context);
    }
  }

  /** Draws the parts into the rasteriser's tile. False if no triangle's bounds overlap the tile. */
  private rasterise(parts: LayerPart[], tile: Rect): boolean {
    const { kernels, cache } = this;
    startTile(kernels, tile);
    let isDrawn = false;
    for (const { fill, level, mask } of parts) if (fillMesh(kernels, fill, cache.mipLevel(level, mask))) isDrawn = true;
    return isDrawn;
  }

  /**
   * Composites the rasteriser's tile onto the context.
   * `putImageData` takes straight alpha and does not blend, so the pixels go through a second canvas.
   */
  private drawTile({ x, y, width, height }: Rect, context: Context): void {
    const { kernels, transferCanvas } = this;
    kernels.run.unpremultiply(kernels.tile, width * height);
    resize(transferCanvas, width, height);
    putPixels(transferCanvas, {
      width,
      height,
      data: kernels.bytes.subarray(kernels.tile, kernels.tile + 4 * width * height),
    });
    context.drawImage(transferCanvas, x, y);
  }
}
