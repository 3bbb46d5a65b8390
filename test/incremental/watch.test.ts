import fs from 'node:fs';
import { expect, onTestFinished, test, vi } from 'vitest';
import { watch } from '../../src/incremental/watch.js';
import { startRigbake } from '../support/cli.js';
import { readJson } from '../support/files.js';
import { A, CONFIG, otherTile, project, sheetJob, skeleton } from '../support/project.js';
import { tile } from '../support/rigs.js';

const until = (check) => vi.waitFor(check, { timeout: 60_000 });

/** `after` makes a change, and resolves once the latest report has what is expected. */
function watching({ at }) {
  const stop = new AbortController();
  const reports = [];
  const done = watch({ config: at(CONFIG), jobs: 1, signal: stop.signal, onBuild: (report) => reports.push(report) });
  onTestFinished(() => {
    stop.abort();
    return done;
  });
  const after = async (change, expected) => {
    const seen = reports.length;
    await change();
    await until(() => expect(reports.slice(seen).at(-1)).toMatchObject(expected));
  };
  return { reports, after };
}

const start = () => undefined;
const failing = (text) => ({ errors: [expect.stringContaining(text)] });
const writing = (file) => ({ errors: [], written: expect.arrayContaining([file]) });

test('--watch rebuilds on save, survives a half-saved file, and counts each build apart', async () => {
  const { folder, at, write } = project();
  const { child, done, result } = startRigbake(['build', '--watch'], { cwd: folder });
  onTestFinished(() => child.kill() && done);
  await until(() => expect(result.stderr).toContain('watching'));
  write({ 'art/a_ske.json': skeleton(0, 50, 0).subarray(0, 70) });
  await until(() => expect(result.stderr).toContain('not valid JSON'));
  write({ 'art/a_ske.json': skeleton(0, 50, 0) });
  await until(() => expect(result.stdout).toMatch(/\n1 up to date, 1 failed\n.*\n1 baked, 1 up to date\n$/s));
  expect(readJson(at(A[0])).meta.rigbake.cell.width).toBe(58);
});

test('it survives a config and a preset that are broken, removed or replaced', async () => {
  const watched = project({ 'preset.json': '{"scale":' }, [{ ...sheetJob, preset: './preset.json' }]);
  const { at, write, remove, configure } = watched;
  const { after } = watching(watched);
  await after(start, failing('preset.json'));
  await after(() => write({ 'preset.json': { extends: './base/base.json' } }), failing('base.json'));
  await after(() => write({ 'base/base.json': { scale: 2 } }), writing(at(A[0])));
  await after(() => remove(CONFIG), failing('no such config'));
  await after(() => configure({ ...sheetJob, out: 'second' }), writing(at('second/a-0.png')));
});

test.each(['art', 'art/**/*.json'])('it survives the removal and the replacement of the input %s', async (inputs) => {
  const watched = project({}, [{ ...sheetJob, inputs }]);
  const { at, write, remove } = watched;
  const { after } = watching(watched);
  await after(start, writing(at(A[0])));
  await after(() => remove('art'), { ...failing('art'), removed: [] });
  write({ 'export/a_ske.json': skeleton(0, 9, 2), 'export/tile.png': tile });
  await after(() => fs.renameSync(at('export'), at('art')), writing(at(A[0])));
  await after(() => write({ 'art/tile.png': otherTile }), writing(at(A[0])));
  await after(() => write({ 'art/new/c.json': skeleton(0) }), failing('c.json'));
  await after(() => write({ 'art/new/tile.png': tile }), writing(at('baked/new/c-0.png')));
});

test('a file that no rig uses repeats neither a bake nor a failure', async () => {
  const watched = project({ 'art/broken_ske.json': '{', 'art/bare/c.json': skeleton(0) });
  const { after, reports } = watching(watched);
  await after(start, { errors: [expect.anything(), expect.anything()] });
  for (const line of [1, 2, 3]) {
    watched.write({ 'art/build.log': `line ${line}`, 'art/bare/report.json': { line } });
    await new Promise((resolve) => setTimeout(resolve, 500));
  }
  await after(() => watched.write({ 'art/tile.png': otherTile }), { written: A.map(watched.at) });
  expect(reports).toHaveLength(2);
});
