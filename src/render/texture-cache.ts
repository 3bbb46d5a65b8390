import type { Canvas } from '@napi-rs/canvas';
import type { TextureDraw } from '../pose/draw-list.js';
import type { Region } from '../rig/attachments.js';
import { totalArea } from '../rig/rects.js';
import { getOrCreate } from '../support/get-or-create.js';
import { enforce, type Limits } from '../support/limits.js';
import { canvasOf } from './canvas.js';
import { storedRect } from './cut.js';
import type { Page } from './decode.js';
import { type Footprint, isFiltered } from './footprint.js';
import { edgeCoverage } from './ink.js';
import type { Kernels } from './kernels.js';
import { type Level, makeLevel, withoutMargin } from './levels.js';
import { maskOf } from './rasteriser.js';
import { type Mesh, Texture } from './texture.js';
import { offsetAlpha } from './tint.js';

/** The bytes that one renderer keeps beside its pages, unless twice theirs is more. */
const CACHE_BYTES = 192 * 2 ** 20;
/** About what an entry takes beside its texels. */
const ENTRY_BYTES = 2048;
/** Texels in all pages. Beyond this, the finer levels would take a sixth of a bake, and show only on even stripes. */
const LARGE_ART = 2 ** 21;
const TEXELS_A_PIXEL = { usual: 4, largeArt: 2.5 };

/** A level for the canvas to draw. */
export interface CanvasLevel extends Pick<Level, 'fromTexture'> {
  canvas: Canvas;
  /** The share of the picture's outline that is covered, once filtering has spread its ink. */
  edgeCoverage: number;
}

/** Which level of a texture a draw needs. */
export interface LevelRequest {
  texture: Texture;
  footprint: Footprint;
  /** A factor and an offset for alpha, in levels. */
  alphaChange?: [number, number];
}

function keyOf({ texture, footprint, alphaChange }: LevelRequest): string {
  // V8 hashes the texture's own key once, but a joined one at every draw.
  if (!isFiltered(footprint) && !alphaChange) return texture.key;
  return `${texture.key} ${footprint.across} ${footprint.down} ${alphaChange}`;
}

/** Makes each texture and each of its levels once. Past its bound, it forgets them all and starts again. */
export class TextureCache {
  private readonly textures = new Map<string, Texture>();
  private readonly masks = new Map<string, Uint8Array>();
  private readonly levels = new Map<string, Level>();
  private readonly canvases = new Map<string, CanvasLevel>();
  private readonly names = new WeakMap<Region | Mesh, string>();
  private readonly texelsAPixel: number;
  private meshCount = 0;
  private bytes = 0;

  constructor(
    private readonly kernels: Kernels,
    private readonly pages: Page[],
    private readonly limits: Limits,
    private readonly bound: number = Math.max(CACHE_BYTES, 2 * 4 * totalArea(pages)),
  ) {
    this.texelsAPixel = totalArea(pages) > LARGE_ART ? TEXELS_A_PIXEL.largeArt : TEXELS_A_PIXEL.usual;
  }

  texture({ region, mesh }: TextureDraw): Texture {
    const key = mesh ? this.nameOf(mesh) + this.nameOf(region) : this.nameOf(region);
    return this.remember(this.textures, key, () => {
      const { width, height } = storedRect(region);
      enforce(this.limits, 'frameSide', Math.max(width, height), "Check the atlas's regions");
      const page = this.pages[region.image];
      const texture = new Texture(key, page, region, mesh);
      const { data } = texture.texels;
      return [texture, data.buffer === page.data.buffer ? 0 : data.length];
    });
  }

  /** It lasts until the cache is next asked for anything. */
  level(request: LevelRequest, mask: Uint8Array | undefined): Level {
    return this.remember(this.levels, keyOf(request), () => {
      const level = this.make(request, mask);
      return [level, 4 * level.width * level.height];
    });
  }

  canvasLevel(request: LevelRequest): CanvasLevel {
    const { kernels } = this;
    return this.remember(this.canvases, keyOf(request), () =>
      kernels.temporarily(() => {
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
    return this.remember(this.masks, texture.key, () => {
      const mask = maskOf(this.kernels, texture);
      return [mask, mask.length];
    });
  }

  private make({ texture, footprint, alphaChange }: LevelRequest, mask: Uint8Array | undefined): Level {
    const texels = alphaChange ? offsetAlpha(texture.texels, ...alphaChange) : texture.texels;
    return makeLevel(this.kernels, texels, mask, footprint, this.texelsAPixel);
  }

  private nameOf(part: Region | Mesh): string {
    return getOrCreate(this.names, part, () => ('uvs' in part ? `${this.meshCount++}:` : Object.values(part).join()));
  }

  /** `make` gives a value and the bytes that it holds. */
  private remember<Value>(values: Map<string, Value>, key: string, make: () => [Value, number]): Value {
    const known = values.get(key);
    if (known) return known;
    if (this.bytes > this.bound) this.clear();
    const [value, bytes] = make();
    values.set(key, value);
    this.bytes += bytes + ENTRY_BYTES;
    return value;
  }

  private clear(): void {
    for (const values of [this.textures, this.masks, this.levels, this.canvases]) values.clear();
    this.kernels.releaseAll();
    this.bytes = 0;
  }
}
