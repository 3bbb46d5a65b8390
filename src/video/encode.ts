import fs from 'node:fs';
import type { Size } from '../rig/geometry.js';
import { RigbakeError } from '../support/errors.js';
import { type Recording, VIDEO_FORMATS, type VideoFormat, type VideoFormatName } from './formats.js';
import { type Ffmpeg, HOW_TO_INSTALL } from './locate.js';
import { runFfmpeg } from './process.js';

/** Before ffmpeg 4.2, each frame of a transparent GIF stays on screen under the next. */
const CLEAN_GIF_SINCE = 58054;
const SAME_BYTES = ['-fflags', '+bitexact', '-flags:v', '+bitexact', '-map_metadata', '-1'];

/** Refuses a format that this ffmpeg would get wrong. */
export function checkAbility(ffmpeg: Ffmpeg, name: VideoFormatName, transparent: boolean): void {
  const { encoder } = VIDEO_FORMATS[name];
  if (!ffmpeg.encoders.has(encoder)) {
    throw new RigbakeError(
      `this ffmpeg lacks the ${encoder} encoder, which ${name} needs`,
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

export interface Video extends Recording, Size {
  format: VideoFormatName;
  transparent: boolean;
  /** Straight RGBA. Called once for each pass. */
  draw(): AsyncIterable<Uint8Array>;
}

/** ffmpeg keeps a fully opaque GIF frame on screen, where it shows through the transparent ones after it. */
async function* withClearCorner(frames: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  for await (const frame of frames) {
    let isOpaque = true;
    for (let at = 3; isOpaque && at < frame.length; at += 4) isOpaque = frame[at] >= 128;
    if (isOpaque) frame[3] = 0;
    yield frame;
  }
}

/** `file` is an absolute path, in a folder where other files may be left beside it. */
export async function encodeVideo(ffmpeg: Ffmpeg, video: Video, file: string): Promise<void> {
  const format: VideoFormat = VIDEO_FORMATS[video.format];
  const raw = [
    '-f',
    'rawvideo',
    '-pix_fmt',
    'rgba',
    '-s',
    `${video.width}x${video.height}`,
    '-framerate',
    String(video.fps),
  ];
  // With -xerror, a cut-off frame or a failed write is a failure instead of a line in the log.
  const common = { ffmpeg: ffmpeg.path, inputOptions: ['-v', 'error', '-xerror', ...raw] };
  const frames = (): AsyncIterable<Uint8Array> =>
    video.format === 'gif' && video.transparent ? withClearCorner(video.draw()) : video.draw();

  const palette = format.palettePass && { outputOptions: format.palettePass, output: `${file}-palette` };
  if (palette) await runFfmpeg({ ...common, ...palette }, frames());
  const outputOptions = ['-c:v', format.encoder, ...SAME_BYTES, ...format.output(video)];
  await runFfmpeg({ ...common, otherInput: palette?.output, outputOptions, output: file }, frames());
  if (!fs.statSync(file, { throwIfNoEntry: false })?.size)
    throw new RigbakeError('ffmpeg ended without writing the video', HOW_TO_INSTALL);
}
