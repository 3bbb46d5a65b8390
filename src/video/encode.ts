import fs from 'node:fs';
import type { VideoFormatName } from '../options/choices.js';
import type { Size } from '../rig/geometry.js';
import { messageOf, RigbakeError } from '../support/errors.js';
import { type OutputSettings, VIDEO_FORMATS, type VideoFormat } from './formats.js';
import { PALETTE_SIZE, withTransparentCorner } from './gif.js';
import { type Ffmpeg, HOW_TO_INSTALL } from './locate.js';
import { type FfmpegInvocation, feedFfmpeg, type RunningEncode } from './process.js';
import type { PixelFormat } from './yuv.js';

/**
 * The `codecVersion` of ffmpeg 4.2. In earlier versions, each frame of a transparent GIF stays visible under the next.
 */
const MIN_TRANSPARENT_GIF_VERSION = 58054;
/** ffmpeg refuses a frame if (width + 128) * (height + 128) reaches this. */
const FFMPEG_PIXEL_LIMIT = 2 ** 28;
const BITEXACT_OPTIONS = ['-fflags', '+bitexact', '-flags:v', '+bitexact', '-map_metadata', '-1'];

/** A format, and the ffmpeg that can write it. */
export interface Encoder {
  ffmpeg: Ffmpeg;
  name: VideoFormatName;
  format: VideoFormat;
  /** The frames keep their transparency: no opaque background lies under the art. */
  transparent: boolean;
  /** 1 to 100. */
  quality?: number;
}

/** Throws if this ffmpeg lacks the format's encoder, or would write the format wrongly. */
export function checkEncoderSupport({ ffmpeg, name, format, transparent }: Encoder): void {
  if (!ffmpeg.encoders.has(format.encoder)) {
    throw new RigbakeError(
      `this ffmpeg lacks the ${format.encoder} encoder, which ${name} needs`,
      HOW_TO_INSTALL,
      ffmpeg.path,
    );
  }
  if (name === 'gif' && transparent && ffmpeg.codecVersion < MIN_TRANSPARENT_GIF_VERSION) {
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
  if ((width + 128) * (height + 128) >= FFMPEG_PIXEL_LIMIT)
    throw new RigbakeError(`a frame of ${width}x${height} has more pixels than ffmpeg takes`, `${smaller}.`);
  if (side <= format.maxSide) return;
  const roomier = Object.entries(VIDEO_FORMATS).filter(([, { maxSide }]) => side <= maxSide);
  throw new RigbakeError(
    `a frame of ${width}x${height} is too large for ${name}, which holds ${format.maxSide} pixels a side`,
    `${smaller}, or another format: ${roomier.map(([other]) => other).join(', ')}.`,
  );
}

/** The form in which frames are piped to ffmpeg. */
export interface FrameLayout {
  pixelFormat: PixelFormat;
  /**
   * Colour is bled into transparent pixels first, since chroma subsampling would mix their black into the art's edge.
   */
  bleeds: boolean;
}

export function frameLayoutOf({ format, transparent, quality }: Encoder): FrameLayout {
  const subsamples = format.input === 'yuva420p' || (format.lossy === 'withQuality' && quality !== undefined);
  return { pixelFormat: format.input, bleeds: transparent && subsamples };
}

export interface Video extends Omit<OutputSettings, 'quality'>, Size {
  /** Only for a format with a palette: the result of `paletteImage`. Without it, a first pass computes the palette. */
  palette?: Uint8Array;
  /** Yields the frames in the encoder's `FrameLayout`. Called once for each pass. */
  draw(): AsyncIterable<Uint8Array>;
}

export function passCount({ format }: Encoder, palette: Video['palette']): number {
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

/**
 * Resolves once ffmpeg has been sent all frames, which may be before it has finished the file.
 * `file` is an absolute path. A palette file may be left beside it, so its folder should be a temporary one.
 */
export async function encodeVideo(
  encoder: Encoder,
  video: Video,
  file: string,
  signal?: AbortSignal,
): Promise<RunningEncode> {
  const { ffmpeg, format, transparent, quality } = encoder;
  // With -xerror, a cut-off frame or a failed write is a failure instead of a line in the log.
  const inputOptions = ['-v', 'error', '-xerror', ...rawInput(format.input, video), '-framerate', String(video.fps)];
  const pass = (invocation: Omit<FfmpegInvocation, 'ffmpeg' | 'inputOptions'>): Promise<RunningEncode> => {
    const frames = encoder.name === 'gif' && transparent ? withTransparentCorner(video.draw()) : video.draw();
    return feedFfmpeg({ ...invocation, ffmpeg: ffmpeg.path, inputOptions }, frames, signal);
  };
  const outputOptions = ['-c:v', format.encoder, ...BITEXACT_OPTIONS, ...format.output({ ...video, quality })];
  if (!format.palettePass) return pass({ outputOptions, output: file });

  const secondInput = { file: `${file}-palette`, options: rawInput('rgba', PALETTE_SIZE) };
  if (video.palette) writePalette(secondInput.file, video.palette);
  else await (await pass({ outputOptions: format.palettePass, output: secondInput.file })).finished;
  return pass({ secondInput, outputOptions, output: file });
}
