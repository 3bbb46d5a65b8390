import type { Pose } from '../pose/draw-list.js';
import { Player } from '../pose/player.js';
import { multiply, type Rect } from '../rig/geometry.js';
import type { Limits } from '../rig/limits.js';
import type { Rig } from '../rig/rig.js';
import type { Pixels } from '../support/pixels.js';
import { StickFigure } from './bones.js';
import { createCanvas, readPixels, setMatrix } from './canvas.js';
import { decode } from './cut.js';
import { downsample } from './downsample.js';
import { measureTexture, mergeExtents, solidExtent } from './measure.js';
import { Painter } from './paint.js';
import { Textures } from './textures.js';
import { measureVector, paintVector } from './vector.js';
import { type Extent, type View, viewMatrix } from './view.js';

/** What a renderer draws. */
export interface RendererSetup {
  rig: Rig;
  armature: number;
  showBones: boolean;
  limits: Limits;
}

export class Renderer {
  private readonly canvas = createCanvas(1, 1);

  private constructor(
    private readonly textures: Textures,
    private readonly sticks: StickFigure | undefined,
  ) {}

  static async create({ rig, armature: index, showBones, limits }: RendererSetup): Promise<Renderer> {
    const armature = rig.armatures[index];
    const hasArt = armature.slots.length > 0;
    const rest = (): Pose => new Player(rig, { armature: index, skins: [], clip: -1 }).poseAt(0);
    const sticks = showBones || !hasArt ? new StickFigure(armature, rest().bones) : undefined;
    return new Renderer(new Textures(await Promise.all(rig.images.map(decode)), limits), sticks);
  }

  get drawsBones(): boolean {
    return this.sticks !== undefined;
  }

  /** Undefined if nothing shows. Vector art is measured to the pixel at `scale`. */
  async measure(pose: Pose, scale: number): Promise<Extent | undefined> {
    const extents = [solidExtent(this.sticks?.bounds(pose.bones))];
    for (const draw of pose.draws) {
      extents.push(
        draw.kind === 'vector'
          ? solidExtent(await measureVector(draw, scale))
          : measureTexture(draw, this.textures.get(draw.region)),
      );
    }
    return mergeExtents(extents);
  }

  /** Draws the pixels of `box`, which is in pixel space. One renderer draws one frame at a time. */
  async draw(pose: Pose, view: View, box: Rect): Promise<Pixels> {
    const { canvas } = this;
    const factor = view.supersample ?? 1;
    // Resizing also clears the canvas and its state.
    canvas.width = box.width * factor;
    canvas.height = box.height * factor;
    const context = canvas.getContext('2d');
    for (const color of view.backgrounds) {
      context.fillStyle = color;
      context.fillRect(0, 0, canvas.width, canvas.height);
    }
    const toCanvas = multiply(
      { a: factor, b: 0, c: 0, d: factor, x: -box.x * factor, y: -box.y * factor },
      viewMatrix(view),
    );
    const painter = new Painter(context, this.textures, toCanvas, view.filter === 'linear');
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
    return factor > 1 ? downsample(readPixels(canvas), factor) : readPixels(canvas);
  }
}
