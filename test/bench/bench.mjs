// npm run bench -- [--samples folder] [--peers folder] [--before commit|folder] [--rounds n] [--only part,part]
// docs/performance.md describes the parts.
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { parseArgs } from 'node:util';
import { bakeFigures, writeFollowers } from './baked-ik.mjs';
import { timeFfmpegAlone } from './ffmpeg-alone.mjs';
import { writeLargeRig } from './large-rig.mjs';
import { alternate, fresh, node, pagesIn, rigbake, root } from './measure.mjs';
import { CONSTRAINED, CUT_OUT, MESH_DRAGON, MESHES, SHIZUKU, SKELLINGTON, SPINE } from './samples.mjs';

const fox = path.join(root, 'fixtures', 'demo', 'fox.skf');
const small = path.join(root, 'fixtures', 'made', 'skelform', 'bake-source.skf');
const text = { type: 'string' };
const { values } = parseArgs({ options: { samples: text, peers: text, before: text, rounds: text, only: text } });
const rounds = Number(values.rounds ?? 3);

const seconds = (run) => `${run.seconds.toFixed(2)} s`;
const memory = (run) => `${run.mebibytes.toFixed(0)} MiB`;
const ratio = (first, second) => (first / second).toFixed(2);
const geometricMean = (list) => (list.reduce((product, each) => product * each) ** (1 / list.length)).toFixed(2);
const sheet = (rig, ...flags) => rigbake('sheet', rig, '-o', fresh('ours'), ...flags);
const framesOf = (run) => Number(/(\d+) frames? of/.exec(run.output)[1]);

/** Each as its name, and the arguments that choose it. */
function rigsOf(...samples) {
  if (!values.samples) return [{ name: 'fox', args: [fox] }];
  return samples.map(({ file, flags }) => ({
    name: file.split('/')[1],
    args: [path.join(values.samples, file), ...flags],
  }));
}

/** The command of an earlier version: a built checkout's, or that of a commit, installed from git. */
function earlierCli(before) {
  if (fs.existsSync(before)) return path.join(before, 'dist', 'rigbake.cjs');
  const cwd = fresh('before');
  fs.writeFileSync(path.join(cwd, 'package.json'), '{}');
  const args = ['install', '--silent', '--allow-git=root', `git+${pathToFileURL(root)}#${before}`];
  execFileSync(process.execPath, [process.env.npm_execpath, ...args], { cwd });
  return path.join(cwd, 'node_modules', 'rigbake', 'dist', 'rigbake.cjs');
}

const before = values.before && earlierCli(values.before);
const peer = (script) => values.peers && values.samples && path.join(values.peers, script);

/** `rival` takes a rig's arguments and an output folder; without one, rigbake runs alone. */
async function compareSheets(rigs, flags, rival) {
  const speedups = [];
  for (const { name, args } of rigs) {
    const folders = {};
    const into = (side) => Object.assign(folders, { [side]: fresh(side) })[side];
    const contenders = [
      () => rigbake('sheet', ...args, ...flags, '-o', into('ours')),
      () => rival(args, into('rival')),
    ];
    const [ours, theirs] = await alternate(rounds, ...contenders.slice(0, rival ? 2 : 1));
    const pages = pagesIn(folders.ours);
    const phases = Object.entries(ours.phases).map(([phase, ms]) => `${phase} ${ms.toFixed(0)}`);
    console.log(
      `${name}: ${framesOf(ours)} frames, ${seconds(ours)}, ${memory(ours)}, ${(pages.bytes / 1e6).toFixed(1)} MB`,
    );
    console.log(`  ms: ${phases.join(', ')}`);
    if (!theirs) continue;
    const other = pagesIn(folders.rival);
    speedups.push(theirs.seconds / ours.seconds);
    const sizes = `${ratio(pages.bytes, other.bytes)} of its bytes, ${ratio(pages.area, other.area)} of its page area`;
    console.log(
      `  against ${seconds(theirs)}, ${memory(theirs)}: ${speedups.at(-1).toFixed(2)} times as fast, ${sizes}`,
    );
  }
  if (rival) console.log(`geometric mean: ${geometricMean(speedups)} times as fast`);
}

function againstPeer(samples, script) {
  const rival = peer(script) && (([rig, ...flags], out) => node(peer(script), rig, out, ...flags));
  return compareSheets(rigsOf(...samples), ['--max-size', '2048'], rival);
}

function copies(rig, count) {
  const folder = fresh('copies');
  for (let index = 0; index < count; index++) fs.copyFileSync(rig, path.join(folder, `rig${index}.skf`));
  return folder;
}

const PARTS = {
  cutouts: () => againstPeer(CUT_OUT, 'script-bake.mjs'),

  spine: () => againstPeer(SPINE, 'spine-bake.mjs'),

  meshes: () =>
    compareSheets(rigsOf(...MESHES), [], before && ((args, out) => node(before, 'sheet', ...args, '-o', out))),

  async scales() {
    const scales = ['1', '0.9', '0.7', '0.5', '0.3', '0.1'];
    for (const { name, args } of rigsOf(CUT_OUT[0], CUT_OUT[2], MESH_DRAGON)) {
      const contenders = scales.map((scale) => () => sheet(...args, '--scale', scale));
      if (before) contenders.push(() => node(before, 'sheet', ...args, '-o', fresh('rival')));
      // These differ by a few per cent, which is less than single runs do.
      const runs = await alternate(5 * rounds, ...contenders);
      const labels = [...scales, '1 before'];
      console.log(`${name}: ${runs.map((run, index) => `${seconds(run)} at ${labels[index]}`).join(', ')}`);
    }
  },

  async threads() {
    for (const { name, args } of [...rigsOf(SHIZUKU), { name: 'a folder of 50 rigs', args: [copies(fox, 50)] }]) {
      const [one, two] = await alternate(rounds, ...['1', '2'].map((jobs) => () => sheet(...args, '--jobs', jobs)));
      console.log(
        `${name}: ${seconds(one)} on one thread, ${seconds(two)} on two: ${ratio(one.seconds, two.seconds)} times as fast`,
      );
    }
  },

  async video() {
    const [{ name, args }] = rigsOf({ ...SKELLINGTON, flags: [] });
    const chosen = [...args, '--fit', '1080x1080'];
    const record = () => rigbake('video', ...chosen, '-o', fresh('ours'));
    const [ours, theirs] = await alternate(rounds, record, await timeFfmpegAlone(chosen, (await record()).output));
    console.log(
      `MP4 of ${name}: ${seconds(ours)}, ffmpeg alone ${seconds(theirs)}: ${ratio(ours.seconds, theirs.seconds)} of its time`,
    );
  },

  async length() {
    const [{ args }] = rigsOf({ ...SKELLINGTON, flags: [] });
    for (const format of ['mp4', 'gif']) {
      const flags = ['--scale', '0.2', '--background', 'white', '--format', format];
      const record = (loops) => () => rigbake('video', ...args, ...flags, '--loops', loops, '-o', fresh('ours'));
      const [short, long] = await alternate(1, record('4'), record('40'));
      console.log(
        `${format}, ten times as long: ${memory(short)} and ${memory(long)}: ${ratio(long.mebibytes, short.mebibytes)} of the memory`,
      );
    }
    const [rig] = rigsOf(CUT_OUT[2]);
    const [few, many] = await alternate(1, ...['24', '240'].map((fps) => () => sheet(...rig.args, '--fps', fps)));
    console.log(
      `a sheet of ${framesOf(few)} and of ${framesOf(many)} frames: ${ratio(many.seconds, few.seconds)} times the time, ${memory(few)} and ${memory(many)}`,
    );
  },

  async start() {
    const folder = copies(small, 200);
    const config = path.join(fresh('project'), 'rigbake.config.json');
    fs.writeFileSync(config, JSON.stringify({ jobs: [{ command: 'sheet', inputs: [folder], out: 'baked' }] }));
    await rigbake('build', config);
    const [bare, tiny, idle] = await alternate(
      3 * rounds,
      () => node('-e', '0'),
      () => sheet(small),
      () => rigbake('build', config),
    );
    console.log(`a small rig: ${seconds(tiny)}, ${(tiny.seconds - bare.seconds).toFixed(2)} s more than node -e 0`);
    console.log(`a build of 200 rigs with nothing to do: ${seconds(idle)}`);
  },

  async ik() {
    for (const { name, args } of rigsOf(...CONSTRAINED)) {
      console.log([name, ...args.slice(1)].join(' '));
      for (const flags of [[], ['--prune', '--binary']])
        console.log(
          `  ${flags.join(' ') || 'default'}: ${await bakeFigures([...args, ...flags], peer('rig-cost.mjs'))}`,
        );
    }
    const bakes = [100, 1000].map((count) => writeFollowers(fresh(`followers${count}`), count));
    const [base, tenfold] = await alternate(
      rounds,
      ...bakes.map((rig) => () => rigbake('bake-ik', rig, '-o', fresh('ours'))),
    );
    console.log(`ten times the constrained bones: ${ratio(tenfold.seconds, base.seconds)} times the time`);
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
