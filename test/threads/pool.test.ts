import { Worker } from 'node:worker_threads';
import { expect, test } from 'vitest';
import { bakeTasks } from '../../src/batch/bake-tasks.js';
import { tasksOf } from '../../src/batch/jobs.js';
import { resolveSettings } from '../../src/options/settings.js';
import { cpuQuota } from '../../src/threads/cores.js';
import { ThreadPool } from '../../src/threads/pool.js';
import { startWorker } from '../../src/threads/start.js';
import { threadsNeeded } from '../../src/threads/thread-count.js';
import { folderWith, fox, listFiles, made } from '../support/files.js';

test('a dead worker fails its rig, and the next gets a new one', async () => {
  const out = folderWith();
  const doomed = [
    new Worker("require('worker_threads').parentPort.once('message', () => process.exit(7))", { eval: true }),
  ];
  const pool = new ThreadPool(1, () => doomed.pop() ?? startWorker());
  const { tasks } = await tasksOf({
    command: 'sheet',
    inputs: [fox, made('skelform/mesh.skf')],
    settings: resolveSettings('sheet', { out, scale: [0.2] }),
  });
  const results = await bakeTasks(tasks, pool, {});
  await pool.close();
  expect(results.map(({ error }) => error)).toEqual([
    expect.stringMatching(/fox.skf: a worker thread died/),
    undefined,
  ]);
  expect(listFiles(out)).toEqual(['mesh-0.json', 'mesh-0.png']);
});

test.each([
  [{ 'cpu.max': '150000 100000\n' }, 2],
  [{ 'cpu.max': 'max 100000\n' }, Infinity],
  [{ 'cpu/cpu.cfs_quota_us': '50000', 'cpu/cpu.cfs_period_us': '100000' }, 1],
  [{ 'cpu/cpu.cfs_quota_us': '-1', 'cpu/cpu.cfs_period_us': '100000' }, Infinity],
])('the control group %j allows %d threads', (files, threads) => {
  expect(cpuQuota(folderWith(files))).toBe(threads);
});

test.each([
  ['nothing to draw', { inputBytes: 0, busyMs: 0, calls: 0 }, 0],
  ['a small file', { inputBytes: 5000, busyMs: 20, calls: 9 }, 1],
  ['a large file, before its first call', { inputBytes: 1e6, busyMs: 0, calls: 0 }, 4],
  ['a small file that proves slow', { inputBytes: 5000, busyMs: 500, calls: 9 }, 9],
  ['calls behind a slow one', { inputBytes: 5000, busyMs: 0, waitedMs: 900, calls: 6 }, 6],
  ['more calls than cores', { inputBytes: 1e6, busyMs: 0, calls: 99 }, 16],
])('of 16 threads, a run with %s starts as many as can help', (_, workload, threads) => {
  expect(threadsNeeded({ waitedMs: 0, ...workload }, 16)).toBe(threads);
});
