import { FrameRenderer } from '../frames/frame-renderer.js';
import type { Framing } from '../frames/framing.js';
import type { FrameRequest } from '../frames/request.js';
import type { RendererSetup } from '../render/renderer.js';
import { bleed } from '../support/alpha.js';
import type { FrameLayout } from './encode.js';
import { frameBytes, YuvConverter } from './yuv.js';

/** Draws a whole cell into `memory`, from byte `offset`. */
export async function drawVideoFrame(input: {
  setup: RendererSetup;
  frame: FrameRequest;
  framing: Framing;
  layout: FrameLayout;
  memory: SharedArrayBuffer;
  offset: number;
}): Promise<void> {
  const { setup, frame, framing, layout, memory, offset } = input;
  const { pixelFormat } = layout;
  const out = new Uint8Array(memory, offset, frameBytes(pixelFormat, framing.cell));
  const converter = pixelFormat === 'rgba' ? undefined : new YuvConverter(pixelFormat, framing.cell);
  const pixels = await FrameRenderer.of(setup).drawCell(frame, framing, converter?.rgba ?? out);
  if (layout.bleeds) bleed(pixels);
  converter?.convertInto(out);
}
