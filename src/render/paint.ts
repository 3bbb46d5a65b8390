import type { TextureDraw } from '../pose/draw-list.js';
import { applyAll, clamp, IDENTITY, type Matrix } from '../rig/geometry.js';
import type { BlendMode } from '../rig/rig.js';
import { type Context, setMatrix } from './canvas.js';
import { pictureMatrix } from './measure.js';
import type { Texture, Textures } from './textures.js';
import { tintOf } from './tint.js';
import { fillTriangles } from './triangles.js';

const OPERATIONS: Record<BlendMode, Context['globalCompositeOperation']> = {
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

/** Texels of repeated edge around a mesh's picture: enough for the mipmaps of a tenfold shrink. */
const MESH_BORDER = 16;
const WIDEST_BORDER = 512;

function borderFor(uvs: number[], { pixels }: Texture): number {
  const overhang = uvs.reduce(
    (most, uv, at) => Math.max(most, (Math.abs(uv - 0.5) - 0.5) * (at % 2 ? pixels.height : pixels.width)),
    0,
  );
  return clamp(MESH_BORDER + Math.ceil(overhang), 0, WIDEST_BORDER);
}

/** Draws textures on one canvas, and tells it only of the state that changes. */
export class Painter {
  private blend: BlendMode = 'normal';
  private alpha = 1;
  private smoothEdges = true;

  /** `toCanvas` takes rig space to the canvas. */
  constructor(
    private readonly context: Context,
    private readonly textures: Textures,
    private readonly toCanvas: Matrix,
    private readonly isLinear: boolean,
  ) {
    context.imageSmoothingEnabled = isLinear;
  }

  paint(draw: TextureDraw): void {
    const texture = this.textures.get(draw.region);
    const { tint, alpha } = tintOf(draw, draw.blend === 'add' && texture.isOnBlack());
    const points = applyAll(this.toCanvas, draw.points);
    // Smoothed triangles would overlap along their shared sides, which shows as seams in translucent art.
    this.setState(draw.blend, alpha, !draw.mesh && this.isLinear && texture.hasHardEdge);
    if (draw.mesh) {
      const border = borderFor(draw.mesh.uvs, texture);
      const pattern = this.textures.pattern(this.context, this.textures.variant(texture, tint, border));
      const { width: a, height: d } = texture.pixels;
      const texels = applyAll({ a, b: 0, c: 0, d, x: border, y: border }, draw.mesh.uvs);
      fillTriangles(this.context, pattern, { points, texels, triangles: draw.mesh.triangles });
      return;
    }
    const { width, height } = texture.pixels;
    const { a, b, c, d, x, y } = pictureMatrix(points);
    this.context.setTransform(a / width, b / width, c / height, d / height, x, y);
    this.context.drawImage(this.textures.variant(texture, tint, 0), 0, 0);
  }

  /** Leaves the canvas as it was found. */
  reset(): void {
    this.setState('normal', 1, true);
    setMatrix(this.context, IDENTITY);
  }

  private setState(blend: BlendMode, alpha: number, smoothEdges: boolean): void {
    const { context } = this;
    if (blend !== this.blend) context.globalCompositeOperation = OPERATIONS[blend];
    if (alpha !== this.alpha) context.globalAlpha = alpha;
    if (smoothEdges !== this.smoothEdges) context.antialias = smoothEdges ? 'default' : 'none';
    this.blend = blend;
    this.alpha = alpha;
    this.smoothEdges = smoothEdges;
  }
}
