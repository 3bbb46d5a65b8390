// Times whole processes.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));
export const cli = path.join(root, 'dist', 'rigbake.cjs');
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), 'rigbake-bench-'));
process.on('exit', () => fs.rmSync(scratch, { recursive: true, force: true }));

/** The peak memory of a process's children at this moment, where Linux's /proc shows it. */
function childrenPeak(pid) {
  try {
    const children = fs.readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8').split(' ').filter(Boolean);
    const peakOf = (child) =>
      1024 * Number(/VmHWM:\s+(\d+)/.exec(fs.readFileSync(`/proc/${child}/status`, 'utf8'))?.[1] ?? 0);
    return children.reduce((sum, child) => sum + peakOf(child), 0);
  } catch {
    return 0;
  }
}

export function time(command, args) {
  const report = path.join(scratch, 'report.json');
  fs.rmSync(report, { force: true });
  const listener = command === process.execPath ? ['-r', path.join(root, 'test', 'bench', 'listen.cjs')] : [];
  const start = performance.now();
  const child = spawn(command, [...listener, ...args], { env: { ...process.env, BENCH_REPORT: report } });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => {
      output += text;
    });
  let others = 0;
  const poll = setInterval(() => {
    others = Math.max(others, childrenPeak(child.pid));
  }, 50);
  return new Promise((resolve, reject) => {
    child.on('close', (code) => {
      const seconds = (performance.now() - start) / 1000;
      clearInterval(poll);
      if (code !== 0) return reject(new Error(`${args.join(' ')} failed:\n${output}`));
      const { phases = {}, peakBytes = 0 } = fs.existsSync(report) ? JSON.parse(fs.readFileSync(report, 'utf8')) : {};
      resolve({ seconds, phases, mebibytes: (peakBytes + others) / 2 ** 20, output });
    });
  });
}

export const node = (...args) => time(process.execPath, args);
export const rigbake = (...args) => node(cli, ...args);

/** An empty folder. */
export function fresh(name) {
  const folder = path.join(scratch, name);
  fs.rmSync(folder, { recursive: true, force: true });
  fs.mkdirSync(folder);
  return folder;
}

/** Runs the contenders in turn, so that drift hits all alike, and gives each one's median run. */
export async function alternate(rounds, ...contenders) {
  const runs = contenders.map(() => []);
  for (let round = 0; round < rounds; round++)
    for (const [index, run] of contenders.entries()) runs[index].push(await run());
  return runs.map((list) => list.sort((first, second) => first.seconds - second.seconds)[list.length >> 1]);
}

/** The bytes and the area of a folder's PNG files. */
export function pagesIn(folder) {
  const pages = fs
    .readdirSync(folder)
    .filter((name) => name.endsWith('.png'))
    .map((name) => fs.readFileSync(path.join(folder, name)));
  return {
    bytes: pages.reduce((sum, page) => sum + page.length, 0),
    area: pages.reduce((sum, page) => sum + page.readUInt32BE(16) * page.readUInt32BE(20), 0),
  };
}
