import type { VideoFormatName } from '../options/choices.js';
import { GIF_ALPHA_THRESHOLD } from './gif.js';
import type { PixelFormat } from './yuv.js';

/** The settings of one video file. */
export interface OutputSettings {
  fps: number;
  frames: number;
  repeats: boolean;
  /** 1 to 100. */
  quality?: number;
}

export interface VideoFormat {
  encoder: string;
  /** The pixel format of the raw frames that are piped to ffmpeg. */
  input: PixelFormat;
  alpha: 'none' | 'binary' | 'full';
  /** The file stores whether it loops. With other formats, the player decides. */
  canRepeat?: boolean;
  /** When the compression is lossy, to the degree that --quality sets. A GIF's palette does not count as lossy here. */
  lossy: 'always' | 'withQuality' | 'never';
  evenSize?: boolean;
  /** In pixels. */
  maxSide: number;
  maxFps?: number;
  /** ffmpeg's output options for a first pass that computes a palette, which is the second pass's second input. */
  palettePass?: string[];
  /** ffmpeg's output options. */
  output(settings: OutputSettings): string[];
}

const splitArgs = (text: string): string[] => text.split(' ');

/**
 * Options that convert RGBA input to BT.709, leave BT.709 input as it is, and tag the output.
 * Tags alone convert nothing, and without tags players guess the colour space.
 */
function bt709(pixelFormat: string): string[] {
  const convert = 'scale=in_color_matrix=bt709:out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+bitexact';
  const tag = 'setparams=colorspace=bt709:color_primaries=bt709:color_trc=bt709:range=tv';
  return splitArgs(
    `-vf ${convert},format=${pixelFormat},${tag} -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv`,
  );
}

/** Maps a quality of 1 to 100 onto an encoder's own scale, such as CRF, on which lower is better. */
function quantiser(quality: number | undefined, scale: { usual: number; worst: number; best: number }): number {
  return quality === undefined
    ? scale.usual
    : Math.round(scale.worst + ((scale.best - scale.worst) * (quality - 1)) / 99);
}

/**
 * The delay of a GIF's last frame, in centiseconds. ffmpeg spreads the rounding error over the other frames, but would
 * give the last frame the delay of the one before.
 */
function finalDelay({ fps, frames }: OutputSettings): number {
  return Math.round((100 * frames) / fps) - Math.round((100 * (frames - 1)) / fps);
}

/** An encoder's output depends on its number of threads, so the number is fixed. */
const THREADS = '-threads 4';

/**
 * Browsers show an animated image's frame for 100 ms if its delay is 10 ms or less, so delays must be at least 11 ms.
 */
const HIGHEST_IMAGE_FPS = 90;

export const VIDEO_FORMATS = {
  mp4: {
    encoder: 'libx264',
    input: 'yuv420p',
    alpha: 'none',
    lossy: 'always',
    evenSize: true,
    maxSide: 16384,
    output: ({ quality }) => [
      ...bt709('yuv420p'),
      ...splitArgs(
        `-crf ${quantiser(quality, { usual: 18, worst: 45, best: 8 })} ${THREADS} -movflags +faststart -f mp4`,
      ),
    ],
  },
  webm: {
    encoder: 'libvpx-vp9',
    input: 'yuva420p',
    alpha: 'full',
    lossy: 'always',
    maxSide: 16384,
    // An old ffmpeg drops the frames that the encoder buffers for look-ahead, so look-ahead is turned off.
    output: ({ quality }) => [
      ...bt709('yuva420p'),
      ...splitArgs(
        `-crf ${quantiser(quality, { usual: 24, worst: 60, best: 8 })} -b:v 0 -auto-alt-ref 0 -lag-in-frames 0 -cpu-used 2 ${THREADS} -f webm`,
      ),
    ],
  },
  mov: {
    encoder: 'prores_ks',
    input: 'rgba',
    alpha: 'full',
    lossy: 'always',
    maxSide: 65535,
    output: ({ quality }) => [
      ...bt709('yuva444p10le'),
      ...splitArgs(
        `-profile:v 4444 -vendor apl0 -qscale:v ${quantiser(quality, { usual: 3, worst: 30, best: 1 })} ${THREADS} -f mov`,
      ),
    ],
  },
  gif: {
    encoder: 'gif',
    input: 'rgba',
    alpha: 'binary',
    canRepeat: true,
    lossy: 'never',
    maxSide: 65535,
    // A GIF's delays are whole centiseconds, and browsers play a delay of 1 as 10.
    maxFps: 50,
    // One pass would hold every frame in memory until the palette is known.
    palettePass: splitArgs('-vf palettegen=reserve_transparent=1 -pix_fmt rgba -f rawvideo'),
    output: (settings) =>
      splitArgs(
        `-lavfi [0:v][1:v]paletteuse=alpha_threshold=${GIF_ALPHA_THRESHOLD}:dither=none -loop ${settings.repeats ? 0 : -1} -final_delay ${finalDelay(settings)} -f gif`,
      ),
  },
  apng: {
    encoder: 'apng',
    input: 'rgba',
    alpha: 'full',
    canRepeat: true,
    lossy: 'never',
    maxSide: Infinity,
    maxFps: HIGHEST_IMAGE_FPS,
    output: ({ repeats }) => splitArgs(`-pix_fmt rgba -pred mixed -plays ${repeats ? 0 : 1} -f apng`),
  },
  webp: {
    encoder: 'libwebp_anim',
    input: 'rgba',
    alpha: 'full',
    canRepeat: true,
    lossy: 'withQuality',
    maxSide: 16383,
    maxFps: HIGHEST_IMAGE_FPS,
    output: ({ repeats, quality }) =>
      splitArgs(
        `${quality === undefined ? '-lossless 1' : `-quality ${quality}`} -pix_fmt bgra -loop ${repeats ? 0 : 1} -f webp`,
      ),
  },
} satisfies Record<VideoFormatName, VideoFormat>;

export function isLossy({ lossy }: VideoFormat, quality: number | undefined): boolean {
  return lossy === 'always' || (lossy === 'withQuality' && quality !== undefined);
}
