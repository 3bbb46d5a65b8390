import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { cli, startRigbake } from '../support/cli.js';
import { folderWith, fox } from '../support/files.js';

test.each([[['pose', fox, '--clip', 'walk']], [['inspect', fox, '--json']], [['sheet', '--help']]])(
  '%j fails if stdout cannot take its results',
  (args) => {
    const readOnly = fs.openSync(path.join(folderWith({ results: '' }), 'results'), 'r');
    const { status, stderr } = spawnSync(process.execPath, [cli, ...args], { stdio: ['ignore', readOnly, 'pipe'] });
    fs.closeSync(readOnly);
    expect([status, String(stderr)]).toEqual([1, expect.stringMatching(/^error: .*stdout.*\n$/)]);
  },
);

test('a reader that closes the pipe early is no failure', async () => {
  const { child, done } = startRigbake(['pose', fox, '--clip', 'walk']);
  child.stdout.destroy();
  expect(await done).toMatchObject({ code: 0, stderr: '' });
});
