// npm run bench -- [rig...] [--peer script.mjs] [--mesh rig]... [--video rig] [--rounds n] [--only part,part]
// docs/performance.md describes the parts.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { parseArgs } from 'node:util';
import { VIDEO_FORMATS } from '../../dist/src/video/formats.js';
import { locateFfmpeg } from '../../dist/src/video/locate.js';
import { writeLargeRig } from './large-rig.mjs';
import { alternate, fresh, node, pagesIn, rigbake, root, time } from './measure.mjs';

const fox = path.join(root, 'fixtures', 'demo', 'fox.skf');
const small = path.join(root, 'fixtures', 'made', 'skelform', 'bake-source.skf');
const text = { type: 'string' };
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { peer: text, mesh: { ...text, multiple: true }, video: text, rounds: text, only: text },
});
const rigs = positionals.length > 0 ? positionals : [fox];
const rounds = Number(values.rounds ?? 3);

const seconds = (run) => `${run.seconds.toFixed(2)} s`;
const memory = (run) => `${run.mebibytes.toFixed(0)} MiB`;
const ratio = (first, second) => (first / second).toFixed(2);
const sheet = (rig, ...flags) => rigbake('sheet', rig, '-o', fresh('ours'), ...flags);
const framesOf = (run) => /(\d+) frames? of (\d+)x(\d+)/.exec(run.output).slice(1).map(Number);
const firstClip = async (rig) =>
  JSON.parse((await rigbake('inspect', rig, '--json')).output).rigs[0].armatures[0].clips[0].name;

function copies(rig, count) {
  const folder = fresh('copies');
  for (let index = 0; index < count; index++) fs.copyFileSync(rig, path.join(folder, `rig${index}.skf`));
  return folder;
}

const PARTS = {
  async sheets() {
    const speedups = [];
    for (const rig of rigs) {
      const folders = {};
      const into = (name) => Object.assign(folders, { [name]: fresh(name) })[name];
      const contenders = [
        () => rigbake('sheet', rig, '-o', into('ours'), '--max-size', '2048'),
        () => node(values.peer, rig, into('peer')),
      ];
      const [ours, peer] = await alternate(rounds, ...contenders.slice(0, values.peer ? 2 : 1));
      const pages = pagesIn(folders.ours);
      console.log(
        `${path.basename(rig)}: ${framesOf(ours)[0]} frames, ${seconds(ours)}, ${memory(ours)}, ${(pages.bytes / 1e6).toFixed(1)} MB`,
      );
      console.log(
        `  ms: ${Object.entries(ours.phases)
          .map(([phase, ms]) => `${phase} ${ms.toFixed(0)}`)
          .join(', ')}`,
      );
      if (!peer) continue;
      const theirs = pagesIn(folders.peer);
      speedups.push(peer.seconds / ours.seconds);
      const sizes = `${ratio(pages.bytes, theirs.bytes)} of its bytes, ${ratio(pages.area, theirs.area)} of its page area`;
      console.log(
        `  peer ${seconds(peer)}, ${memory(peer)}: ${ratio(peer.seconds, ours.seconds)} times as fast, ${sizes}`,
      );
    }
    if (values.peer)
      console.log(
        `geometric mean: ${(speedups.reduce((product, each) => product * each) ** (1 / speedups.length)).toFixed(2)} times as fast`,
      );
  },

  async threads() {
    for (const [label, input] of [
      [path.basename(rigs.at(-1)), rigs.at(-1)],
      ['a folder of 50 rigs', copies(fox, 50)],
    ]) {
      const [one, two] = await alternate(rounds, ...['1', '2'].map((jobs) => () => sheet(input, '--jobs', jobs)));
      console.log(
        `${label}: ${seconds(one)} on one thread, ${seconds(two)} on two: ${ratio(one.seconds, two.seconds)} times as fast`,
      );
    }
  },

  async video() {
    const rig = values.video ?? fox;
    const { path: ffmpeg } = await locateFfmpeg(undefined, process.env);
    const record = (...flags) => rigbake('video', rig, '-o', fresh('ours'), '--fit', '1080x1080', ...flags);
    const clips = [...(await record()).output.matchAll(/\S.*-(.*)\.mp4: \d+ frames? of (\d+x\d+) at ([\d.]+) fps/g)];
    const frames = fresh('raw');
    await rigbake('frames', rig, '-o', frames, '--fit', '1080x1080', '--background', 'white');
    const inputs = [];
    for (const [line, , size, fps] of clips) {
      // The same frames as PNGs, padded to the video's even size and then made raw.
      const stem = line.slice(0, line.indexOf('.mp4'));
      const raw = path.join(frames, `${inputs.length}.raw`);
      const pad = `pad=${size.replace('x', ':')}:0:0:white`;
      execFileSync(ffmpeg, [
        '-v',
        'error',
        '-i',
        path.join(frames, `${stem}-%04d.png`),
        '-vf',
        pad,
        '-f',
        'rawvideo',
        '-pix_fmt',
        'rgba',
        raw,
      ]);
      inputs.push(['-f', 'rawvideo', '-pix_fmt', 'rgba', '-s', size, '-framerate', fps, '-i', raw]);
    }
    const alone = async () => {
      let total = 0;
      for (const input of inputs)
        total += (
          await time(ffmpeg, [
            ...input,
            '-c:v',
            'libx264',
            ...VIDEO_FORMATS.mp4.output({}),
            path.join(fresh('peer'), 'out'),
          ])
        ).seconds;
      return { seconds: total };
    };
    const [ours, theirs] = await alternate(rounds, record, alone);
    console.log(
      `MP4 of ${path.basename(rig)}: ${seconds(ours)}, ffmpeg alone ${seconds(theirs)}: ${ratio(ours.seconds, theirs.seconds)} of its time`,
    );
  },

  async length() {
    const rig = values.video ?? fox;
    const clip = await firstClip(rig);
    for (const format of ['mp4', 'gif']) {
      const record = (loops) => () =>
        rigbake(
          'video',
          rig,
          '-o',
          fresh('ours'),
          '--clip',
          clip,
          '--fit',
          '512x512',
          '--background',
          'white',
          '--format',
          format,
          '--loops',
          loops,
        );
      const [short, long] = await alternate(1, record('2'), record('20'));
      console.log(
        `${format}, ten times as long: ${memory(short)} and ${memory(long)}: ${ratio(long.mebibytes, short.mebibytes)} of the memory`,
      );
    }
    const [few, many] = await alternate(
      1,
      () => sheet(rigs.at(-1), '--fps', '24'),
      () => sheet(rigs.at(-1), '--fps', '240'),
    );
    console.log(
      `a sheet of ${framesOf(few)[0]} and of ${framesOf(many)[0]} frames: ${ratio(many.seconds, few.seconds)} times the time, ${memory(few)} and ${memory(many)}`,
    );
  },

  async start() {
    const folder = copies(small, 200);
    const config = path.join(fresh('project'), 'rigbake.config.json');
    fs.writeFileSync(config, JSON.stringify({ jobs: [{ command: 'sheet', inputs: [folder], out: 'baked' }] }));
    await rigbake('build', config);
    const [bare, tiny, version, idle] = await alternate(
      3 * rounds,
      () => node('-e', '0'),
      () => sheet(small),
      () => rigbake('--version'),
      () => rigbake('build', config),
    );
    console.log(`a small rig: ${seconds(tiny)}, ${(tiny.seconds - bare.seconds).toFixed(2)} s more than node -e 0`);
    console.log(
      `a build of 200 rigs with nothing to do: ${seconds(idle)}; twice --version plus 0.3 s is ${(2 * version.seconds + 0.3).toFixed(2)} s`,
    );
  },

  async meshes() {
    for (const rig of values.mesh ?? [fox]) {
      const [run] = await alternate(1, () => sheet(rig));
      const [frames, width, height] = framesOf(run);
      console.log(
        `${path.basename(rig)}: ${(frames / run.seconds).toFixed(0)} frames and ${((frames * width * height) / 1e6 / run.seconds).toFixed(0)} megapixels a second, ${memory(run)}`,
      );
    }
  },

  async growth() {
    const [base, tenfold] = await alternate(
      1,
      ...[1, 10].map((factor) => () => sheet(writeLargeRig(fresh('large'), factor))),
    );
    console.log(
      `ten times the bones, keys and vertices: ${ratio(tenfold.seconds, base.seconds)} times the time, ${ratio(tenfold.mebibytes, base.mebibytes)} times the memory`,
    );
  },
};

console.log(
  `${os.cpus()[0].model}, ${os.availableParallelism()} cores, Node ${process.versions.node}; medians of ${rounds}`,
);
for (const part of values.only?.split(',') ?? Object.keys(PARTS)) {
  console.log(`\n# ${part}`);
  await PARTS[part]();
}
