import type { Canvas, Image as Decoded } from '@napi-rs/canvas';
import type { Image, Region } from '../rig/attachments.js';
import { clamp, type Size } from '../rig/geometry.js';
import { messageOf, RigbakeError } from '../support/errors.js';
import { canvasOf, createCanvas, loadImage, patternOf, readPixels } from './canvas.js';

export type Picture = Canvas | Decoded;

export async function decode({ bytes, name, colorKey }: Image): Promise<Picture> {
  const picture = await loadImage(bytes).catch((error: unknown) => {
    throw new RigbakeError(`the image cannot be decoded (${messageOf(error)})`, 'Save it again as a PNG.', name);
  });
  if (!colorKey) return picture;
  const canvas = createCanvas(picture.width, picture.height);
  canvas.getContext('2d').drawImage(picture, 0, 0);
  const pixels = readPixels(canvas);
  const { data } = pixels;
  const isNear = (at: number, channel: number): boolean =>
    Math.abs(data[at + channel] - colorKey.color[channel]) <= colorKey.tolerance;
  for (let at = 0; at < data.length; at += 4) if (isNear(at, 0) && isNear(at, 1) && isNear(at, 2)) data[at + 3] = 0;
  return canvasOf(pixels);
}

/** The stretches of one axis: where each begins in the source, its length there, and the same in the target. */
type Stretch = [number, number, number, number];

/** Copies `length` texels from `start`, and repeats the first and the last over whatever lies beyond `size`. */
function stretches(start: number, length: number, size: number): Stretch[] {
  const before = clamp(-start, 0, length);
  const after = clamp(start + length - size, 0, length);
  const inside = length - before - after;
  const all: Stretch[] = [
    [0, 1, 0, before],
    [start + before, inside, before, inside],
    [size - 1, 1, length - after, after],
  ];
  return all.filter((stretch) => stretch[3] > 0);
}

function drawClamped(target: Canvas, source: Picture, left: number, top: number, size: Size): void {
  const context = target.getContext('2d');
  for (const [sourceX, sourceWidth, x, width] of stretches(left, size.width, source.width)) {
    for (const [sourceY, sourceHeight, y, height] of stretches(top, size.height, source.height)) {
      context.drawImage(source, sourceX, sourceY, sourceWidth, sourceHeight, x, y, width, height);
    }
  }
}

/** The region's size on its image, in whole texels. */
export function storedSize({ width, height }: Region): Size {
  return { width: Math.max(1, Math.round(Math.abs(width))), height: Math.max(1, Math.round(Math.abs(height))) };
}

/** A region on a canvas of its own, upright, so that no filter can reach its neighbours in the atlas. */
export function cutRegion(source: Picture, region: Region): Canvas {
  const size = storedSize(region);
  const { width, height } = size;
  const left = Math.round(Math.min(region.x, region.x + region.width));
  const top = Math.round(Math.min(region.y, region.y + region.height));
  const canvas = region.rotated ? createCanvas(height, width) : createCanvas(width, height);
  const context = canvas.getContext('2d');
  context.imageSmoothingEnabled = false;
  if (region.rotated) context.transform(0, -1, 1, 0, 0, width);
  if (region.width < 0) context.transform(-1, 0, 0, 1, width, 0);
  if (region.height < 0) context.transform(1, 0, 0, -1, 0, height);

  const overhangs = left < 0 || top < 0 || left + width > source.width || top + height > source.height;
  if (overhangs && region.beyond === 'repeat') {
    context.translate(-left, -top);
    context.fillStyle = patternOf(context, source, 'repeat');
    context.fillRect(left, top, width, height);
  } else if (overhangs && region.beyond === 'clamp') drawClamped(canvas, source, left, top, size);
  else context.drawImage(source, -left, -top);
  return canvas;
}

/** A pattern is transparent beyond its picture, so a mesh needs its edge texels repeated around it. */
export function withBorder(source: Canvas, border: number): Canvas {
  const size = { width: source.width + 2 * border, height: source.height + 2 * border };
  const canvas = createCanvas(size.width, size.height);
  canvas.getContext('2d').imageSmoothingEnabled = false;
  drawClamped(canvas, source, -border, -border, size);
  return canvas;
}
