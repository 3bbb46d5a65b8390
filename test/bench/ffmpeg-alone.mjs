import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { locateFfmpeg } from '../../dist/src/video/locate.js';
import { fresh, rigbake, time } from './measure.mjs';

/** The encoder and the colours of rigbake's default MP4. */
const ENCODING = [
  '-vf scale=out_color_matrix=bt709:out_range=tv:flags=accurate_rnd+bitexact,format=yuv420p',
  '-c:v libx264 -crf 18 -threads 4 -movflags +faststart -f mp4',
].flatMap((line) => line.split(' '));

/**
 * Gives a contender that encodes ready-made RGBA frames with rigbake's settings.
 * `summary` is what `rigbake video` printed for the rig and the flags in `chosen`.
 */
export async function timeFfmpegAlone(chosen, summary) {
  const { path: ffmpeg } = await locateFfmpeg(undefined, process.env);
  const folder = fresh('raw');
  await rigbake('frames', ...chosen, '-o', folder, '--background', 'white');
  const videos = [...summary.matchAll(/(\S.*)\.mp4: \d+ frames? of (\d+x\d+) at ([\d.]+) fps/g)];
  const inputs = videos.map(([, stem, size, fps], index) => {
    // The same frames as PNGs, padded to the video's even size and then made raw.
    const [pngs, raw] = [`${stem}-%04d.png`, `${index}.raw`].map((name) => path.join(folder, name));
    const rawRgba = ['-f', 'rawvideo', '-pix_fmt', 'rgba'];
    execFileSync(ffmpeg, [
      '-v',
      'error',
      '-i',
      pngs,
      '-vf',
      `pad=${size.replace('x', ':')}:0:0:white`,
      ...rawRgba,
      raw,
    ]);
    return [...rawRgba, '-s', size, '-framerate', fps, '-i', raw];
  });
  return async () => {
    let seconds = 0;
    for (const input of inputs)
      seconds += (await time(ffmpeg, [...input, ...ENCODING, path.join(fresh('rival'), 'out')])).seconds;
    return { seconds };
  };
}
