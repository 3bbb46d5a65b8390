import type { Pose } from '../pose/draw-list.js';
import { Player } from '../pose/player.js';
import { multiply, type Rect, roundUpTo } from '../rig/geometry.js';
import type { Rig } from '../rig/rig.js';
import type { Limits } from '../support/limits.js';
import type { Pixels } from '../support/pixels.js';
import { StickFigure } from './bones.js';
import { createCanvas, resize, setMatrix } from './canvas.js';
import { type DecodedImage, decode } from './decode.js';
import { Kernels } from './kernels.js';
import { Layer } from './layer.js';
import { measureTextures, mergeExtents, solidExtent } from './measure.js';
import { Painter } from './paint.js';
import { readBack } from './read-back.js';
import { Supersampling } from './supersampling.js';
import { TextureCache } from './texture-cache.js';
import { measureVector, paintVector } from './vector.js';
import { type Extent, type View, viewMatrix } from './view.js';

/** What a renderer draws. */
export interface RendererSetup {
  rig: Rig;
  armature: number;
  showBones: boolean;
  limits: Limits;
}

/**
 * Allocating a surface is slow, so the canvas's sides are rounded up to a multiple of this, and frames of similar size
 * reuse one surface.
 */
const CANVAS_STEP = 32;

function canvasSide(needed: number): number {
  return roundUpTo(needed, CANVAS_STEP);
}

export class Renderer {
  private readonly canvas = createCanvas(1, 1);
  private readonly transferCanvas = createCanvas(1, 1);
  private readonly cache: TextureCache;

  private constructor(
    private readonly kernels: Kernels,
    images: DecodedImage[],
    limits: Limits,
    private readonly sticks: StickFigure | undefined,
    private readonly supersampling: Supersampling,
  ) {
    this.cache = new TextureCache(kernels, images, limits);
  }

  static async create({ rig, armature: index, showBones, limits }: RendererSetup): Promise<Renderer> {
    const armature = rig.armatures[index];
    const hasArt = armature.slots.length > 0;
    const skins = [...new Set([...armature.defaultSkins, ...armature.skins.keys()])];
    const rest = new Player(rig, { armature: index, skins, clip: -1 }).poseAt(0);
    const sticks = showBones || !hasArt ? new StickFigure(armature, rest.bones) : undefined;
    const kernels = new Kernels();
    const images = await Promise.all(rig.images.map((image) => decode(kernels, image)));
    return new Renderer(kernels, images, limits, sticks, new Supersampling(rest.draws));
  }

  get drawsBones(): boolean {
    return this.sticks !== undefined;
  }

  /** The extent of a pose; undefined if nothing is visible. Vector art is measured to the pixel at `scale`. */
  async measure(pose: Pose, scale: number): Promise<Extent | undefined> {
    const textures = pose.draws.filter((draw) => draw.kind === 'texture');
    const extents = [solidExtent(this.sticks?.bounds(pose.bones)), measureTextures(textures, this.cache)];
    for (const draw of pose.draws)
      if (draw.kind === 'vector') extents.push(solidExtent(await measureVector(draw, scale)));
    const extent = mergeExtents(extents);
    return extent && this.supersampling.appliesAtFullSize(pose.draws) ? { ...extent, minTexelSize: 0 } : extent;
  }

  /** Draws the pixels of `box`, which is in pixel space. One renderer draws one frame at a time. */
  async draw(pose: Pose, view: View, box: Rect): Promise<Pixels> {
    const { canvas } = this;
    const factor = this.supersampling.factor(pose.draws, view, box);
    resize(canvas, canvasSide(box.width * factor), canvasSide(box.height * factor));
    const context = canvas.getContext('2d');
    for (const color of view.backgrounds) {
      context.fillStyle = color;
      context.fillRect(0, 0, canvas.width, canvas.height);
    }
    const toCanvas = multiply(
      { a: factor, b: 0, c: 0, d: factor, x: -box.x * factor, y: -box.y * factor },
      viewMatrix(view),
    );
    const layer = new Layer(this.kernels, this.cache, this.transferCanvas);
    const painter = new Painter(context, this.cache, layer, toCanvas, view.filter === 'linear');
    for (const draw of pose.draws) {
      if (draw.kind === 'texture') painter.paint(draw);
      else {
        painter.reset();
        await paintVector(context, draw, toCanvas);
      }
    }
    painter.reset();
    if (this.sticks) {
      setMatrix(context, toCanvas);
      this.sticks.paint(context, pose.bones);
    }
    return readBack(this.kernels, canvas, box, factor);
  }
}
