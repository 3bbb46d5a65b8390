import type { Canvas, SKRSContext2D } from '@napi-rs/canvas';
import type { Matrix } from '../rig/geometry.js';
import { require } from '../support/package.js';
import type { Pixels } from '../support/pixels.js';

export const { createCanvas, loadImage, ImageData } = require('@napi-rs/canvas') as typeof import('@napi-rs/canvas');

export type Context = SKRSContext2D;

export function setMatrix(context: Context, { a, b, c, d, x, y }: Matrix): void {
  context.setTransform(a, b, c, d, x, y);
}

/** Resizes the canvas, and resets its pixels and its drawing state. */
export function resize(canvas: Canvas, width: number, height: number): void {
  // Setting a side allocates a new surface, which is slow, so only a side that differs is set.
  if (canvas.width === width && canvas.height === height) canvas.getContext('2d').reset();
  if (canvas.width !== width) canvas.width = width;
  if (canvas.height !== height) canvas.height = height;
}

export function readPixels(canvas: Canvas): Pixels {
  const { width, height } = canvas;
  const { data } = canvas.getContext('2d').getImageData(0, 0, width, height);
  return { width, height, data: new Uint8Array(data.buffer, data.byteOffset, data.length) };
}

export function putPixels(canvas: Canvas, { width, height, data }: Pixels): void {
  const clamped = new Uint8ClampedArray(data.buffer, data.byteOffset, data.length);
  canvas.getContext('2d').putImageData(new ImageData(clamped, width, height), 0, 0);
}

export function canvasOf(pixels: Pixels): Canvas {
  const canvas = createCanvas(pixels.width, pixels.height);
  putPixels(canvas, pixels);
  return canvas;
}

/** The alpha of a CSS colour, from 0 to 255. Undefined if the text is not a colour. */
export function alphaOfColor(color: string): number | undefined {
  const canvas = createCanvas(2, 1);
  const context = canvas.getContext('2d');
  // The canvas ignores an invalid `fillStyle`, so the two pixels differ only if the text is not a colour.
  for (const [x, fallback] of ['#000', '#fff'].entries()) {
    context.fillStyle = fallback;
    context.fillStyle = color;
    context.fillRect(x, 0, 1, 1);
  }
  const { data } = readPixels(canvas);
  return data[0] === data[4] ? data[3] : undefined;
}
