import fs from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { createServer, build as viteBuild } from 'vite';
import { expect, test, vi } from 'vitest';
import * as library from '../../src/index.js';
import rigbake from '../../src/vite.js';
import { start } from '../support/cli.js';
import { folderWith, fox, listAll, put, readJson, root } from '../support/files.js';
import { decode, same } from '../support/pictures.js';
import { dragon, slide } from '../support/rigs.js';

test('exports what has been promised', () => {
  expect(Object.keys(library).sort()).toEqual([
    'RigbakeError',
    'bakeIk',
    'build',
    'frames',
    'loadRig',
    'sheet',
    'video',
  ]);
});

test('a rig from bytes draws as it does from its path', async () => {
  const [fromPath, fromBytes] = await Promise.all(
    [fox, fs.readFileSync(fox)].map(async (source) =>
      (await library.loadRig(source)).draw({ clip: 'walk', at: 0.2, skin: 'Arctic' }),
    ),
  );
  expect(same(await decode(fromBytes.toPng()), fromPath)).toBe(true);
});

test('progress rises to 1, and an abort leaves nothing', async () => {
  const shares = [];
  await library.sheet(fox, { out: folderWith(), scale: 0.3, onProgress: ({ share }) => shares.push(share) });
  expect([shares.length > 2, shares.at(-1), shares]).toEqual([true, 1, shares.toSorted((a, b) => a - b)]);

  const [out, stop] = [folderWith(), new AbortController()];
  await expect(library.frames(fox, { out, signal: stop.signal, onProgress: () => stop.abort() })).rejects.toMatchObject(
    { name: 'AbortError' },
  );
  expect(fs.readdirSync(out)).toEqual([]);
});

test('it never prints or exits, and lets the process end', async () => {
  const script = `import { sheet } from ${JSON.stringify(pathToFileURL(path.join(root, 'dist/src/index.js')))};
    const { written, errors } = await sheet(['lost.skf', ${JSON.stringify(fox)}], { out: 'out', scale: 0.1 });
    console.log(written.length, errors.length);`;
  expect(
    await start(process.execPath, ['--input-type=module', '-e', script], { cwd: folderWith() }).done,
  ).toMatchObject({ code: 0, stdout: '2 1\n', stderr: '' });
});

function viteProject() {
  const folder = folderWith({
    ...dragon(),
    'index.html': '<p>game</p>',
    'rigbake.config.json': { jobs: [{ command: 'sheet', inputs: ['rig_ske.json'], out: 'public/baked' }] },
  });
  return { root: folder, logLevel: 'silent', configFile: false, plugins: [rigbake()] };
}

test('a Vite build ships the sheets without their records, and fails with a bad rig', async () => {
  const config = viteProject();
  await viteBuild(config);
  expect(listAll(path.join(config.root, 'dist'))).toEqual(['baked/rig-0.json', 'baked/rig-0.png', 'index.html']);
  expect(listAll(path.join(config.root, 'public/baked/.rigbake'))).toHaveLength(1);
  put(config.root, { 'rig_ske.json': '{' });
  await expect(viteBuild({ ...config, plugins: [rigbake()] })).rejects.toThrow(/not valid JSON/);
});

test("Vite's development server bakes again on a change", async () => {
  const config = viteProject();
  const server = await createServer({ ...config, server: { host: '127.0.0.1', port: 0 } });
  const width = () => readJson(config.root, 'public/baked/rig-0.json').meta.rigbake.cell.width;
  try {
    await server.listen();
    expect(width()).toBe(8);
    put(config.root, dragon({ animation: [slide('go', [0, 9, 0])] }));
    await vi.waitFor(() => expect(width()).toBe(17), { timeout: 60_000 });
  } finally {
    await server.close();
  }
});
