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

// The current npm needs a newer Node than the oldest that rigbake runs on.
const node24 = process.env.NODE_24 ?? process.execPath;
const version = await run(root, node24, '--version');
if (Number.parseInt(version.slice(1), 10) < 24) throw new Error('Set NODE_24 to the path of Node 24.15 or later.');

const packed = folderWith();
await npm(root, 'pack', '--pack-destination', packed);
const tarball = path.join(packed, fs.readdirSync(packed)[0]);

const tools = path.join(folderWith({ 'package.json': {} }), 'node_modules');
const platform = `${process.platform}-${process.arch}`;
const current = ['npm@12', `@pnpm/exe.${platform}@12`];
await npm(path.dirname(tools), 'install', '--no-audit', '--ignore-scripts', ...current);
const npm12 = (cwd, ...args) => run(cwd, node24, path.join(tools, 'npm', 'bin', 'npm-cli.js'), ...args);
const pnpm12 = (cwd, ...args) => run(cwd, path.join(tools, '@pnpm', `exe.${platform}`, 'pnpm'), ...args);

test.each([
  ['npm, from the tarball', npm, ['install', '--ignore-scripts', tarball], process.execPath],
  ['npm 12, from the tarball', npm12, ['install', '--ignore-scripts', tarball], node24],
  ['pnpm 12, from the tarball', pnpm12, ['add', '--ignore-scripts', tarball], process.execPath],
  ['npm 12, from a git URL', npm12, ['install', '--allow-git=root', `git+${pathToFileURL(root)}`], node24],
])('installed by %s, it bakes a sheet and a video', { timeout: 900_000 }, async (_, manager, install, node) => {
  const cwd = folderWith({
    'package.json': { name: 'game', private: true, type: 'module' },
    'fox.skf': fs.readFileSync(fox),
  });
  await manager(cwd, ...install);
  const exec = manager === pnpm12 ? ['exec'] : ['exec', '--no', '--'];
  await manager(cwd, ...exec, ...'rigbake sheet fox.skf -o out --preset low-end --scale 0.2'.split(' '));
  await manager(cwd, ...exec, ...'rigbake sheet fox.skf -o ktx2 --image-format ktx2 --fit 16 --fps 1'.split(' '));
  expect(listFiles(path.join(cwd, 'ktx2'))).toEqual(['fox-0.json', 'fox-0.ktx2']);
  put(cwd, {
    'use.ts':
      "import { type Report, video } from 'rigbake';\nimport plugin from 'rigbake/vite';\nexport const made: [Promise<Report>, string] = [video('a', { out: 'b' }), plugin().name];",
    'use.js':
      "import { video } from 'rigbake';\nimport 'rigbake/vite';\nprocess.env.PATH = '';\nconsole.log((await video('fox.skf', { out: 'out', clip: 'walk', scale: 0.3 })).errors);",
  });
  expect(await run(cwd, node, 'use.js')).toBe('[]\n');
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
