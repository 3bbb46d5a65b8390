import { FrameRenderer } from '../frames/frame-renderer.js';
import type { Framing } from '../frames/framing.js';
import type { FrameRequest } from '../frames/request.js';
import type { RendererSetup } from '../render/renderer.js';
import type { Rect } from '../rig/geometry.js';
import { bleed, premultiply } from '../support/alpha.js';
import { type Pixels, visibleBoundsOf } from '../support/pixels.js';
import { withTransferList } from '../threads/serve.js';
import { composePage, composeRows, type PagePlan } from './compose.js';
import type { EncodeOptions } from './image-formats.js';
import { encodeKtx2 } from './ktx2.js';
import { encodePalettePng } from './palette.js';
import { encodeIndexedPng } from './png/indexed.js';
import { encodeStrip, type Strip } from './png/png.js';
import { type AlphaHandling, fingerprint } from './sprites.js';
import { storeSprite } from './stored-sprite.js';
import { encodeWebp } from './webp.js';

/** A drawn frame, stored in shared memory. */
export interface Sprite {
  /** The sprite's rectangle in the cell, in pixels. */
  rect: Rect;
  /** The byte offset of the sprite in shared memory. */
  offset: number;
  bytes: number;
  fingerprint: string;
}

/** A frame to draw, and the byte offset in shared memory at which to store it. */
type SpriteRequest = FrameRequest & { offset: number };

interface SpriteInput {
  setup: RendererSetup;
  memory: SharedArrayBuffer;
  frames: SpriteRequest[];
  framing: Framing;
  trim: boolean;
  alphaHandling?: AlphaHandling;
}

/** A drawn frame. `crop` is the sprite's rectangle in `pixels`, and `rect` is the same area in the cell. */
interface DrawnFrame {
  pixels: Pixels;
  crop: Rect;
  rect: Rect;
}

async function drawTrimmed(frame: FrameRequest, { setup, framing }: SpriteInput): Promise<DrawnFrame> {
  const { cell } = framing;
  const { box } = frame;
  const pixels = box && (await FrameRenderer.of(setup).drawBox(frame, framing, box));
  const crop = pixels && visibleBoundsOf(pixels);
  if (box && pixels && crop)
    return { pixels, crop, rect: { ...crop, x: box.x + crop.x - cell.x, y: box.y + crop.y - cell.y } };
  // Engines treat a rectangle of size 0 as the whole page, so an empty frame becomes one transparent pixel.
  const rect = { x: 0, y: 0, width: 1, height: 1 };
  return { pixels: { ...rect, data: new Uint8Array(4) }, crop: rect, rect };
}

async function drawUntrimmed(frame: FrameRequest, { setup, framing }: SpriteInput): Promise<DrawnFrame> {
  const rect = { ...framing.cell, x: 0, y: 0 };
  const pixels = await FrameRenderer.of(setup).drawCell(frame, framing, new Uint8Array(4 * rect.width * rect.height));
  return { pixels, crop: rect, rect };
}

export async function drawSprites(input: SpriteInput): Promise<Sprite[]> {
  const { trim, alphaHandling, memory } = input;
  const sprites: Sprite[] = [];
  for (const frame of input.frames) {
    const { pixels, crop, rect } = await (trim ? drawTrimmed : drawUntrimmed)(frame, input);
    if (alphaHandling) (alphaHandling === 'bleed' ? bleed : premultiply)(pixels);
    const words = storeSprite(pixels, crop, memory, frame.offset);
    sprites.push({ rect, offset: frame.offset, bytes: words.byteLength, fingerprint: fingerprint(rect, words) });
  }
  return sprites;
}

interface PageInput extends EncodeOptions {
  page: PagePlan;
  memory: SharedArrayBuffer;
}

export function encodePageRows({ page, memory, rows, compression }: PageInput & { rows: [number, number] }): Strip {
  const strip = encodeStrip(page.width, rows, (target, top) => composeRows(page, memory, target, top), compression);
  return withTransferList(strip, [strip.chunk.buffer as ArrayBuffer]);
}

export function encodeIndexedPage(input: PageInput): Uint8Array | undefined {
  return encodeIndexedPng(composePage(input.page, input.memory), input.compression);
}

export function encodePalettePage(input: PageInput & { alphaHandling?: AlphaHandling }): Promise<Uint8Array> {
  return encodePalettePng(composePage(input.page, input.memory), input, input.alphaHandling);
}

export function encodeWebpPage(input: PageInput): Promise<Uint8Array> {
  return encodeWebp(composePage(input.page, input.memory), input);
}

export function encodeKtx2Page(input: PageInput): Promise<Uint8Array> {
  return encodeKtx2(composePage(input.page, input.memory), input);
}
