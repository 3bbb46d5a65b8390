import type { PosedBox, PosedSocket } from '../pose/draw-list.js';
import type { RendererSetup } from '../render/renderer.js';
import type { Extent } from '../render/view.js';
import type { Matrix } from '../rig/geometry.js';
import { wordsOf } from '../support/pixels.js';
import type { Histogram } from './colors/quantize.js';
import { ALPHA_BITS } from './colors/space.js';
import { digestOf } from './digest.js';
import { FrameRenderer } from './frame-renderer.js';
import type { Framing } from './framing.js';
import type { FrameRequest, FrameTime } from './request.js';

/** What is known of a frame before it is drawn. All geometry is in rig space. */
export interface FrameMeasurement {
  extent?: Extent;
  digest: string;
  /** The world matrices of the bones that were asked for as sockets. */
  bones: Matrix[];
  /** The point attachments that the frame's slots show. */
  points: PosedSocket[];
  boxes: PosedBox[];
}

export async function measureFrames(input: {
  setup: RendererSetup;
  /** Identifies the rig within the run. */
  rigId: number;
  frames: FrameTime[];
  scale: number;
  /** The indices of the bones that --socket names. */
  sockets: number[];
}): Promise<FrameMeasurement[]> {
  const frameRenderer = FrameRenderer.of(input.setup);
  const renderer = await frameRenderer.getRenderer();
  const measurements: FrameMeasurement[] = [];
  for (const frame of input.frames) {
    const pose = frameRenderer.pose(frame);
    measurements.push({
      extent: await renderer.measure(pose, input.scale),
      digest: digestOf(input.rigId, pose, renderer.drawsBones),
      bones: input.sockets.map((bone) => pose.bones[bone]),
      points: pose.sockets,
      boxes: pose.boxes,
    });
  }
  return measurements;
}

/** Builds the frames' colour histogram. Every fully transparent pixel counts as the colour 0. */
export async function countColors(input: {
  setup: RendererSetup;
  frames: FrameRequest[];
  framing: Framing;
}): Promise<Histogram> {
  const histogram: Histogram = new Map();
  for (const frame of input.frames) {
    if (!frame.box) continue;
    const words = wordsOf((await FrameRenderer.of(input.setup).drawBox(frame, input.framing, frame.box)).data);
    for (let start = 0, end = 0; start < words.length; start = end) {
      while (words[end] === words[start]) end++;
      const color = words[start] & ALPHA_BITS ? words[start] : 0;
      histogram.set(color, (histogram.get(color) ?? 0) + end - start);
    }
  }
  return histogram;
}
