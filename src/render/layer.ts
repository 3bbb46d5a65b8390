import type { Canvas } from '@napi-rs/canvas';
import type { Rect } from '../rig/geometry.js';
import { intersection, union } from '../rig/rects.js';
import { type Context, createCanvas, putPixels, resize } from './canvas.js';
import type { Kernels } from './kernels.js';
import { fillMesh, type MeshFill, tilesOf } from './rasteriser.js';
import type { LevelRequest, TextureCache } from './texture-cache.js';

export interface LayerPart {
  fill: MeshFill;
  level: LevelRequest;
  mask?: Uint8Array;
  /** The pixels of the canvas that it can touch. */
  box: Rect;
}

/** A run of parts that the rasteriser draws. Handing pixels to the canvas is slow, so they go there together. */
export class Layer {
  private parts: LayerPart[] = [];
  private readonly carrier: Canvas;

  constructor(
    private readonly kernels: Kernels,
    private readonly cache: TextureCache,
  ) {
    this.carrier = createCanvas(kernels.tileSide, kernels.tileSide);
  }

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
    const { kernels, parts, carrier } = this;
    const area = union(parts.map(({ box }) => box));
    this.parts = [];
    if (!area) return;
    for (const tile of tilesOf(kernels, area)) {
      let isDrawn = false;
      for (const { fill, level, mask, box } of parts)
        if (intersection(box, tile) && fillMesh(kernels, fill, this.cache.level(level, mask))) isDrawn = true;
      if (!isDrawn) continue;
      const { x, y, width, height } = tile;
      kernels.run.unpremultiply(kernels.tile, width * height);
      resize(carrier, width, height);
      putPixels(carrier, {
        width,
        height,
        data: kernels.bytes.subarray(kernels.tile, kernels.tile + 4 * width * height),
      });
      context.drawImage(carrier, x, y);
    }
  }
}
