// No flag gives a task several rigs yet, so these tests join the tasks of a job by hand.
import { afterAll, expect, test } from 'vitest';
import { bakeTasks } from '../../src/batch/bake-tasks.js';
import { tasksOf } from '../../src/batch/jobs.js';
import { sheet } from '../../src/index.js';
import { resolveSettings } from '../../src/options/settings.js';
import { ThreadPool } from '../../src/threads/pool.js';
import { digest, readJson } from '../support/files.js';
import { same } from '../support/pictures.js';
import { otherTile, projectWith, skeleton } from '../support/project.js';
import { ok, readSheet, tile } from '../support/rigs.js';

const pool = new ThreadPool(1);
afterAll(() => pool.close());

/** Two rigs that differ only in the colours of their images. */
const recoloured = () =>
  projectWith({
    'art/blue/blue.json': skeleton(0, 1, 2),
    'art/blue/tile.png': tile,
    'art/red/red.json': skeleton(0, 1, 2),
    'art/red/tile.png': otherTile,
  });

/** `scales` has one for each rig. */
async function bakeCombined({ at }, scales) {
  const settings = { ...resolveSettings('sheet', {}), out: at('all') };
  const { tasks } = await tasksOf({ command: 'sheet', inputs: [at('art')], settings });
  const rigs = tasks.map(({ rigs: [{ input }] }, index) => ({
    input,
    settings: { ...settings, scale: [scales[index]] },
  }));
  return bakeTasks([{ ...tasks[0], rigs, folder: at('all'), combinedName: 'game' }], pool, {});
}

test.each([[[1, 1]], [[1, 3]]])(
  'rigs on one page, at scales %s, have the frames and cells that they have alone',
  async (scales) => {
    const project = recoloured();
    const { at, list } = project;
    expect((await bakeCombined(project, scales)).map(({ status }) => status)).toEqual(['written', 'written']);
    expect(list('all')).toEqual(['game-0.json', 'game-0.png']);
    const together = await readSheet(at('all'), 'game');
    for (const [index, name] of ['blue', 'red'].entries()) {
      ok(await sheet(at(`art/${name}`), { out: at('alone'), scale: scales[index], jobs: 1 }));
      const { go } = await readSheet(at('alone'), name);
      expect(together[`${name}/go`].map((frame, at) => same(frame, go[at]))).toEqual([true, true]);
      expect(readJson(at('all/game-0.json')).meta.rigbake.rigs[name]).toEqual({
        ...readJson(at(`alone/${name}-0.json`)).meta.rigbake,
        pages: ['game-0.png'],
      });
    }
  },
);

test('a task keeps its earlier output if one of its rigs fails', async () => {
  const project = recoloured();
  await bakeCombined(project, [1, 1]);
  const before = digest(project.at('all'));
  project.write({ 'art/red/tile.png': 'no image' });
  const results = await bakeCombined(project, [2, 2]);
  expect(results.map(({ error }) => error)).toEqual([0, 1].map(() => expect.stringContaining('red')));
  expect(digest(project.at('all'))).toEqual(before);
});
