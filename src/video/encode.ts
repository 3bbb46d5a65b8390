import fs from 'node:fs';
import type { VideoFormatName } from '../options/choices.js';
import type { Size } from '../rig/geometry.js';
import { messageOf, RigbakeError } from '../support/errors.js';
import { type Recording, VIDEO_FORMATS, type VideoFormat } from './formats.js';
import { PALETTE_SIZE, withClearCorner } from './gif.js';
import { type Ffmpeg, HOW_TO_INSTALL } from './locate.js';
import { type Encoding, feedFfmpeg, type Invocation } from './process.js';
import type { PixelFormat } from './yuv.js';

/** Before ffmpeg 4.2, each frame of a transparent GIF stays on screen under the next. */
const CLEAN_GIF_SINCE = 58054;
/** ffmpeg takes no picture of this many pixels, with 128 added to its width and its height. */
const TOO_MANY_PIXELS = 2 ** 28;
const SAME_BYTES = ['-fflags', '+bitexact', '-flags:v', '+bitexact', '-map_metadata', '-1'];

/** A format, and the ffmpeg that can write it. */
export interface Encoder {
  ffmpeg: Ffmpeg;
  name: VideoFormatName;
  format: VideoFormat;
  /** No solid background lies under the art. */
  transparent: boolean;
  /** 1 to 100. */
  quality?: number;
}

/** Refuses a format that this ffmpeg would get wrong. */
export function checkAbility({ ffmpeg, name, format, transparent }: Encoder): void {
  if (!ffmpeg.encoders.has(format.encoder)) {
    throw new RigbakeError(
      `this ffmpeg lacks the ${format.encoder} encoder, which ${name} needs`,
      HOW_TO_INSTALL,
      ffmpeg.path,
    );
  }
  if (name === 'gif' && transparent && ffmpeg.codecVersion < CLEAN_GIF_SINCE) {
    throw new RigbakeError(
      'this ffmpeg is older than 4.2, and its transparent GIFs leave trails',
      `${HOW_TO_INSTALL} Or give a --background.`,
      ffmpeg.path,
    );
  }
}

/** Refuses a frame that the format, or ffmpeg, cannot hold. */
export function checkSize({ name, format }: Encoder, { width, height }: Size): void {
  const smaller = 'Use a smaller --scale, --fit or --size, or a --viewport';
  const side = Math.max(width, height);
  if ((width + 128) * (height + 128) >= TOO_MANY_PIXELS)
    throw new RigbakeError(`a frame of ${width}x${height} has more pixels than ffmpeg takes`, `${smaller}.`);
  if (side <= format.longestSide) return;
  const roomier = Object.entries(VIDEO_FORMATS).filter(([, { longestSide }]) => side <= longestSide);
  throw new RigbakeError(
    `a frame of ${width}x${height} is too large for ${name}, which holds ${format.longestSide} pixels a side`,
    `${smaller}, or another format: ${roomier.map(([other]) => other).join(', ')}.`,
  );
}

/** How ffmpeg is to be handed frames. */
export interface FrameLayout {
  pixelFormat: PixelFormat;
  /** Colour is spread under clear pixels first. Subsampling would mix their black into the art's edge. */
  bleeds: boolean;
}

export function layoutOf({ format, transparent, quality }: Encoder): FrameLayout {
  const subsamples = format.input === 'yuva420p' || (format.lossy === 'withQuality' && quality !== undefined);
  return { pixelFormat: format.input, bleeds: transparent && subsamples };
}

export interface Video extends Omit<Recording, 'quality'>, Size {
  /** For a format with a palette, as `paletteImage` gives it. Without one, a first pass finds it. */
  palette?: Uint8Array;
  /** In the encoder's layout. Called once for each pass. */
  draw(): AsyncIterable<Uint8Array>;
}

export function passesOf({ format }: Encoder, palette: Video['palette']): number {
  return format.palettePass && !palette ? 2 : 1;
}

function rawInput(pixelFormat: PixelFormat, { width, height }: Size): string[] {
  return ['-f', 'rawvideo', '-pix_fmt', pixelFormat, '-s', `${width}x${height}`];
}

function writePalette(file: string, palette: Uint8Array): void {
  try {
    fs.writeFileSync(file, palette);
  } catch (error) {
    throw new RigbakeError(`its palette cannot be written (${messageOf(error)})`, 'Check the free space.');
  }
}

/** Resolves once ffmpeg has all frames. `file` is an absolute path, in a folder where other files may be left beside it. */
export async function encodeVideo(
  encoder: Encoder,
  video: Video,
  file: string,
  signal?: AbortSignal,
): Promise<Encoding> {
  const { ffmpeg, format, transparent, quality } = encoder;
  // With -xerror, a cut-off frame or a failed write is a failure instead of a line in the log.
  const inputOptions = ['-v', 'error', '-xerror', ...rawInput(format.input, video), '-framerate', String(video.fps)];
  const pass = (invocation: Omit<Invocation, 'ffmpeg' | 'inputOptions'>): Promise<Encoding> => {
    const frames = encoder.name === 'gif' && transparent ? withClearCorner(video.draw()) : video.draw();
    return feedFfmpeg({ ...invocation, ffmpeg: ffmpeg.path, inputOptions }, frames, signal);
  };
  const outputOptions = ['-c:v', format.encoder, ...SAME_BYTES, ...format.output({ ...video, quality })];
  if (!format.palettePass) return pass({ outputOptions, output: file });

  const otherInput = { file: `${file}-palette`, options: rawInput('rgba', PALETTE_SIZE) };
  if (video.palette) writePalette(otherInput.file, video.palette);
  else await (await pass({ outputOptions: format.palettePass, output: otherInput.file })).finished;
  return pass({ otherInput, outputOptions, output: file });
}
