import path from 'node:path';
import { expect, test } from 'vitest';
import { findRigs } from '../../src/batch/find-rigs.js';
import { bakeIk, sheet } from '../../src/index.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { LFS_POINTER, project, skeleton } from '../support/project.js';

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

test('a search passes over the rigs that a record lists, unless the input is their folder', async () => {
  const { at, folder, write } = project();
  await bakeIk(at('art/a_ske.json'), { out: at('plain/copy.json') });
  expect(await namesIn(folder)).toEqual(['a_ske.json', 'b_ske.json']);
  expect(await namesIn(at('**/*.json'))).toEqual(['a_ske.json', 'b_ske.json']);
  expect(await namesIn(at('plain'))).toEqual(['copy.json']);
  write({ 'plain/copy.json': skeleton(0, 5) });
  const { passedOver } = await findRigs([folder], DEFAULT_LIMITS);
  expect(passedOver.map(({ message }) => message)).toEqual([expect.stringMatching(/copy\.json.*edited/)]);
});
