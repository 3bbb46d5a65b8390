import { FrameRenderer } from '../frames/frame-renderer.js';
import type { Framing } from '../frames/framing.js';
import type { FrameRequest } from '../frames/request.js';
import type { Compression } from '../options/choices.js';
import type { RendererSetup } from '../render/renderer.js';
import { encodePng } from '../sheet/png/png.js';

export async function drawPngs(input: {
  setup: RendererSetup;
  frames: FrameRequest[];
  framing: Framing;
  compression: Compression;
}): Promise<Uint8Array[]> {
  const { framing, compression } = input;
  const renderer = FrameRenderer.of(input.setup);
  const data = new Uint8Array(4 * framing.cell.width * framing.cell.height);
  const files: Uint8Array[] = [];
  for (const frame of input.frames) files.push(encodePng(await renderer.drawCell(frame, framing, data), compression));
  return files;
}
