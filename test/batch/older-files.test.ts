import { expect, test } from 'vitest';
import { frames, sheet } from '../../src/index.js';
import { projectWith, skeleton } from '../support/project.js';
import { dragon, ok, slide, tile } from '../support/rigs.js';

const rigs = (more = {}) => projectWith({ 'art/a_ske.json': skeleton(0, 1, 2, 3), 'art/tile.png': tile, ...more });
const listed = ({ warnings }) =>
  warnings
    .flatMap((warning) => JSON.parse(`[${/: (".*"); /.exec(warning)[1]}]`))
    .map((name) => name.replaceAll('\\', '/'));

test('a sheet names the older pages that it leaves, and no file of another rig', async () => {
  const others = { 'out/a-big-1.png': 'x', 'out/ab-1.png': 'x', 'out/a-2.json': skeleton(0) };
  const { at } = rigs({ ...others, 'out/a-1.png': 'x', 'out/a-1.json': 'x', 'out/a-0.webp': 'x' });
  expect(listed(await sheet(at('art'), { out: at('out'), jobs: 1 }))).toEqual(['a-0.webp', 'a-1.json', 'a-1.png']);
});

test.each([
  [undefined, 'a-go-0002.png'],
  ['{rig}/{clip}/{frame:2}', 'a/go/02.png'],
])('frames named %s name the older ones that they leave', async (frameName, older) => {
  const { at, write } = rigs();
  const bake = async () => listed(ok(await frames(at('art'), { out: at('out'), jobs: 1, frameName })));
  expect([await bake(), await bake()]).toEqual([[], []]);
  write({ 'art/a_ske.json': skeleton(0, 1, 2) });
  expect(await bake()).toEqual([older]);
});

test('frames of a clip that has gone are named, but not those of a clip that was not asked for', async () => {
  const withClips = (...names) => dragon({ animation: names.map((name) => slide(name, [0])) })['rig_ske.json'];
  const { at, write } = rigs({ 'art/a_ske.json': withClips('go', 'run') });
  const bake = async (clip) => listed(ok(await frames(at('art'), { out: at('out'), jobs: 1, clip })));
  expect([await bake('run'), await bake('go')]).toEqual([[], []]);
  write({ 'art/a_ske.json': withClips('go') });
  expect(await bake()).toEqual(['a-run-0000.png']);
});

test.each([
  ['sheet', sheet, {}],
  ['frames', frames, { frameName: '{rig}-{frame}' }],
])("frames do not call another rig's %s older files", async (_, command, options) => {
  const { at } = rigs({ 'art/a-big_ske.json': skeleton(0, 1) });
  ok(await command(at('art/a-big_ske.json'), { ...options, out: at('out'), jobs: 1 }));
  expect(listed(ok(await frames(at('art/a_ske.json'), { out: at('out'), jobs: 1 })))).toEqual([]);
});
