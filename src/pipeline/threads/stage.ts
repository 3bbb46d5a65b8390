import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Pose } from '../../pose/draw-list.js';
import { type Playback, Player } from '../../pose/player.js';
import { Renderer, type RendererSetup } from '../../render/renderer.js';
import type { View } from '../../render/view.js';
import type { Rect } from '../../rig/geometry.js';
import { intersection } from '../../rig/rects.js';
import { type Pixels, paste } from '../../support/pixels.js';

export interface Instant {
  playback: Playback;
  /** Seconds. */
  time: number;
}

/** One frame to draw. */
export interface Shot extends Instant {
  /** The pixels that it can touch; absent if it is empty. */
  box?: Rect;
}

/** How the frames of one output are drawn. */
export interface Camera {
  view: View;
  /** In pixel space. */
  cell: Rect;
}

/** What one thread keeps of a rig between frames. */
export class Stage {
  private renderer?: Promise<Renderer>;
  private playing?: { key: string; player: Player };

  constructor(private readonly subject: RendererSetup) {}

  ready(): Promise<Renderer> {
    this.renderer ??= Renderer.create(this.subject);
    return this.renderer;
  }

  pose({ playback, time }: Instant): Pose {
    const key = JSON.stringify(playback);
    if (this.playing?.key !== key) this.playing = { key, player: new Player(this.subject.rig, playback) };
    return this.playing.player.poseAt(time);
  }

  /** A frame is always drawn in its own box, so its pixels are the same in a sheet, a PNG and a video. */
  async drawBox(shot: Shot, view: View, box: Rect): Promise<Pixels> {
    // The canvas frees the pixels that it handed out only when the event loop turns.
    await nextTurn();
    return (await this.ready()).draw(this.pose(shot), view, box);
  }

  /** Fills `data` with the whole cell. */
  async drawCell(shot: Shot, { view, cell }: Camera, data: Uint8Array): Promise<Pixels> {
    const { width, height } = cell;
    const box = shot.box && intersection(shot.box, cell);
    if (box?.width !== width || box.height !== height) data.fill(0);
    if (box) paste(await this.drawBox(shot, view, box), { width, height, data }, box.x - cell.x, box.y - cell.y);
    return { width, height, data };
  }
}
