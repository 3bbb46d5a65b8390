import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { video } from '../../src/index.js';
import { locateFfmpeg } from '../../src/video/locate.js';
import { folderWith } from './files.js';
import { ok } from './rigs.js';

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

/** The frames of a GIF or a WebP. `plays` is 0 for ever, and `delays` are in milliseconds. */
async function readWithSharp(file) {
  const image = sharp(file, { animated: true });
  const { width, height, pages = 1, delay, loop } = await image.metadata();
  const raw = await image.ensureAlpha().raw().toBuffer();
  const size = raw.length / pages;
  const frames = Array.from({ length: pages }, (_, index) => ({
    width,
    height: height / pages,
    data: raw.subarray(index * size, (index + 1) * size),
  }));
  return { frames, delays: delay, plays: loop };
}

function apngTiming(bytes) {
  const timing = { delays: [], plays: undefined };
  for (let at = 8; at < bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (type === 'acTL') timing.plays = bytes.readUInt32BE(at + 12);
    if (type === 'fcTL') timing.delays.push((1000 * bytes.readUInt16BE(at + 28)) / bytes.readUInt16BE(at + 30));
  }
  return timing;
}

/** Any of the formats, by its extension. The image formats come with their timing. */
export async function readVideo(file) {
  const format = path.extname(file).slice(1);
  if (format === 'gif' || format === 'webp') return readWithSharp(file);
  const listing = execFileSync(bundledFfmpeg, ['-v', 'error', '-i', file, '-c', 'copy', '-f', 'framecrc', '-']);
  const [width, height] = /#dimensions 0: (\d+)x(\d+)/.exec(String(listing)).slice(1).map(Number);
  const frames = decodeVideo(bundledFfmpeg, file, { width, height }, format === 'webm' ? ['-c:v', 'libvpx-vp9'] : []);
  return { frames, ...(format === 'apng' && apngTiming(fs.readFileSync(file))) };
}

/** Makes one video with the bundled ffmpeg, and reads it back. */
export async function record(input, format, options = {}) {
  const out = path.join(folderWith(), `video.${format}`);
  const { warnings } = ok(await video(input, { out, ffmpeg: bundledFfmpeg, jobs: 1, ...options }));
  return { ...(await readVideo(out)), warnings, bytes: fs.readFileSync(out) };
}

/** A Node script that passes for ffmpeg, where a file can be run by its first line. */
export function fakeFfmpeg(script) {
  const file = path.join(folderWith({ 'ffmpeg.cjs': `#!${process.execPath}\n${script}` }), 'ffmpeg.cjs');
  fs.chmodSync(file, 0o755);
  return file;
}
