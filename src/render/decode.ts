import type { Image } from '../rig/attachments.js';
import { messageOf, RigbakeError } from '../support/errors.js';
import { getOrCreate } from '../support/get-or-create.js';
import type { Pixels } from '../support/pixels.js';
import { createCanvas, loadImage } from './canvas.js';
import type { Kernels } from './kernels.js';
import { readRgbaPng } from './rgba-png.js';

/** A rig's source image, decoded. Unlike other `Pixels`, it has premultiplied alpha. */
export type DecodedImage = Pixels;

async function decodeWithCanvas(bytes: Uint8Array): Promise<DecodedImage> {
  const picture = await loadImage(bytes);
  const { width, height } = picture;
  const canvas = createCanvas(width, height);
  canvas.getContext('2d').drawImage(picture, 0, 0);
  return { width, height, data: canvas.data() };
}

/** Decodes the channel values as stored. The canvas would premultiply them, even if they are premultiplied already. */
async function readWithSharp(bytes: Uint8Array): Promise<Pixels> {
  const { default: sharp } = await import('sharp');
  const { data, info } = await sharp(bytes, { limitInputPixels: false, ignoreIcc: true })
    .toColourspace('srgb')
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, data };
}

function looksPremultiplied({ data }: Pixels): boolean {
  let isTranslucent = false;
  for (let at = 0; at < data.length; at += 4) {
    const alpha = data[at + 3];
    if (Math.max(data[at], data[at + 1], data[at + 2]) > alpha + 1) return false;
    isTranslucent ||= alpha > 0 && alpha < 255;
  }
  return isTranslucent;
}

/**
 * A premultiplied texel that is brighter than its alpha adds light, which straight alpha cannot express.
 * Raising its alpha to its brightest channel keeps the colour.
 */
function raiseAlphaToColor({ data }: Pixels): void {
  for (let at = 0; at < data.length; at += 4)
    data[at + 3] = Math.max(data[at], data[at + 1], data[at + 2], data[at + 3]);
}

function applyColorKey({ data }: DecodedImage, { color, tolerance }: NonNullable<Image['colorKey']>): void {
  const isNear = (at: number, channel: number): boolean =>
    Math.abs(Math.round((255 * data[at + channel]) / data[at + 3]) - color[channel]) <= tolerance;
  for (let at = 0; at < data.length; at += 4)
    if (isNear(at, 0) && isNear(at, 1) && isNear(at, 2)) data.fill(0, at, at + 4);
}

/** Resizes each channel as a separate greyscale image, so that sharp does not premultiply by alpha a second time. */
async function resizeToDeclaredSize({ width, height, data }: DecodedImage, image: Image): Promise<DecodedImage> {
  const { default: sharp } = await import('sharp');
  const resized = new Uint8Array(4 * image.width * image.height);
  const plane = new Uint8Array(width * height);
  for (let channel = 0; channel < 4; channel++) {
    for (let at = 0; at < plane.length; at++) plane[at] = data[4 * at + channel];
    const resizedPlane = await sharp(plane, { raw: { width, height, channels: 1 }, limitInputPixels: false })
      .resize(image.width, image.height, { fit: 'fill', kernel: 'linear' })
      .toColourspace('b-w')
      .raw()
      .toBuffer();
    for (let at = 0; at < resizedPlane.length; at++) resized[4 * at + channel] = resizedPlane[at];
  }
  return { width: image.width, height: image.height, data: resized };
}

async function decodeFile(kernels: Kernels, { bytes, premultiplied }: Image): Promise<DecodedImage> {
  const stored = readRgbaPng(kernels, bytes) ?? (premultiplied ? await readWithSharp(bytes) : undefined);
  if (!stored) return decodeWithCanvas(bytes);
  if (premultiplied === 'detect' ? looksPremultiplied(stored) : premultiplied) raiseAlphaToColor(stored);
  else kernels.premultiply(stored.data);
  return stored;
}

async function decodeUncached(kernels: Kernels, image: Image): Promise<DecodedImage> {
  const decoded = await decodeFile(kernels, image).catch((error: unknown) => {
    throw new RigbakeError(`the image cannot be decoded (${messageOf(error)})`, 'Save it again as a PNG.', image.name);
  });
  if (image.colorKey) applyColorKey(decoded, image.colorKey);
  return decoded.width === image.width && decoded.height === image.height
    ? decoded
    : resizeToDeclaredSize(decoded, image);
}

const decodedImages = new WeakMap<Image, Promise<DecodedImage>>();

/** Decodes each image once a thread, since the armatures of a rig share its images. */
export function decode(kernels: Kernels, image: Image): Promise<DecodedImage> {
  return getOrCreate(decodedImages, image, () => decodeUncached(kernels, image));
}
