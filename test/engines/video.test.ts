import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { video } from '../../src/index.js';
import { bundledFfmpeg, decodeVideo } from '../support/ffmpeg.js';
import { folderWith, fox, listFiles } from '../support/files.js';
import { decode, difference, pixelAt, png } from '../support/pictures.js';
import { dragon, framesOf, ok, slide } from '../support/rigs.js';
import { program, serve } from './browser.js';

const systemFfmpeg = program('ffmpeg');
const SIZE = { width: 64, height: 32 };
/** A square that jumps between the left and the right half, 6 times in half a second. Its lower half is translucent. */
const square = await png(32, 32, (_, y) => (y < 16 ? [220, 40, 30, 255] : [40, 200, 60, 160]));
const input = folderWith(
  dragon({ frameRate: 12, animation: [slide('go', [0, 32, 0, 32, 0, 32, 0])] }, { 'tile.png': square }),
);
const near = (levels) => levels.map((level) => expect.closeTo(level, -0.9));

/** Each frame's delay in milliseconds and its pixels, as Chromium decodes them. */
async function decodeInBrowser(out, name, type) {
  const page = await serve(out);
  return page.evaluate(
    async ([url, mime]) => {
      const decoder = new ImageDecoder({ data: await (await fetch(url)).arrayBuffer(), type: mime });
      await decoder.tracks.ready;
      const frames = [];
      for (let frameIndex = 0; frameIndex < decoder.tracks.selectedTrack.frameCount; frameIndex++) {
        const { image } = await decoder.decode({ frameIndex });
        const [width, height] = [image.displayWidth, image.displayHeight];
        const context = new OffscreenCanvas(width, height).getContext('2d');
        context.drawImage(image, 0, 0);
        frames.push({
          width,
          height,
          delay: image.duration / 1000,
          data: context.getImageData(0, 0, width, height).data,
        });
      }
      return frames;
    },
    [`art/${name}`, type],
  );
}

describe.each([
  ['system', systemFfmpeg],
  ['bundled', bundledFfmpeg],
])('with the %s ffmpeg', (kind, ffmpeg) => {
  const record = async (format, options = {}) => {
    const out = folderWith();
    ok(await video(input, { out, ffmpeg, format, ...options }));
    return out;
  };

  test.each([
    ['mp4', [], [120, 220, 133, 255], [255, 255, 255, 255]],
    ['webm', ['-c:v', 'libvpx-vp9'], [40, 200, 60, 160]],
    ['mov', [], [40, 200, 60, 160]],
  ])('%s has every frame, its colours and its alpha', async (format, decoder, translucent, empty) => {
    const frames = decodeVideo(
      systemFfmpeg,
      path.join(await record(format, { loops: 2 }), `rig-go.${format}`),
      SIZE,
      decoder,
    );
    expect(frames).toHaveLength(12);
    expect([...pixelAt(frames[1], 48, 6), ...pixelAt(frames[1], 48, 26)]).toEqual(
      near([220, 40, 30, 255, ...translucent]),
    );
    expect(pixelAt(frames[1], 10, 6).slice(empty ? 0 : 3)).toEqual(near(empty ?? [0]));
  });

  test.each([
    ['apng', 'image/png', 160],
    ['webp', 'image/webp', 160],
    ...(kind === 'system' ? [['gif', 'image/gif', 255]] : []),
  ])('%s lasts as long as the clip, and leaves no trails', async (format, type, alpha) => {
    const frames = await decodeInBrowser(await record(format), `rig-go.${format}`, type);
    expect(frames.reduce((sum, { delay }) => sum + delay, 0)).toBeCloseTo(500, -0.8);
    expect([...pixelAt(frames[1], 48, 6), ...pixelAt(frames[1], 48, 26), pixelAt(frames[1], 10, 6)[3]]).toEqual(
      near([220, 40, 30, 255, 40, 200, 60, alpha, 0]),
    );
  });

  test('a GIF is capped at 50 fps and keeps its speed', async () => {
    const frames = await decodeInBrowser(
      await record('gif', { fps: 60, background: 'navy' }),
      'rig-go.gif',
      'image/gif',
    );
    expect(frames.map(({ delay }) => delay)).toEqual(new Array(25).fill(20));
  });

  test.each([
    ['apng', 'image/png'],
    ['webp', 'image/webp'],
  ])('the fastest %s keeps its speed', async (format, type) => {
    const frames = await decodeInBrowser(await record(format, { fps: 120 }), `rig-go.${format}`, type);
    expect(frames.reduce((sum, { delay }) => sum + delay, 0)).toBeCloseTo(500, -1.1);
  });

  test("a page shows through a WebM's clear pixels", async () => {
    const body = '<video src="art/rig-go.webm" style="background:rgb(0,0,255)"></video>';
    const page = await serve(await record('webm'), [], body);
    await page.waitForFunction(() => document.querySelector('video').readyState >= 2);
    await expect
      .poll(
        async () => {
          const shown = await decode(await page.screenshot({ clip: { x: 0, y: 0, ...SIZE } }));
          return [...pixelAt(shown, 10, 6), ...pixelAt(shown, 48, 6)];
        },
        { timeout: 30_000 },
      )
      .toEqual(near([220, 40, 30, 255, 0, 0, 255, 255]));
  });
});

test('an opaque frame of a transparent GIF does not stay on screen', async () => {
  const out = folderWith();
  ok(await video(input, { out, ffmpeg: systemFfmpeg, format: 'gif', viewport: [-8, -14, 16, 8] }));
  const frames = await decodeInBrowser(out, 'rig-go.gif', 'image/gif');
  expect(frames.map((frame) => pixelAt(frame, 8, 4)[3])).toEqual([255, 0, 255, 0, 255, 0]);
});

test('a transparent GIF keeps exactly the colours of --colors', async () => {
  const [out, options] = [folderWith(), { clip: 'walk', scale: 0.3, fps: 6, colors: 256, alphaCutoff: 0.5 }];
  ok(await video(fox, { ...options, out, ffmpeg: systemFfmpeg, format: 'gif' }));
  const [frames, wanted] = [await decodeInBrowser(out, 'fox-walk.gif', 'image/gif'), await framesOf(fox, options)];
  expect(frames.map((frame, index) => difference(frame, wanted[index]).worst)).toEqual([0, 0, 0, 0, 0]);
});

test('the bundled ffmpeg is refused a transparent GIF', async () => {
  const out = folderWith();
  const { errors } = await video(input, { out, ffmpeg: bundledFfmpeg, format: 'gif' });
  expect([errors, listFiles(out)]).toEqual([[expect.stringMatching(/trails.*apt install ffmpeg/)], []]);
});
