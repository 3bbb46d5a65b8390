import fs from 'node:fs';
import http from 'node:http';
import path from 'node:path';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, expect } from 'vitest';
import { sheet } from '../../src/index.js';
import { folderWith, fox, listFiles, readText, root } from '../support/files.js';
import { decode, difference } from '../support/pictures.js';
import { editSkf, framesOf, ok } from '../support/rigs.js';

export function program(...names) {
  const candidates = names.flatMap((name) =>
    process.env.PATH.split(path.delimiter).map((folder) => path.join(folder, name)),
  );
  const found = candidates.find((file) => fs.existsSync(file));
  if (!found) throw new Error(`These tests need ${names[0]} on the PATH; .ci/run installs it.`);
  return found;
}

const FLAGS =
  '--use-angle=swiftshader --enable-unsafe-swiftshader --disable-quic --no-first-run --disable-background-networking --disable-component-update --disable-sync';
const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.css': 'text/css',
  '.png': 'image/png',
  '.json': 'application/json',
  '.wasm': 'application/wasm',
  '.xml': 'text/xml',
};
const browser = await chromium.launch({
  executablePath: program('chromium', 'chromium-browser'),
  args: FLAGS.split(' '),
});
const servers = [];
const problems = [];

afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  for (const server of servers.splice(0)) server.close();
  expect(problems.splice(0)).toEqual([]);
});
afterAll(() => browser.close());

/** An error on the page fails the test. */
export async function visit(url, viewport = { width: 1100, height: 700 }, deviceScaleFactor = 1) {
  const page = await browser.newPage({ viewport, deviceScaleFactor });
  page.on('pageerror', (error) => problems.push(error.message));
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  await page.goto(url);
  return page;
}

/** A page on loopback that has `folder` under art/, node_modules under modules/, and PixiJS's transcoder under ktx/. */
export async function serve(folder, scripts = [], body = '', density = 1) {
  const modules = path.join(root, 'node_modules');
  const folders = { art: folder, modules, ktx: path.join(modules, 'pixi.js', 'transcoders', 'ktx') };
  const server = http.createServer((request, response) => {
    const name = decodeURIComponent(request.url.split('?')[0]).slice(1);
    const [top, ...below] = name.split('/');
    const file = folders[top] && path.join(folders[top], ...below);
    const found = file && fs.existsSync(file);
    response.writeHead(found || name === '' ? 200 : 404, {
      'content-type': TYPES[path.extname(name) || '.html'] ?? 'application/octet-stream',
    });
    const tags = scripts.map((script) => `<script src="modules/${script}"></script>`).join('');
    response.end(
      found
        ? fs.readFileSync(file)
        : `<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,"><body style="margin:0">${tags}${body}`,
    );
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  servers.push(server);
  return visit(`http://127.0.0.1:${server.address().port}/`, undefined, density);
}

/** The code blocks under a heading of docs/engines.md, so that what is tested is what users copy. */
export function snippets(heading) {
  const section = readText(root, 'docs', 'engines.md')
    .split(/^## /m)
    .find((part) => part.startsWith(heading));
  return [...section.matchAll(/```(?!sh)\w+\n(.*?)```/gs)].map(([, code]) => code);
}

/** The jump is trimmed most unevenly: its frames lie at the bottom of the cell, then at the top. */
const VIEW = { clip: 'jump', fps: 12, scale: 0.4 };
export const expected = await framesOf(fox, VIEW);
const { width, height } = expected[0];

/** Bakes the clip as `hero`'s `walk`, the names that the docs use. */
export async function bake(preset, options = {}) {
  const out = folderWith();
  const renamed = editSkf(fs.readFileSync(fox), (rig) => {
    rig.animations = [{ ...rig.animations[2], name: 'walk' }];
  });
  ok(await sheet(folderWith({ 'hero.skf': renamed }), { ...VIEW, clip: 'walk', out, preset, ...options }));
  return out;
}

export async function bakeTwoPages(preset, options = {}) {
  const out = await bake(preset, { maxSize: 290, ...options });
  expect(listFiles(out)).toContainEqual(expect.stringMatching(/^hero-1\./));
  return out;
}

const { pivot } = JSON.parse(readText(await bake('json'), 'hero-0.json')).meta.rigbake;
/** The snippets put the rig's origin at (200, 200), so the cell lies here. */
export const cell = { x: 200 - pivot.x, y: 200 - pivot.y, width, height };

/** The frames at resolution 2, and where they lie on a screen of that density. */
export async function doubled() {
  const own = JSON.parse(readText(await bake('json', { resolution: 2 }), 'hero@2x-0.json')).meta.rigbake;
  const [x, y] = [200 - own.pivot.x / 2, 200 - own.pivot.y / 2];
  const clip = { x, y, width: own.cell.width / 2, height: own.cell.height / 2 };
  return { frames: await framesOf(fox, { ...VIEW, resolution: 2 }), clip };
}

/** How far the page is from each frame. `show` is the source of a page function that draws the one with a given index. */
export async function differences(page, show, { frames, clip } = { frames: expected, clip: cell }) {
  const found = [];
  for (const [index, frame] of frames.entries()) {
    await page.evaluate(`(${show})(${index})`);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    found.push(difference(await decode(await page.screenshot({ clip, omitBackground: true })), frame));
  }
  return found;
}

export async function expectFrames(...parts) {
  for (const [index, { worst }] of (await differences(...parts)).entries())
    expect(worst, `frame ${index}`).toBeLessThanOrEqual(3);
}
