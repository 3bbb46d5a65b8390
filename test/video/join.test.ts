import path from 'node:path';
import { expect, test } from 'vitest';
import { video } from '../../src/index.js';
import { rigbake } from '../support/cli.js';
import { bundledFfmpeg, readVideo, record } from '../support/ffmpeg.js';
import { folderWith, listFiles, made } from '../support/files.js';
import { pixelsOf, same } from '../support/pictures.js';
import { dragon, framesOf, ok, slide } from '../support/rigs.js';

const once = (name, xs) => slide(name, xs, { playTimes: 1 });
const input = folderWith(
  dragon({
    animation: [
      once('go', [0, 8, 16]),
      once('back', [16, 10, 0]),
      once('hop', [0, 24, 0]),
      once('wait', [8, 16, 16, 16]),
      slide('sway', [0, 4, 2, 0]),
    ],
  }),
);
/** The tile's left edge is then at its x. */
const viewport = [-4, -4, 40, 8];

async function positions(options) {
  const { frames, plays } = await record(input, 'apng', { viewport, ...options });
  return { xs: frames.map((frame) => pixelsOf(frame).findIndex((pixel) => pixel[3] > 0)), plays };
}

test.each([
  ['a pose that ends one clip and starts the next shows once', { clip: ['go', 'back'] }, [0, 8, 16, 10, 0]],
  ['clips play in the order given', { clip: ['back', 'go'] }, [16, 10, 0, 8, 16]],
  ['an end pose stays where the next clip starts elsewhere', { clip: ['go', 'hop'] }, [0, 8, 16, 0, 24, 0]],
  ['a hold keeps its length', { clip: ['wait', 'back'] }, [8, 16, 16, 16, 10, 0]],
  ['a clip that is named twice plays twice', { clip: ['sway', 'hop', 'sway'] }, [0, 4, 2, 0, 24, 0, 4, 2]],
  ['a glob adds the clips that have not played', { clip: ['hop', '*o*'] }, [0, 24, 0, 8, 16]],
  ['--loops counts cycles of each clip', { clip: ['hop', 'sway'], loops: 2 }, [0, 24, 0, 24, 0, 4, 2, 0, 4, 2]],
  ['clips that are left out change no order', { clip: ['!w*', 'back', 'go'] }, [16, 10, 0, 8, 16]],
  ['--repeat makes a joint of the end', { clip: ['go', 'back'], repeat: true }, [0, 8, 16, 10]],
])('joined, %s', async (_, options, xs) => {
  expect((await positions({ join: true, ...options })).xs).toEqual(xs);
});

test('a joined file repeats if all its clips loop', async () => {
  const videos = await Promise.all(
    [
      ['sway', 'sway'],
      ['sway', 'hop'],
    ].map((clip) => positions({ join: true, clip })),
  );
  expect(videos.map(({ plays }) => plays)).toEqual([0, 1]);
});

test('a clip that ends where it began repeats without a hitch, and is otherwise whole', async () => {
  expect(await positions({ clip: 'hop', repeat: true })).toEqual({ xs: [0, 24], plays: 0 });
  expect(await positions({ clip: 'hop', loops: 2 })).toEqual({ xs: [0, 24, 0, 0, 24, 0], plays: 1 });
});

test('clips of different frame rates take the highest, and keep their speed', async () => {
  // Their own rates are 12 and 24.
  const [rig, clip, scale] = [made('skelform/easing.skf'), ['edges', 'curves'], 0.1];
  const { frames, delays } = await record(rig, 'apng', { clip, scale, join: true });
  const apart = await framesOf(rig, { clip, scale, fps: 24 });
  const wanted = [...apart.slice(-24), ...apart.slice(0, -24)];
  expect(frames.map((frame, index) => same(frame, wanted[index]))).toEqual(wanted.map(() => true));
  expect(new Set(delays)).toEqual(new Set([1000 / 24]));
});

test('each skin and scale gets a joined file', async () => {
  const [rig, out] = [made('dragonbones/skins'), folderWith()];
  const options = { clip: ['wave', 'slots'], fps: 2, scale: [0.2, 0.1] };
  ok(
    await video(rig, {
      ...options,
      skin: ['calm', 'night'],
      perSkin: true,
      join: true,
      format: 'apng',
      out,
      ffmpeg: bundledFfmpeg,
    }),
  );
  expect(listFiles(out)).toEqual(
    ['calm@0.1x', 'calm@0.2x', 'night@0.1x', 'night@0.2x'].map((end) => `skins-${end}.apng`),
  );
});

test('the flags give one file of all clips', async () => {
  const cwd = folderWith();
  const { code } = await rigbake(['video', input, '--join', '--repeat', '-o', 'all.apng', '--ffmpeg', bundledFfmpeg], {
    cwd,
  });
  const { frames, plays } = await readVideo(path.join(cwd, 'all.apng'));
  expect([code, frames.length, plays]).toEqual([0, 2 + 2 + 3 + 3 + 3, 0]);
});
