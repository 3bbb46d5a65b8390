import { expect, test } from 'vitest';
import { rigbake } from '../support/cli.js';
import { project, skeleton } from '../support/project.js';

test('a clean run on 16 threads prints nothing to stderr', async () => {
  const rigs = Array.from({ length: 18 }, (_, index) => [`art/r${index}.json`, skeleton(0, 1)]);
  const { folder, list } = project(Object.fromEntries(rigs));
  const { code, stderr } = await rigbake(['build', '--jobs', '16', '--quiet'], { cwd: folder });
  expect([code, stderr, list('baked').length]).toEqual([0, '', 40]);
});
