import { GIF_ALPHA_THRESHOLD } from './gif.js';
import type { PixelFormat } from './yuv.js';

/** What one recording is to be. */
export interface OutputSettings {
  fps: number;
  frames: number;
  repeats: boolean;
  /** 1 to 100. */
  quality?: number;
}

export interface VideoFormat {
  extension: string;
  encoder: string;
  /** What ffmpeg is handed. */
  input: PixelFormat;
  alpha: 'none' | 'binary' | 'full';
  /** The file says whether it repeats. For the others, the player decides. */
  canRepeat?: boolean;
  /** When it trades exact colours for size, as far as the quality says. A GIF's only loss is its palette. */
  lossy: 'always' | 'withQuality' | 'never';
  evenSize?: boolean;
  /** In pixels. */
  longestSide: number;
  highestFps?: number;
  /** The filters and options of a first pass that finds a palette, which the second gets as its other input. */
  palettePass?: string[];
  output(settings: OutputSettings): string[];
}

const splitArgs = (text: string): string[] => text.split(' ');

/** Converts RGBA, and lets BT.709 pass. Tags alone do not convert, and a conversion alone leaves players guessing. */
function bt709(pixelFormat: string): string[] {
  const convert = 'scale=in_color_matrix=bt709:out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+bitexact';
  const tag = 'setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv';
  return splitArgs(
    `-vf ${convert},format=${pixelFormat},${tag} -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv`,
  );
}

/** An encoder's own scale, on which lower is better. */
function quantiser(quality: number | undefined, scale: { usual: number; worst: number; best: number }): number {
  return quality === undefined
    ? scale.usual
    : Math.round(scale.worst + ((scale.best - scale.worst) * (quality - 1)) / 99);
}

/** Delays are whole centiseconds. ffmpeg spreads the remainders, but would repeat the last but one at the end. */
function finalDelay({ fps, frames }: OutputSettings): number {
  return Math.round((100 * frames) / fps) - Math.round((100 * (frames - 1)) / fps);
}

/** An encoder's bytes change with its number of threads, so that is fixed. */
const THREADS = '-threads 4';

/** Browsers show an image's frame of 10 ms or less for 100 ms, so none may be shorter than 11. */
const HIGHEST_IMAGE_FPS = 90;

export const VIDEO_FORMATS = {
  mp4: {
    extension: '.mp4',
    encoder: 'libx264',
    input: 'yuv420p',
    alpha: 'none',
    lossy: 'always',
    evenSize: true,
    longestSide: 16384,
    output: ({ quality }) => [
      ...bt709('yuv420p'),
      ...splitArgs(
        `-crf ${quantiser(quality, { usual: 18, worst: 45, best: 8 })} ${THREADS} -movflags +faststart -f mp4`,
      ),
    ],
  },
  webm: {
    extension: '.webm',
    encoder: 'libvpx-vp9',
    input: 'yuva420p',
    alpha: 'full',
    lossy: 'always',
    longestSide: 16384,
    // An old ffmpeg loses frames that the encoder has held back, so it may hold none.
    output: ({ quality }) => [
      ...bt709('yuva420p'),
      ...splitArgs(
        `-crf ${quantiser(quality, { usual: 24, worst: 60, best: 8 })} -b:v 0 -auto-alt-ref 0 -lag-in-frames 0 -cpu-used 2 ${THREADS} -f webm`,
      ),
    ],
  },
  mov: {
    extension: '.mov',
    encoder: 'prores_ks',
    input: 'rgba',
    alpha: 'full',
    lossy: 'always',
    longestSide: 65535,
    output: ({ quality }) => [
      ...bt709('yuva444p10le'),
      ...splitArgs(
        `-profile:v 4444 -vendor apl0 -qscale:v ${quantiser(quality, { usual: 3, worst: 30, best: 1 })} ${THREADS} -f mov`,
      ),
    ],
  },
  gif: {
    extension: '.gif',
    encoder: 'gif',
    input: 'rgba',
    alpha: 'binary',
    canRepeat: true,
    lossy: 'never',
    longestSide: 65535,
    // Its delays are whole centiseconds, and browsers stretch 1 to 10.
    highestFps: 50,
    // One pass would hold every frame in memory until the palette is known.
    palettePass: splitArgs('-vf palettegen=reserve_transparent=1 -pix_fmt rgba -f rawvideo'),
    output: (settings) =>
      splitArgs(
        `-lavfi [0:v][1:v]paletteuse=alpha_threshold=${GIF_ALPHA_THRESHOLD}:dither=none -loop ${settings.repeats ? 0 : -1} -final_delay ${finalDelay(settings)} -f gif`,
      ),
  },
  apng: {
    extension: '.apng',
    encoder: 'apng',
    input: 'rgba',
    alpha: 'full',
    canRepeat: true,
    lossy: 'never',
    longestSide: Infinity,
    highestFps: HIGHEST_IMAGE_FPS,
    output: ({ repeats }) => splitArgs(`-pix_fmt rgba -pred mixed -plays ${repeats ? 0 : 1} -f apng`),
  },
  webp: {
    extension: '.webp',
    encoder: 'libwebp_anim',
    input: 'rgba',
    alpha: 'full',
    canRepeat: true,
    lossy: 'withQuality',
    longestSide: 16383,
    highestFps: HIGHEST_IMAGE_FPS,
    output: ({ repeats, quality }) =>
      splitArgs(
        `${quality === undefined ? '-lossless 1' : `-quality ${quality}`} -pix_fmt bgra -loop ${repeats ? 0 : 1} -f webp`,
      ),
  },
} satisfies Record<string, VideoFormat>;

export type VideoFormatName = keyof typeof VIDEO_FORMATS;

export function isLossy({ lossy }: VideoFormat, quality: number | undefined): boolean {
  return lossy === 'always' || (lossy === 'withQuality' && quality !== undefined);
}

/** The format that a file's extension stands for. */
export function formatOfFile(file: string): VideoFormatName | undefined {
  return (Object.keys(VIDEO_FORMATS) as VideoFormatName[]).find((name) =>
    file.toLowerCase().endsWith(VIDEO_FORMATS[name].extension),
  );
}
