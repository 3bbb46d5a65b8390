import type { Canvas } from '@napi-rs/canvas';
import type { TextureDraw } from '../pose/draw-list.js';
import { applyAll, clamp, determinant, IDENTITY, invert, type Matrix, multiply } from '../rig/geometry.js';
import type { BlendMode } from '../rig/rig.js';
import { type Context, setMatrix } from './canvas.js';
import { pictureMatrix, triangleMatrix } from './measure.js';
import type { Texture, Textures } from './textures.js';
import { tintOf } from './tint.js';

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
      this.paintMesh(this.textures.variant(texture, tint, border), border, points, draw.mesh);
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

  /** The paths stay in canvas space, so that two triangles agree to the bit on the side that they share. */
  private paintMesh(
    picture: Canvas,
    border: number,
    points: number[],
    { uvs, triangles }: NonNullable<TextureDraw['mesh']>,
  ): void {
    const { context } = this;
    const toTexels = {
      a: picture.width - 2 * border,
      b: 0,
      c: 0,
      d: picture.height - 2 * border,
      x: border,
      y: border,
    };
    const texels = applyAll(toTexels, uvs);
    // Two sides that leave a corner right on a row of pixel centres can cross through rounding, and cover a pixel twice.
    const corners = points.map((value) => (Math.floor(value * 16) + 0.5) / 16);
    const pattern = this.textures.pattern(context, picture);
    setMatrix(context, IDENTITY);
    for (let at = 0; at < triangles.length; at += 3) {
      const onCanvas = triangleMatrix(points, triangles, at);
      if (determinant(onCanvas) === 0) continue;
      const onPicture = triangleMatrix(texels, triangles, at);
      // A triangle whose texture coordinates have no area takes the colour at its first corner.
      const fromPicture = invert(onPicture) ?? {
        a: 100,
        b: 0,
        c: 0,
        d: 100,
        x: -100 * onPicture.x,
        y: -100 * onPicture.y,
      };
      const { a, b, c, d, x: e, y: f } = multiply(onCanvas, fromPicture);
      pattern.setTransform({ a, b, c, d, e, f });
      context.fillStyle = pattern;
      context.beginPath();
      context.moveTo(corners[2 * triangles[at]], corners[2 * triangles[at] + 1]);
      context.lineTo(corners[2 * triangles[at + 1]], corners[2 * triangles[at + 1] + 1]);
      context.lineTo(corners[2 * triangles[at + 2]], corners[2 * triangles[at + 2] + 1]);
      context.fill();
    }
  }
}
