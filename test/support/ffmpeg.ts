import { execFileSync } from 'node:child_process';
import { locateFfmpeg } from '../../src/video/locate.js';

export const bundledFfmpeg = (await locateFfmpeg(undefined, {})).path;

/** Every frame as RGBA, at the size given. */
export function decodeVideo(ffmpeg, file, { width, height }, decoder = []) {
  const args = [
    '-v',
    'error',
    ...decoder,
    '-i',
    file,
    '-vsync',
    '0',
    '-sws_flags',
    'accurate_rnd+full_chroma_int',
    '-f',
    'rawvideo',
    '-pix_fmt',
    'rgba',
    '-',
  ];
  const raw = execFileSync(ffmpeg, args, { maxBuffer: 2 ** 30 });
  const size = 4 * width * height;
  if (raw.length % size !== 0) throw new Error(`${file} is not ${width}x${height}`);
  return Array.from({ length: raw.length / size }, (_, index) => ({
    width,
    height,
    data: raw.subarray(index * size, (index + 1) * size),
  }));
}
