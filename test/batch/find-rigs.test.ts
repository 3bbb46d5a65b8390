import path from 'node:path';
import { expect, test } from 'vitest';
import { findRigs } from '../../src/batch/find-rigs.js';
import { sheet } from '../../src/index.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { LFS_POINTER, project } from '../support/project.js';

const namesIn = async (...inputs) =>
  (await findRigs(inputs, DEFAULT_LIMITS)).rigs.map(({ file }) => path.basename(file));

test('a rig that two inputs reach, one through a link, counts once', async () => {
  const { at, link } = project();
  link('alias', 'art');
  expect(await namesIn(at('art'), at('alias'))).toEqual(['a_ske.json', 'b_ske.json']);
});

test('a Git LFS pointer that could be a rig gets a warning, and JSON with comments none', async () => {
  const { at } = project({ 'art/c.json': LFS_POINTER, 'art/tsconfig.json': '{ // strict\n}' });
  expect(await sheet(at('art'), { out: at('baked'), jobs: 1 })).toMatchObject({
    errors: [],
    warnings: [expect.stringMatching(/c\.json: it is passed over.*LFS/)],
  });
});
