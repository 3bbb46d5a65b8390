import { FrameRenderer } from '../../frames/frame-renderer.js';
import type { Framing } from '../../frames/framing.js';
import type { FrameRequest } from '../../frames/request.js';
import type { RendererSetup } from '../../render/renderer.js';

/** Draws a whole cell into `memory`, from byte `offset`. */
export async function drawVideoFrame(input: {
  setup: RendererSetup;
  frame: FrameRequest;
  framing: Framing;
  memory: SharedArrayBuffer;
  offset: number;
}): Promise<void> {
  const { setup, frame, framing, memory, offset } = input;
  const data = new Uint8Array(memory, offset, 4 * framing.cell.width * framing.cell.height);
  await FrameRenderer.of(setup).drawCell(frame, framing, data);
}
