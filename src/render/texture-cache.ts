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

/** The bytes that one renderer keeps beside its pages, unless twice theirs is more. */
const CACHE_BYTES = 192 * 2 ** 20;
/** About what an entry takes beside its texels. */
const ENTRY_OVERHEAD_BYTES = 2048;
/** Texels in all pages. Beyond this, the finer levels would take a sixth of a bake, and show only on even stripes. */
const LARGE_ART_TEXELS = 2 ** 21;
const TEXELS_PER_PIXEL = { usual: 4, largeArt: 2.5 };

/** A level for the canvas to draw. */
export interface CanvasMipLevel extends Pick<MipLevel, 'fromTexture'> {
  canvas: Canvas;
  /** The share of the picture's outline that is covered, once filtering has spread its ink. */
  edgeCoverage: number;
}

/** Which level of a texture a draw needs. */
export interface MipLevelRequest {
  texture: Texture;
  footprint: Footprint;
  /** A factor and an offset for alpha, in levels. */
  alphaChange?: [number, number];
}

function mipLevelKey({ texture, footprint, alphaChange }: MipLevelRequest): string {
  // V8 hashes the texture's own key once, but a joined one at every draw.
  if (!isFiltered(footprint) && !alphaChange) return texture.key;
  return `${texture.key} ${footprint.width} ${footprint.height} ${alphaChange}`;
}

/** Makes each texture and each of its levels once. Past its bound, it forgets them all and starts again. */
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

  /** It lasts until the cache is next asked for anything. */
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

  /** Undefined for a picture, which shows all of its texels. Making it overwrites the tile. */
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

  /** `make` gives a value and the bytes that it holds. */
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
