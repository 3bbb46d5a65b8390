import fs from 'node:fs';
import type { FrameSet } from '../frames/frame-set.js';
import { counted, formatBytes } from '../support/words.js';
import { encodeVideo } from './encode.js';
import { type VideoContext, type VideoFile, videoFilesOf } from './files.js';
import { frameSource } from './frame-source.js';

function summary({ name, frames, framing: { cell }, fps }: VideoFile, bytes: number): string {
  return `${name}: ${counted(frames.length, 'frame')} of ${cell.width}x${cell.height} at ${fps} fps, ${formatBytes(bytes)}`;
}

/** Draws the FrameSets into ffmpeg. While ffmpeg finishes one file, the threads draw the next. */
export async function writeVideos(context: VideoContext, frameSets: FrameSet[]): Promise<void> {
  const { encoder, threads, staging, signal } = context;
  const files = frameSets.flatMap((frameSet) => videoFilesOf(context, frameSet));
  const total = files.reduce((sum, { frames, passes }) => sum + passes * frames.length, 0);
  let sent = 0;
  const finishing: Promise<void>[] = [];
  const paths = files.map(({ name }) => staging.reserve(name));
  try {
    for (const [index, file] of files.entries()) {
      const { frames, framing, fps, repeats, palette } = file;
      const draw = frameSource(threads, file, () => context.progress(++sent / total));
      const video = { ...framing.cell, frames: frames.length, fps, repeats, palette, draw };
      finishing.push((await encodeVideo(encoder, video, paths[index], signal)).finished);
      // With --jobs 1, only one ffmpeg runs at a time.
      await finishing[threads.concurrency > 1 ? index - 1 : index];
    }
    await finishing.at(-1);
  } finally {
    // No ffmpeg may still be writing when the work folder is removed.
    await Promise.allSettled(finishing);
  }
  for (const [index, file] of files.entries()) context.note(summary(file, fs.statSync(paths[index]).size));
}
