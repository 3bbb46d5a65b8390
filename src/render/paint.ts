import type { ClippingPolygon, TextureDraw } from '../pose/draw-list.js';
import { applyAll, IDENTITY, type Matrix, type Rect } from '../rig/geometry.js';
import { boundsOf, enclosingPixels, intersection } from '../rig/rects.js';
import type { BlendMode } from '../rig/rig.js';
import { type Context, setMatrix } from './canvas.js';
import { footprintOf, UNFILTERED } from './footprint.js';
import type { Layer } from './layer.js';
import { isInvisible } from './measure.js';
import { pictureMatrix } from './picture-matrix.js';
import type { MipLevelRequest, TextureCache } from './texture-cache.js';
import { tintOf } from './tint.js';

const COMPOSITE_OPERATIONS: Record<BlendMode, Context['globalCompositeOperation']> = {
  normal: 'source-over',
  add: 'lighter',
  multiply: 'multiply',
  screen: 'screen',
  darken: 'darken',
  lighten: 'lighten',
  difference: 'difference',
  overlay: 'overlay',
  hardlight: 'hard-light',
  erase: 'destination-out',
};

/** Up to this `edgeCoverage`, a picture's edge counts as transparent and is drawn without antialiasing. */
const MAX_ALIASED_EDGE_COVERAGE = 0.08;

/**
 * Draws textured parts on one canvas. Plain pictures go to the canvas's `drawImage`.
 * Meshes, tinted pictures and those that the canvas would draw inaccurately go to the rasteriser, through a `Layer`.
 */
export class Painter {
  private blend: BlendMode = 'normal';
  private alpha = 1;
  private isAntialiased = true;
  private clipping?: ClippingPolygon;
  private readonly canvasBounds: Rect;

  /** `toCanvas` takes rig space to canvas pixels. It only scales, mirrors and translates. */
  constructor(
    private readonly context: Context,
    private readonly cache: TextureCache,
    private readonly layer: Layer,
    private readonly toCanvas: Matrix,
    private readonly isSmooth: boolean,
  ) {
    context.imageSmoothingEnabled = isSmooth;
    this.canvasBounds = { x: 0, y: 0, width: context.canvas.width, height: context.canvas.height };
  }

  paint(draw: TextureDraw): void {
    const { cache, layer, toCanvas, isSmooth } = this;
    const { points, blend, color, offset } = draw;
    const bounds = isInvisible(draw) ? undefined : boundsOf(points, toCanvas);
    const box = bounds && intersection(enclosingPixels(bounds), this.canvasBounds);
    if (!box) return;
    const texture = cache.texture(draw);
    const tint = tintOf(draw, blend === 'add' && (draw.alphaFromLight || texture.isOnBlack()));
    const level: MipLevelRequest = {
      texture,
      footprint: isSmooth ? footprintOf(texture, points, toCanvas.d) : UNFILTERED,
      alphaChange: offset?.[3] ? [Math.round(255 * color[3]), Math.round(255 * offset[3])] : undefined,
    };
    this.setClipping(draw.clipping);
    this.setBlend(blend);
    const toPixels =
      texture.isMesh || tint.colors || tint.alphaFromLight
        ? undefined
        : pictureMatrix(level, points, toCanvas, isSmooth);
    if (toPixels) {
      if (layer.overlaps(box)) this.flush();
      this.drawPicture(level, toPixels, tint.alpha);
      return;
    }
    const fill = { texture, points, toCanvas, tint, isAdditive: blend === 'add', isSmooth };
    layer.add({ fill, level, mask: cache.mask(texture), box });
    // Only normal and additive blending are associative, so parts with another blend mode cannot share a layer.
    if (blend !== 'normal' && blend !== 'add') this.flush();
  }

  /** Flushes the layer, and restores the context's default blend mode, clip and transform. */
  reset(): void {
    this.flush();
    this.setClipping(undefined);
    this.setBlend('normal');
    this.setTransformAndAlpha(IDENTITY, 1);
    this.setAntialiasing(true);
  }

  private drawPicture(level: MipLevelRequest, toPixels: Matrix, alpha: number): void {
    const { canvas, fromTexture, edgeCoverage } = this.cache.canvasMipLevel(level);
    const { width, height } = level.texture.texels;
    const { a, d, x, y } = fromTexture;
    // Antialiasing costs a third more, and a transparent edge needs none. The edge counts for more in a minified
    // picture, so its coverage is weighted by the texels in a pixel.
    const texelsPerPixel = Math.max(1, level.footprint.width, level.footprint.height) ** 2;
    this.setAntialiasing(this.isSmooth && edgeCoverage * texelsPerPixel > MAX_ALIASED_EDGE_COVERAGE);
    this.setTransformAndAlpha(toPixels, alpha);
    this.context.drawImage(canvas, x, y, a * width, d * height, 0, 0, width, height);
  }

  private flush(): void {
    if (this.layer.isEmpty) return;
    this.setTransformAndAlpha(IDENTITY, 1);
    this.layer.composite(this.context);
  }

  private setTransformAndAlpha(matrix: Matrix, alpha: number): void {
    setMatrix(this.context, matrix);
    if (alpha !== this.alpha) this.context.globalAlpha = alpha;
    this.alpha = alpha;
  }

  private setAntialiasing(isAntialiased: boolean): void {
    if (isAntialiased !== this.isAntialiased) this.context.antialias = isAntialiased ? 'default' : 'none';
    this.isAntialiased = isAntialiased;
  }

  private setBlend(blend: BlendMode): void {
    if (blend === this.blend) return;
    this.flush();
    this.context.globalCompositeOperation = COMPOSITE_OPERATIONS[blend];
    this.blend = blend;
  }

  private setClipping(clipping: ClippingPolygon | undefined): void {
    if (clipping === this.clipping) return;
    const { context, canvasBounds } = this;
    this.flush();
    // `restore` also resets the blend mode, alpha and antialiasing. Giving them the same values at `save` and at
    // `restore` keeps this painter's record of them true.
    this.setBlend('normal');
    this.setTransformAndAlpha(IDENTITY, 1);
    this.setAntialiasing(this.isSmooth);
    if (this.clipping) context.restore();
    this.clipping = clipping;
    if (!clipping) return;
    context.save();
    context.beginPath();
    const corners = applyAll(this.toCanvas, clipping.points);
    for (let at = 0; at < corners.length; at += 2) context.lineTo(corners[at], corners[at + 1]);
    if (clipping.inverse) context.rect(-1, -1, canvasBounds.width + 2, canvasBounds.height + 2);
    context.clip('evenodd');
  }
}
