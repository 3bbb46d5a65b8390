import { FrameRenderer } from '../../frames/frame-renderer.js';
import type { Framing } from '../../frames/framing.js';
import type { FrameRequest } from '../../frames/request.js';
import type { RendererSetup } from '../../render/renderer.js';
import type { Rect } from '../../rig/geometry.js';
import { composeRows, type PagePlan } from '../../sheet/compose.js';
import type { EncodeOptions } from '../../sheet/image-formats.js';
import { encodeKtx2 } from '../../sheet/ktx2.js';
import { encodePalettePng } from '../../sheet/palette.js';
import { encodeIndexedPng } from '../../sheet/png/indexed.js';
import { encodeStrip, type Strip } from '../../sheet/png/png.js';
import { bleed, type Finish, fingerprint, premultiply } from '../../sheet/sprites.js';
import { encodeWebp } from '../../sheet/webp.js';
import { inkBox, type Pixels, paste } from '../../support/pixels.js';
import { transferring } from '../../threads/serve.js';

/** A frame in shared memory. */
export interface Sprite {
  /** Its pixels' place in the cell. */
  rect: Rect;
  /** In bytes. */
  offset: number;
  fingerprint: string;
}

/** A frame, and the byte of shared memory from which its pixels go. */
type SpriteRequest = FrameRequest & { offset: number };

interface SpriteInput {
  setup: RendererSetup;
  memory: SharedArrayBuffer;
  frames: SpriteRequest[];
  framing: Framing;
  trim: boolean;
  finish?: Finish;
}

async function drawTrimmed(frame: SpriteRequest, { setup, memory, framing }: SpriteInput): Promise<[Pixels, Rect]> {
  const { cell } = framing;
  const { box } = frame;
  const drawn = box && (await FrameRenderer.of(setup).drawBox(frame, framing, box));
  const ink = drawn && inkBox(drawn);
  // Engines take a rectangle without size for the whole page, so an empty frame is one transparent pixel.
  const { width = 1, height = 1 } = ink ?? {};
  const pixels = { width, height, data: new Uint8Array(memory, frame.offset, 4 * width * height) };
  if (!box || !drawn || !ink) {
    pixels.data.fill(0);
    return [pixels, { x: 0, y: 0, width, height }];
  }
  paste(drawn, pixels, -ink.x, -ink.y);
  return [pixels, { x: box.x + ink.x - cell.x, y: box.y + ink.y - cell.y, width, height }];
}

async function drawUntrimmed(frame: SpriteRequest, { setup, memory, framing }: SpriteInput): Promise<[Pixels, Rect]> {
  const { width, height } = framing.cell;
  const data = new Uint8Array(memory, frame.offset, 4 * width * height);
  return [await FrameRenderer.of(setup).drawCell(frame, framing, data), { x: 0, y: 0, width, height }];
}

export async function drawSprites(input: SpriteInput): Promise<Sprite[]> {
  const { trim, finish } = input;
  const sprites: Sprite[] = [];
  for (const frame of input.frames) {
    const [pixels, rect] = await (trim ? drawTrimmed : drawUntrimmed)(frame, input);
    if (finish) (finish === 'bleed' ? bleed : premultiply)(pixels);
    sprites.push({ rect, offset: frame.offset, fingerprint: fingerprint(pixels) });
  }
  return sprites;
}

interface PageInput extends EncodeOptions {
  page: PagePlan;
  memory: SharedArrayBuffer;
}

export function encodePageRows({ page, memory, rows, compression }: PageInput & { rows: [number, number] }): Strip {
  const strip = encodeStrip(page.width, rows, (target, top) => composeRows(page, memory, target, top), compression);
  return transferring(strip, [strip.chunk.buffer as ArrayBuffer]);
}

function composePage({ page, memory }: PageInput): Pixels {
  const pixels = { width: page.width, height: page.height, data: new Uint8Array(4 * page.width * page.height) };
  composeRows(page, memory, pixels, 0);
  return pixels;
}

export function encodeIndexedPage(input: PageInput): Uint8Array | undefined {
  return encodeIndexedPng(composePage(input), input.compression);
}

export function encodePalettePage(input: PageInput & { finish?: Finish }): Promise<Uint8Array> {
  return encodePalettePng(composePage(input), input, input.finish);
}

export function encodeWebpPage(input: PageInput): Promise<Uint8Array> {
  return encodeWebp(composePage(input), input);
}

export function encodeKtx2Page(input: PageInput): Promise<Uint8Array> {
  return encodeKtx2(composePage(input), input);
}
