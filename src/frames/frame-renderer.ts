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

/** Poses and draws the frames of one armature, and keeps its textures and its player between them. */
export class FrameRenderer {
  private static readonly byRig = new WeakMap<Rig, Map<string, FrameRenderer>>();
  private renderer?: Promise<Renderer>;
  private playing?: { playback: Playback; player: Player };
  private reducing?: { key: string; reducer: ColorReducer };

  private constructor(private readonly setup: RendererSetup) {}

  /** The same one for as long as the setup's rig lives. */
  static of(setup: RendererSetup): FrameRenderer {
    const ofRig = getOrCreate(FrameRenderer.byRig, setup.rig, () => new Map<string, FrameRenderer>());
    return getOrCreate(ofRig, `${setup.armature} ${setup.showBones}`, () => new FrameRenderer(setup));
  }

  ready(): Promise<Renderer> {
    this.renderer ??= Renderer.create(this.setup);
    return this.renderer;
  }

  pose({ playback, time }: FrameTime): Pose {
    const { playing } = this;
    // Each call to a thread brings its own copy of the playback.
    const goesOn =
      playing && (playing.playback === playback || JSON.stringify(playing.playback) === JSON.stringify(playback));
    this.playing = { playback, player: goesOn ? playing.player : new Player(this.setup.rig, playback) };
    return this.playing.player.poseAt(time);
  }

  /** A frame is always drawn in its own box, so its pixels are the same in a sheet, a PNG and a video. */
  async drawBox(frame: FrameTime, { view, colors }: Framing, box: Rect): Promise<Pixels> {
    // The canvas frees the pixels that it handed out only when the event loop turns.
    await nextTurn();
    const renderer = await this.ready();
    const draw = (seen: View): Promise<Pixels> => renderer.draw(this.pose(frame), seen, box);
    if (!colors) return draw(view);
    const key = JSON.stringify(colors);
    if (this.reducing?.key !== key) this.reducing = { key, reducer: new ColorReducer(colors) };
    return this.reducing.reducer.frame(view, draw);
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
