import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Pose } from '../pose/draw-list.js';
import type { Playback } from '../pose/playback.js';
import { Player } from '../pose/player.js';
import { Renderer, type RendererSetup } from '../render/renderer.js';
import type { View } from '../render/view.js';
import type { Rect } from '../rig/geometry.js';
import { intersection } from '../rig/rects.js';
import type { Rig } from '../rig/rig.js';
import { getOrCreate } from '../support/get-or-create.js';
import { blit, clear, type Pixels } from '../support/pixels.js';
import { ColorReducer } from './colors/reduce.js';
import type { Framing } from './framing.js';
import type { FrameRequest, FrameTime } from './request.js';

/** Poses and draws the frames of one armature. Its textures and its Player are reused between frames. */
export class FrameRenderer {
  private static readonly byRig = new WeakMap<Rig, Map<string, FrameRenderer>>();
  private renderer?: Promise<Renderer>;
  private cachedPlayer?: { playback: Playback; player: Player };
  private cachedReducer?: { key: string; reducer: ColorReducer };

  private constructor(private readonly setup: RendererSetup) {}

  /** Returns the cached FrameRenderer for a setup. The cache entry lives as long as the rig. */
  static of(setup: RendererSetup): FrameRenderer {
    const ofRig = getOrCreate(FrameRenderer.byRig, setup.rig, () => new Map<string, FrameRenderer>());
    return getOrCreate(ofRig, `${setup.armature} ${setup.showBones}`, () => new FrameRenderer(setup));
  }

  getRenderer(): Promise<Renderer> {
    this.renderer ??= Renderer.create(this.setup);
    return this.renderer;
  }

  pose({ playback, time }: FrameTime): Pose {
    const { cachedPlayer } = this;
    // Each call to a thread brings its own copy of the playback, so playbacks are also compared by value.
    const isSamePlayback =
      cachedPlayer &&
      (cachedPlayer.playback === playback || JSON.stringify(cachedPlayer.playback) === JSON.stringify(playback));
    this.cachedPlayer = {
      playback,
      player: isSamePlayback ? cachedPlayer.player : new Player(this.setup.rig, playback),
    };
    return this.cachedPlayer.player.poseAt(time);
  }

  /**
   * Draws the `box` of pixel space. Every output draws a frame in the same box, so a sheet, a PNG and a video get
   * identical pixels.
   */
  async drawBox(frame: FrameTime, { view, colors }: Framing, box: Rect): Promise<Pixels> {
    // The canvas library frees the pixel buffers that it returned only on a turn of the event loop.
    await nextTurn();
    const renderer = await this.getRenderer();
    const draw = (drawnView: View): Promise<Pixels> => renderer.draw(this.pose(frame), drawnView, box);
    if (!colors) return draw(view);
    const key = JSON.stringify(colors);
    if (this.cachedReducer?.key !== key) this.cachedReducer = { key, reducer: new ColorReducer(colors) };
    return this.cachedReducer.reducer.drawReduced(view, draw);
  }

  /** Fills `data` with the whole cell. */
  async drawCell(frame: FrameRequest, framing: Framing, data: Uint8Array): Promise<Pixels> {
    const { cell } = framing;
    const { width, height } = cell;
    const box = frame.box && intersection(frame.box, cell);
    if (box?.width !== width || box.height !== height) clear({ width, height, data });
    if (box) blit(await this.drawBox(frame, framing, box), { width, height, data }, box.x - cell.x, box.y - cell.y);
    return { width, height, data };
  }
}
