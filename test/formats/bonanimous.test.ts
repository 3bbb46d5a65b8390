import path from 'node:path';
import { expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { folderWith } from '../support/files.js';
import { pixelAt, pixelsOf } from '../support/pictures.js';
import { tile } from '../support/rigs.js';

const svg = (content, before = '') =>
  `${before}<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" viewBox="0 0 20 20">${content}</svg>`;
const square = (attributes = '') => `<rect width="10" height="10" ${attributes}/>`;
const rigFiles = (
  nodes = [
    {
      id: 'part',
      t: [
        [0, 10],
        [100, 10],
      ],
    },
  ],
) => ({
  'rig/a.bone.json': [
    { id: 'part', x: 0, y: 0 },
    { id: 'other', x: 9, y: 9 },
  ],
  'rig/a.anim.json': [{ name: 'go', nodes }],
});
const load = (art, files = {}) =>
  loadRig(path.join(folderWith({ ...rigFiles(), 'rig/a.svg': art, ...files }), 'rig', 'a.svg'));

test.each([
  ['an inherited attribute', `<g fill="#0f0"><g id="part">${square()}</g></g>`],
  [
    'the cascade',
    `<style>#part .a { fill: #0f0 } .a { fill: red } rect { fill: blue }</style><g id="part">${square('class="a" fill="red"')}</g>`,
  ],
  ['a style attribute and hsl()', square('id="part" fill="red" style="fill: hsl(120, 100%, 50%)"')],
  ["Figma's variables", square('id="part" fill="var(--fill-0, #00FF00)"')],
  [
    "Inkscape's split gradients",
    `<linearGradient id="s"><stop stop-color="#0f0"/><stop offset="1" style="stop-color:#0f0"/></linearGradient><linearGradient id="g" xlink:href="#s"/>${square('id="part" fill="url(\'#g\')"')}`,
  ],
  ['a reference', `<defs>${square('id="r"')}</defs><use id="part" href="#r" fill="#0f0"/>`],
  [
    'a symbol',
    '<symbol id="s" viewBox="0 0 1 1"><rect width="1" height="1" fill="#0f0"/></symbol><g id="part"><use xlink:href="#s" width="10" height="10"/></g>',
  ],
  [
    'a clip path',
    `<clipPath id="c">${square()}</clipPath><g id="part" clip-path="url(#c)"><circle r="90" fill="#0f0"/></g>`,
  ],
])('a moving part keeps %s, and is sharp at scale 8', async (_, content) => {
  const frame = await (await load(svg(content))).draw({ scale: 8, viewport: [9, -1, 12, 12] });
  const colors = pixelsOf(frame).map(String);
  expect(colors.filter((color) => color === '0,255,0,255')).toHaveLength(80 * 80);
  expect(new Set(colors).size).toBe(2);
});

test("draws an image from the rig's folder, and follows nothing else", async () => {
  const outside = ['../secret.png', 'file:///secret.png', 'http://example.invalid/a.png'].map(
    (href) => `<image href="${href}" width="8" height="8"/>`,
  );
  const rig = await load(
    svg(`${outside.join('')}<script>throw 1</script><text>a</text><image x="10" width="8" height="8" href="own.png"/>`),
    { 'secret.png': tile, 'rig/own.png': tile },
  );
  const frame = await rig.draw({ viewport: [0, 0, 20, 20] });
  expect([pixelAt(frame, 4, 4)[3], pixelAt(frame, 14, 4)[3]]).toEqual([0, 255]);
  expect(rig.warnings).toHaveLength(5);
});

const doubling = Array.from(
  { length: 40 },
  (_, level) => `<g id="g${level + 1}"><use href="#g${level}"/><use href="#g${level}"/></g>`,
).join('');

test.each([
  ['nested entities', svg('&b;', '<!DOCTYPE svg [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>'), /entity/],
  ['an external entity', svg('&a;', '<!DOCTYPE svg [<!ENTITY a SYSTEM "secret.txt">]>'), /entity/],
  ['references that double', svg(square('id="g0"') + doubling), /limit/],
  ['a reference to itself', svg('<g id="a"><use href="#a"/></g>'), /cycle/],
  ['an unclosed tag', svg('<g>'), /a\.svg: it is not well-formed/],
])('refuses %s', async (_, art, message) => {
  await expect(load(art)).rejects.toThrow(message);
});

test('without art, it is a stick figure; --art names one', async () => {
  const folder = folderWith({ ...rigFiles(), 'other.svg': svg(square('id="part"')) });
  const rig = await loadRig(folder);
  expect(rig.warnings[0]).toMatch(/stick figure/);
  const frame = await rig.draw({ scale: 4 });
  expect(pixelAt(frame, frame.origin.x + 36, frame.origin.y + 36)).toEqual([255, 255, 255, 255]);
  expect((await (await loadRig(folder, { art: path.join(folder, 'other.svg') })).draw()).width).toBe(10);
});

test.each([
  [
    [
      { duration: 400, rep: 'inifinite' },
      { duration: 300, repeat: 'infinite', direction: 'alternate' },
    ],
    1.2,
  ],
  [
    [
      { duration: 400, repeat: 'infinite' },
      { duration: 300, repeat: '3' },
    ],
    1.2,
  ],
  [[{ repeat: 1.5 }, { duration: 0 }], 1.5],
  [[{ duration: 997, repeat: 'infinite' }, { repeat: 'infinite' }], 1],
])('the length of %j', async (clocks, seconds) => {
  const nodes = clocks.map((clock, at) => ({ id: ['part', 'other'][at], r: [[50, 90]], ...clock }));
  expect((await loadRig(folderWith(rigFiles(nodes)))).pose({ at: 0 }).duration).toBeCloseTo(seconds, 9);
});
