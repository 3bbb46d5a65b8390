import type { Canvas } from '@napi-rs/canvas';
import type { TextureDraw } from '../pose/draw-list.js';
import type { Region } from '../rig/attachments.js';
import { enforce, type Limits } from '../rig/limits.js';
import type { Pixels } from '../support/pixels.js';
import { type Context, canvasOf, patternOf, readPixels } from './canvas.js';
import { cutRegion, type Picture, storedSize, withBorder } from './cut.js';
import { edgeCoverage, meshHulls, pictureHull } from './ink.js';
import { applyTint, isPaintedOnBlack, type Tint } from './tint.js';

/** Bytes of cut and tinted regions that one renderer keeps. */
const CACHE_BYTES = 192 * 2 ** 20;
/** A picture with more ink than this on its rim shows its rectangle, and so needs that rectangle smoothed. */
const HARD_EDGE = 0.25;

type Mesh = NonNullable<TextureDraw['mesh']>;

/** One region, cut out, and what is known of its pixels. */
export class Texture {
  readonly pixels: Pixels;
  readonly hasHardEdge: boolean;
  private onBlack?: boolean;
  private hull?: number[];
  private readonly hulls = new Map<number[], number[][]>();

  constructor(
    readonly key: string,
    readonly canvas: Canvas,
  ) {
    this.pixels = readPixels(canvas);
    this.hasHardEdge = edgeCoverage(this.pixels) > HARD_EDGE;
  }

  isOnBlack(): boolean {
    this.onBlack ??= isPaintedOnBlack(this.pixels);
    return this.onBlack;
  }

  pictureHull(): number[] {
    this.hull ??= pictureHull(this.pixels);
    return this.hull;
  }

  meshHulls({ uvs, triangles }: Mesh): number[][] {
    const hulls = this.hulls.get(uvs) ?? meshHulls(this.pixels, uvs, triangles);
    this.hulls.set(uvs, hulls);
    return hulls;
  }
}

/** Cuts and tints regions once. Past its bound, it forgets those that were used longest ago. */
export class Textures {
  private readonly cache = new Map<string, { value: Texture | Canvas; bytes: number }>();
  private readonly keys = new WeakMap<Region, string>();
  private readonly patterns = new WeakMap<Canvas, CanvasPattern>();
  private bytes = 0;

  constructor(
    private readonly pictures: Picture[],
    private readonly limits: Limits,
  ) {}

  get(region: Region): Texture {
    const key = this.keys.get(region) ?? Object.values(region).join();
    this.keys.set(region, key);
    return this.remember(key, () => {
      const { width, height } = storedSize(region);
      enforce(this.limits, 'frameSide', Math.max(width, height), "Check the atlas's regions");
      return new Texture(key, cutRegion(this.pictures[region.image], region));
    });
  }

  /** The texture as one draw needs it. */
  variant(texture: Texture, tint: Tint | undefined, border: number): Canvas {
    if (!tint && border === 0) return texture.canvas;
    return this.remember(`${texture.key} ${border} ${tint && Object.values(tint)}`, () => {
      const canvas = tint ? canvasOf(applyTint(texture.pixels, tint)) : texture.canvas;
      return border > 0 ? withBorder(canvas, border) : canvas;
    });
  }

  /** Making a pattern copies the picture, so it is kept as long as that is. */
  pattern(context: Context, picture: Canvas): CanvasPattern {
    const pattern = this.patterns.get(picture) ?? patternOf(context, picture, 'no-repeat');
    this.patterns.set(picture, pattern);
    return pattern;
  }

  private remember<Value extends Texture | Canvas>(key: string, make: () => Value): Value {
    let entry = this.cache.get(key);
    if (entry) this.cache.delete(key);
    else {
      const value: Texture | Canvas = make();
      entry = {
        value,
        bytes: value instanceof Texture ? 2 * value.pixels.data.length : 4 * value.width * value.height,
      };
      this.bytes += entry.bytes;
      for (const [oldKey, { bytes }] of this.cache) {
        if (this.bytes <= CACHE_BYTES) break;
        this.cache.delete(oldKey);
        this.bytes -= bytes;
      }
    }
    this.cache.set(key, entry);
    return entry.value as Value;
  }
}
