import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { start } from '../support/cli.js';
import { folderWith, fox, listFiles, put, root } from '../support/files.js';

async function run(cwd, command, ...args) {
  const { code, stdout, stderr } = await start(command, args, { cwd }).done;
  expect(code, stderr + stdout).toBe(0);
  return stdout;
}

/** `npm run test:install` says where npm's own script is, which needs no shell on any system. */
const npm = (cwd, ...args) => run(cwd, process.execPath, process.env.npm_execpath, ...args);

async function tarball() {
  const folder = folderWith();
  await npm(root, 'pack', '--pack-destination', folder);
  return path.join(folder, fs.readdirSync(folder)[0]);
}

test.each([
  ['npm pack', tarball],
  ['a git URL', async () => `git+${pathToFileURL(root)}`],
])('installed from %s, it bakes a sheet and a video', { timeout: 900_000 }, async (_, sourceOf) => {
  const cwd = folderWith({
    'package.json': { name: 'game', private: true, type: 'module' },
    'fox.skf': fs.readFileSync(fox),
  });
  await npm(cwd, 'install', '--no-audit', '--no-fund', await sourceOf());
  await npm(
    cwd,
    'exec',
    '--no',
    '--',
    'rigbake',
    'sheet',
    'fox.skf',
    '-o',
    'out',
    '--preset',
    'low-end',
    '--scale',
    '0.2',
  );
  put(cwd, {
    'use.ts':
      "import { type Report, video } from 'rigbake';\nimport plugin from 'rigbake/vite';\nexport const made: [Promise<Report>, string] = [video('a', { out: 'b' }), plugin().name];",
    'use.js':
      "import { video } from 'rigbake';\nimport 'rigbake/vite';\nprocess.env.PATH = '';\nconsole.log((await video('fox.skf', { out: 'out', clip: 'walk', scale: 0.3 })).errors);",
  });
  expect(await run(cwd, process.execPath, 'use.js')).toBe('[]\n');
  expect(listFiles(path.join(cwd, 'out'))).toEqual(['fox-0.json', 'fox-0.png', 'fox-walk.mp4']);
  const types = ['--typeRoots', path.join(root, 'node_modules', '@types'), '--types', 'node'];
  await run(
    cwd,
    process.execPath,
    path.join(root, 'node_modules', 'typescript', 'bin', 'tsc'),
    '--noEmit',
    '--strict',
    '--module',
    'nodenext',
    ...types,
    'use.ts',
  );
});
