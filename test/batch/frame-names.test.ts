import { expect, test } from 'vitest';
import { sheet } from '../../src/index.js';
import { project, sheetJob, skeleton } from '../support/project.js';

const NAMESAKE = { 'art/sub/a_ske.json': skeleton(0, 5, 6) };
const WARNING = [expect.stringMatching(/a_ske\.json: its frames have the same names.*"a\/go\/0000".*--frame-name/)];

test.each([
  [{ preset: 'pixi' }, WARNING],
  [{ preset: 'pixi', frameName: '{folder}/{rig}/{clip}/{frame}' }, []],
  [{ preset: 'pixi', name: '{folder}-{rig}' }, []],
  [{ preset: 'phaser' }, []],
])('two rigs of one name, with %j, give the warnings %j', async (options, warnings) => {
  const { at } = project(NAMESAKE);
  expect(await sheet(at('art'), { out: at('baked'), jobs: 1, ...options })).toMatchObject({ warnings, errors: [] });
});

test('a build warns of them when they are up to date too, but not of one rig in two jobs', async () => {
  const { run, remove } = project(NAMESAKE, [sheetJob, { ...sheetJob, out: 'large', scale: 2 }]);
  expect((await run()).warnings).toEqual(WARNING);
  expect(await run()).toMatchObject({ written: [], warnings: WARNING });
  remove('art/sub/a_ske.json');
  expect((await run()).warnings).toEqual([]);
});
