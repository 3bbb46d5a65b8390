import path from 'node:path';
import { expect, test } from 'vitest';
import { sheet, video } from '../../src/index.js';
import { rigbake } from '../support/cli.js';
import { bundledFfmpeg, decodeVideo, fakeFfmpeg, record } from '../support/ffmpeg.js';
import { digest, folderWith, fox, listFiles, readJson } from '../support/files.js';
import { pixelAt, png, same } from '../support/pictures.js';
import { dragon, framesOf, ok, slide } from '../support/rigs.js';

test('a video has as many frames as the sheet, and the same bytes on any number of threads', async () => {
  const [sheets, one, three] = [folderWith(), folderWith(), folderWith()];
  const options = { clip: 'walk', scale: 0.3 };
  ok(await sheet(fox, { ...options, out: sheets }));
  for (const [out, jobs] of [
    [one, 1],
    [three, 3],
  ])
    ok(await video(fox, { ...options, out, jobs, ffmpeg: bundledFfmpeg }));
  const { animations, meta } = readJson(sheets, 'fox-0.json');
  const [width, height] = Object.values(meta.rigbake.cell).map((length) => length + (length % 2));
  expect(decodeVideo(bundledFfmpeg, path.join(one, 'fox-walk.mp4'), { width, height })).toHaveLength(
    animations.walk.length,
  );
  expect(digest(three)).toEqual(digest(one));
});

test('an MP4 keeps its colours, over white, with nothing but the bundled ffmpeg and odd names', async () => {
  const cwd = folderWith(
    dragon({ animation: [slide('-i %d', [0, 32, 0])] }, { 'tile.png': await png(32, 32, () => [40, 200, 60, 255]) }),
  );
  expect(
    await rigbake(['video', '.', '--out=-my videos', '--loops', '3'], { cwd, env: { PATH: '', FFMPEG_PATH: '' } }),
  ).toMatchObject({ code: 0 });
  const frames = decodeVideo(bundledFfmpeg, path.join(cwd, '-my videos', 'rig--i %d.mp4'), { width: 64, height: 32 });
  expect(frames).toHaveLength(6);
  expect([...pixelAt(frames[0], 8, 16), ...pixelAt(frames[0], 56, 16)]).toEqual(
    [40, 200, 60, 255, 255, 255, 255, 255].map((level) => expect.closeTo(level, -0.8)),
  );
});

test('says how to install ffmpeg, before anything is drawn', async () => {
  const cwd = folderWith();
  const { code, stderr } = await rigbake(['video', fox, '-o', 'out'], {
    cwd,
    env: { FFMPEG_PATH: path.join(cwd, 'none') },
  });
  expect([code, stderr, listFiles(cwd)]).toEqual([1, expect.stringContaining('apt install ffmpeg'), []]);
});

test('several clips do not go into one file', async () => {
  await expect(video(fox, { out: path.join(folderWith(), 'a.mp4'), ffmpeg: bundledFfmpeg })).rejects.toThrow(
    /--join.*"idle", "walk", "jump"/,
  );
});

test.skipIf(process.platform === 'win32').each([
  ['fails', 'console.error("Out of cheese"); process.exit(3)', /code 3: Out of cheese/],
  ['is killed', 'process.kill(process.pid, "SIGKILL")', /SIGKILL/],
  ['stops reading', 'process.exit(0)', /before it had read all frames/],
])('when ffmpeg %s, its reason is shown and the earlier video stays', async (_, ending, reason) => {
  const ffmpeg = fakeFfmpeg(`
    if (process.argv.includes('-encoders')) console.log(' V..... libx264 ');
    else process.stdin.once('data', () => { require('fs').writeFileSync(process.argv.at(-1), 'half'); ${ending} });`);
  const out = folderWith({ 'fox-walk.mp4': 'earlier' });
  const before = digest(out);
  expect((await video(fox, { out, ffmpeg, clip: 'walk' })).errors).toEqual([expect.stringMatching(reason)]);
  expect(digest(out)).toEqual(before);
});

test.skipIf(process.platform === 'win32')('an ffmpeg that fails as it finishes one file fails them all', async () => {
  const ffmpeg = fakeFfmpeg(`
    if (process.argv.includes('-encoders')) console.log(' V..... libx264 ');
    else process.stdin.resume().on('end', () => {
      require('fs').writeFileSync(process.argv.at(-1), 'video');
      if (!require('fs').existsSync(__filename + '.failed')) {
        require('fs').writeFileSync(__filename + '.failed', '');
        process.exit(3);
      }
    });`);
  const out = folderWith();
  const { errors } = await video(fox, { out, ffmpeg, scale: 0.1, fps: 4, jobs: 2 });
  expect([errors, listFiles(out)]).toEqual([[expect.stringContaining('code 3')], []]);
});

test('frames that come again are each in their place', async () => {
  const input = folderWith(dragon({ animation: [slide('go', [0, 8, 0, 16, 16, 24, 32, 8, 40, 48, 56, 0])] }));
  const cycle = await framesOf(input, {});
  for (const loops of [1, 3]) {
    const { frames } = await record(input, 'apng', { loops, jobs: 2 });
    expect(frames.map((frame, index) => same(frame, cycle[index % 11]))).toEqual(new Array(11 * loops).fill(true));
  }
});

test.skipIf(process.platform === 'win32')(
  'an ffmpeg that cannot be started again is an error, not a crash',
  async () => {
    const ffmpeg = fakeFfmpeg(`console.log(' V..... libx264 '); require('fs').rmSync(__filename);`);
    const cwd = folderWith();
    const { code, stderr } = await rigbake(['video', fox, '-o', 'out', '--scale', '0.1', '--ffmpeg', ffmpeg], { cwd });
    expect([code, stderr, listFiles(cwd)]).toEqual([1, expect.stringMatching(/ffmpeg could not start \(ENOENT\)/), []]);
  },
);
