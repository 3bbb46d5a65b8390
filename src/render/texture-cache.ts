import type { Canvas } from '@napi-rs/canvas';
import type { TextureDraw } from '../pose/draw-list.js';
import type { Region } from '../rig/attachments.js';
import { totalArea } from '../rig/rects.js';
import { getOrCreate } from '../support/get-or-create.js';
import { enforce, type Limits } from '../support/limits.js';
import { canvasOf } from './canvas.js';
import { storedRect } from './crop.js';
import type { DecodedImage } from './decode.js';
import { type Footprint, isFiltered } from './footprint.js';
import type { Kernels } from './kernels.js';
import { createMipLevel, type MipLevel, withoutMargin } from './mip-levels.js';
import { coverageMaskOf } from './rasteriser.js';
import { type Mesh, Texture } from './texture.js';
import { offsetAlpha } from './tint.js';
import { edgeCoverage } from './visible-hull.js';

/** The size limit of one renderer's cache. It rises to twice the bytes of the decoded images, if that is more. */
const CACHE_BYTES = 192 * 2 ** 20;
/** About what an entry takes beside its texels. */
const ENTRY_OVERHEAD_BYTES = 2048;
/**
 * A rig with more texels than this in all its images gets coarser mip levels.
 * The finer ones would take a sixth of the bake's time, and the difference shows only on regular stripes.
 */
const LARGE_ART_TEXELS = 2 ** 21;
const TEXELS_PER_PIXEL = { usual: 4, largeArt: 2.5 };

/** A mip level copied to a canvas, as a source for `drawImage`. */
export interface CanvasMipLevel extends Pick<MipLevel, 'fromTexture'> {
  canvas: Canvas;
  /** The mean alpha along the picture's edges after filtering, from 0 to 1. */
  edgeCoverage: number;
}

/** Identifies the mip level that a draw needs. */
export interface MipLevelRequest {
  texture: Texture;
  footprint: Footprint;
  /** The factor and the offset for `offsetAlpha`, both in 255ths. */
  alphaChange?: [number, number];
}

function mipLevelKey({ texture, footprint, alphaChange }: MipLevelRequest): string {
  // V8 caches the hash of the texture's own key, but hashes a concatenated string again at every draw.
  if (!isFiltered(footprint) && !alphaChange) return texture.key;
  return `${texture.key} ${footprint.width} ${footprint.height} ${alphaChange}`;
}

/** Caches textures, their coverage masks and their mip levels. Past `maxBytes`, it evicts everything at once. */
export class TextureCache {
  private readonly textures = new Map<string, Texture>();
  private readonly masks = new Map<string, Uint8Array>();
  private readonly mipLevels = new Map<string, MipLevel>();
  private readonly canvasMipLevels = new Map<string, CanvasMipLevel>();
  private readonly partKeys = new WeakMap<Region | Mesh, string>();
  private readonly texelsPerPixel: number;
  private meshCount = 0;
  private bytes = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly images: DecodedImage[],
    private readonly limits: Limits,
    private readonly maxBytes: number = Math.max(CACHE_BYTES, 2 * 4 * totalArea(images)),
  ) {
    this.texelsPerPixel = totalArea(images) > LARGE_ART_TEXELS ? TEXELS_PER_PIXEL.largeArt : TEXELS_PER_PIXEL.usual;
  }

  texture({ region, mesh }: TextureDraw): Texture {
    const key = mesh ? this.partKey(mesh) + this.partKey(region) : this.partKey(region);
    return this.getOrCreateEntry(this.textures, key, () => {
      const { width, height } = storedRect(region);
      enforce(this.limits, 'frameSide', Math.max(width, height), "Check the atlas's regions");
      const image = this.images[region.image];
      const texture = new Texture(key, image, region, mesh);
      const { data } = texture.texels;
      return [texture, data.buffer === image.data.buffer ? 0 : data.length];
    });
  }

  /** The result is valid only until the next call to the cache, which may evict it and reuse its memory. */
  mipLevel(request: MipLevelRequest, mask: Uint8Array | undefined): MipLevel {
    return this.getOrCreateEntry(this.mipLevels, mipLevelKey(request), () => {
      const level = this.make(request, mask);
      return [level, 4 * level.width * level.height];
    });
  }

  canvasMipLevel(request: MipLevelRequest): CanvasMipLevel {
    const { kernels } = this;
    return this.getOrCreateEntry(this.canvasMipLevels, mipLevelKey(request), () =>
      kernels.withScratchMemory(() => {
        const level = this.make(request, undefined);
        const { address, width, height, fromTexture } = level;
        kernels.run.unpremultiply(address, width * height);
        const data = kernels.bytes.subarray(address, address + 4 * width * height);
        const canvas = canvasOf({ width, height, data });
        return [{ canvas, fromTexture, edgeCoverage: edgeCoverage(withoutMargin(kernels, level)) }, 2 * data.length];
      }),
    );
  }

  /**
   * A mesh's coverage mask; undefined for a picture, which uses all its texels. A miss overwrites the rasteriser's
   * tile.
   */
  mask(texture: Texture): Uint8Array | undefined {
    if (!texture.isMesh) return undefined;
    return this.getOrCreateEntry(this.masks, texture.key, () => {
      const mask = coverageMaskOf(this.kernels, texture);
      return [mask, mask.length];
    });
  }

  private make({ texture, footprint, alphaChange }: MipLevelRequest, mask: Uint8Array | undefined): MipLevel {
    const texels = alphaChange ? offsetAlpha(texture.texels, ...alphaChange) : texture.texels;
    return createMipLevel(this.kernels, texels, mask, footprint, this.texelsPerPixel);
  }

  private partKey(part: Region | Mesh): string {
    return getOrCreate(this.partKeys, part, () =>
      'uvs' in part ? `${this.meshCount++}:` : Object.values(part).join(),
    );
  }

  /** `make` returns the value and its size in bytes. */
  private getOrCreateEntry<Value>(values: Map<string, Value>, key: string, make: () => [Value, number]): Value {
    const cached = values.get(key);
    if (cached) return cached;
    if (this.bytes > this.maxBytes) this.clear();
    const [value, bytes] = make();
    values.set(key, value);
    this.bytes += bytes + ENTRY_OVERHEAD_BYTES;
    return value;
  }

  private clear(): void {
    for (const values of [this.textures, this.masks, this.mipLevels, this.canvasMipLevels]) values.clear();
    this.kernels.releaseAll();
    this.bytes = 0;
  }
}
