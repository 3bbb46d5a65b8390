import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Pose } from '../pose/draw-list.js';
import { Player } from '../pose/player.js';
import { Renderer, type RendererSetup } from '../render/renderer.js';
import type { View } from '../render/view.js';
import type { Rect } from '../rig/geometry.js';
import { intersection } from '../rig/rects.js';
import { type Pixels, paste } from '../support/pixels.js';
import type { Framing } from './framing.js';
import type { FrameRequest, FrameTime } from './request.js';

/** Poses and draws the frames of one armature, and keeps its textures and its player between them. */
export class FrameRenderer {
  private static readonly bySetup = new WeakMap<RendererSetup, FrameRenderer>();
  private renderer?: Promise<Renderer>;
  private playing?: { key: string; player: Player };

  private constructor(private readonly setup: RendererSetup) {}

  /** The same one for as long as `setup` lives. */
  static of(setup: RendererSetup): FrameRenderer {
    const renderer = FrameRenderer.bySetup.get(setup) ?? new FrameRenderer(setup);
    FrameRenderer.bySetup.set(setup, renderer);
    return renderer;
  }

  ready(): Promise<Renderer> {
    this.renderer ??= Renderer.create(this.setup);
    return this.renderer;
  }

  pose({ playback, time }: FrameTime): Pose {
    const key = JSON.stringify(playback);
    if (this.playing?.key !== key) this.playing = { key, player: new Player(this.setup.rig, playback) };
    return this.playing.player.poseAt(time);
  }

  /** A frame is always drawn in its own box, so its pixels are the same in a sheet, a PNG and a video. */
  async drawBox(frame: FrameTime, view: View, box: Rect): Promise<Pixels> {
    // The canvas frees the pixels that it handed out only when the event loop turns.
    await nextTurn();
    return (await this.ready()).draw(this.pose(frame), view, box);
  }

  /** Fills `data` with the whole cell. */
  async drawCell(frame: FrameRequest, { view, cell }: Framing, data: Uint8Array): Promise<Pixels> {
    const { width, height } = cell;
    const box = frame.box && intersection(frame.box, cell);
    if (box?.width !== width || box.height !== height) data.fill(0);
    if (box) paste(await this.drawBox(frame, view, box), { width, height, data }, box.x - cell.x, box.y - cell.y);
    return { width, height, data };
  }
}
