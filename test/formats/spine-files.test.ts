import path from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { build, frames, loadRig } from '../../src/index.js';
import { folderWith, listFiles, put, readFiles } from '../support/files.js';
import { difference, paint, pixelAt, png, same } from '../support/pictures.js';
import { ok } from '../support/rigs.js';
import { spineBinary } from '../support/spine-binary.js';
import { art, artAt, artPng, atlasOf, hero, skeleton } from '../support/spine-rigs.js';

const viewport = '-3,-2,6,4';
const open = (files, input = '', options = {}) => loadRig(path.join(folderWith(files), input), options);
const picture = async (...given) => (await open(...given)).draw({ viewport });
const warningsOf = async (files) => (await open(files)).warnings.join('\n');
const other = await png(6, 4, () => [255, 0, 0, 255]);

describe('a region', () => {
  // From a pixel of the page to the pixel of the upright art, turned counter-clockwise.
  const TURNS = [
    ['false', 6, 4, (x, y) => [x, y]],
    ['true', 4, 6, (x, y) => [5 - y, x]],
    ['180', 6, 4, (x, y) => [5 - x, 3 - y]],
    ['270', 4, 6, (x, y) => [y, 3 - x]],
  ];
  const LAYOUTS = [
    ['4', (rotate) => `hero.png\n\tsize: 9, 9\nart\n\tbounds: 2, 1, 6, 4\n\trotate: ${rotate}\n`],
    [
      '3',
      (rotate) => `\r\nhero.png\r\nformat: RGBA8888\r\nart\r\n  rotate: ${rotate}\r\n  xy: 2, 1\r\n  size: 6, 4\r\n`,
    ],
  ];
  describe.each(LAYOUTS)('in the layout of Spine %s', (_, atlas) => {
    test.each(TURNS)('is drawn upright from rotate: %s', async (rotate, width, height, upright) => {
      const page = await png(9, 9, (x, y) =>
        x >= 2 && x < 2 + width && y >= 1 && y < 1 + height ? artAt(...upright(x - 2, y - 1)) : [0, 255, 0, 255],
      );
      expect(same(await picture(hero({ 'hero.atlas': atlas(rotate), 'hero.png': page })), art)).toBe(true);
    });
  });

  test.each(['bounds: 0, 0, 3, 2\noffsets: 1, 0, 6, 4', 'xy: 0, 0\nsize: 3, 2\norig: 6, 4\noffset: 1, 0'])(
    'is trimmed from the left and the bottom by %j',
    async (fields) => {
      const expected = paint(6, 4, (x, y) => (x >= 1 && x < 4 && y >= 2 ? artAt(x - 1, y - 2) : [0, 0, 0, 0]));
      const drawn = await picture(hero({ 'hero.atlas': `hero.png\nart\n${fields}` }));
      expect(difference(drawn, expected).worst).toBe(0);
    },
  );

  test('is the first of its name, on any page, and unused pages may be missing', async () => {
    const atlas = [atlasOf('gone.png', 'unused'), atlasOf('hero.png'), atlasOf('other.png')].join('\n');
    expect(same(await picture(hero({ 'hero.atlas': atlas, 'other.png': other })), art)).toBe(true);
  });

  test('that is missing is a warning', async () => {
    const attachments = { art: { art: { width: 6, height: 4 }, hat: { width: 1, height: 1 } } };
    const files = hero({ 'hero.json': skeleton('4.2', { skins: [{ name: 'default', attachments }] }) });
    expect(await warningsOf(files)).toContain('no image was found for "hat"');
    expect(same(await picture(files), art)).toBe(true);
  });
});

describe('a page', () => {
  test.each([
    ['4.2', 'pma: true\n', 60, 120],
    ['4.2', '', 60, 60],
    ['3.8', '', 60, 120],
    ['3.8', '', 200, 200],
  ])('of Spine %s with %j and a half-transparent red of %i shows %i', async (version, field, stored, shown) => {
    const files = hero({
      'hero.json': skeleton(version),
      'hero.atlas': `hero.png\n${field}art\nbounds: 0, 0, 6, 4`,
      'hero.png': await png(6, 4, () => [stored, 0, 0, 128]),
    });
    expect(Math.abs(pixelAt(await picture(files), 2, 2)[0] - shown)).toBeLessThanOrEqual(2);
  });

  test.each(['4.2', '3.8'])('of Spine %s that was shrunk is stretched, with a warning', async (version) => {
    const files = hero({
      'hero.json': skeleton(version),
      'hero.atlas': 'hero.png\nsize: 32, 4\nart\nbounds: 24, 0, 6, 4',
      'hero.png': await png(16, 2, (x) => (x < 8 ? [255, 0, 0, 255] : [0, 0, 255, 255])),
    });
    expect(await warningsOf(files)).toContain('declares 32x4');
    expect(pixelAt(await picture(files), 3, 2)).toEqual([0, 0, 255, 255]);
  });

  test('of Spine 3 keeps its own size while its regions fit', async () => {
    const files = hero({ 'hero.json': skeleton('3.8'), 'hero.atlas': 'hero.png\nsize: 16, 16\nart\nbounds: 0,0,6,4' });
    expect(same(await picture(files), art)).toBe(true);
  });
});

describe('the files of a rig', () => {
  const json = skeleton();
  const [atlas, decoy] = [atlasOf('a.png'), atlasOf('other.png')];
  const pages = { 'a.png': artPng, 'other.png': other };

  test.each([
    ['Unity names', { 'hero.json.txt': json, 'hero.atlas.txt': atlas, 'b.atlas': decoy, ...pages }],
    ['a Unity binary', { 'hero.skel.bytes': spineBinary(json), 'hero.atlas.txt': atlas, ...pages }],
    ['other Unity names', { 'hero.skel.txt': spineBinary(json), 'all.atlas.bytes': atlas, ...pages }],
    ['a binary of any name', { 'hero.dat': spineBinary(json), 'hero.atlas': atlas, ...pages }],
    ['an atlas without -pro', { 'hero-pro.json': json, 'hero.atlas': atlas, 'hero-pma.atlas': decoy, ...pages }],
    ['an atlas with -pma', { 'hero-ess.json': json, 'hero-pma.atlas': atlas, 'b.atlas': decoy, ...pages }],
    ['the atlas that fits', { 'hero.json': json, 'a.atlas': atlasOf('other.png', 'x'), 'b.atlas': atlas, ...pages }],
    [
      "a sheet's atlas of its name",
      { 'hero.json': json, 'hero.atlas': atlasOf('x.png', 'x'), 'b.atlas': atlas, ...pages },
    ],
    ['a broken atlas nearby', { 'hero.json': json, 'a.atlas': 'broken', 'b.atlas': atlas, ...pages }],
    ['a renamed page', hero({ 'hero.atlas': atlasOf('export/old name.png') })],
    ['loose images', { 'hero.json': json, 'images/art.png': artPng }],
    ['loose images beside it', { 'hero.json': json, 'art.png': artPng }],
    [
      "loose images in the artist's folder",
      { 'hero.json': { ...json, skeleton: { spine: '4.2', images: 'D:\\work\\parts\\' } }, 'parts/art.png': artPng },
    ],
    ['a zip', { 'hero.zip': zipSync({ export: readFiles(folderWith(hero({ 'hero.skel': spineBinary(json) }))) }) }],
  ])('are found with %s', async (_, files) => {
    expect(same(await picture(files), art)).toBe(true);
  });

  test('take the atlas that is given', async () => {
    const given = path.join(folderWith({ 'any.txt': atlas, ...pages }), 'any.txt');
    expect(same(await picture(hero({ 'hero.png': other }), '', { atlas: given }), art)).toBe(true);
  });

  test.each(['all.atlas', 'a.png', 'images/body/art.png'])('are found from %s', async (input) => {
    const rig = await open({ 'hero.json': json, 'all.atlas': atlas, 'images/body/art.png': artPng, ...pages }, input);
    expect(rig.name).toBe('hero');
  });

  test('may serve two rigs, of which each counts once', async () => {
    const skeletons = { 'hero-pro.json': json, 'hero-pro.skel': spineBinary(json), 'hero-ess.json': json };
    const [folder, out] = [folderWith(hero({ 'hero.json': undefined, ...skeletons })), folderWith()];
    ok(await frames(folder, { out, jobs: 1 }));
    expect(listFiles(out).map((file) => file.slice(0, 8))).toEqual(['hero-ess', 'hero-pro']);
    await expect(loadRig(path.join(folder, 'hero.atlas'))).rejects.toThrow('"hero-ess.json", "hero-pro.json"');
  });

  test('are all known to the build cache, as is an atlas that would be preferred', async () => {
    const config = { jobs: [{ command: 'sheet', inputs: ['hero.json'], out: 'baked' }] };
    const folder = folderWith({ 'hero.json': json, 'all.atlas': atlas, ...pages, 'rigbake.config.json': config });
    const rebuilds = async (files) => {
      put(folder, files);
      return ok(await build({ config: path.join(folder, 'rigbake.config.json'), jobs: 1 })).written.length > 0;
    };
    const changes = [{}, {}, { 'a.png': other }, { 'all.atlas': decoy }, { 'hero.atlas': atlas }, {}];
    const rebuilt = [];
    for (const files of changes) rebuilt.push(await rebuilds(files));
    expect(rebuilt).toEqual([true, false, true, true, true, false]);
  });
});

test.each([
  ['3.7', skeleton('3.7')],
  ['3.8', skeleton('3.8', { animations: { go: { bones: { root: { rotate: [{ angle: 5 }] } } } } })],
  ['4.1', skeleton('4.1', { bones: [{ name: 'root', transform: 'noScale' }] })],
  ['4.3', skeleton('4.3', { constraints: [] })],
])('JSON that states no version is read as %s by its keys, with a warning', async (version, json) => {
  expect(await warningsOf(hero({ 'hero.json': { ...json, skeleton: undefined } }))).toContain(`read as ${version}`);
});

test.each([
  ['no atlas', { 'hero.atlas': undefined }, /no atlas .*"art".*Put hero.atlas/],
  ['no page', { 'hero.png': undefined }, /hero.atlas: its page "hero.png" is missing. Put that image/],
  ["another rig's atlas", { 'hero.atlas': atlasOf('hero.png', 'x') }, /none of its images.*"hero.atlas".*--atlas/],
  ['a page outside', { 'hero.atlas': atlasOf('../a.png'), 'hero.png': undefined }, /outside its own folder/],
  ['a cut-off atlas', { 'hero.atlas': atlasOf('hero.png').slice(0, -4) }, /hero.atlas: .*cut short.*"art"/],
  ['an empty atlas', { 'hero.atlas': '' }, /hero.atlas: it is not a Spine atlas/],
  ['version 3.4', { 'hero.json': skeleton('3.4.02') }, /"3.4.02" is older than 3.5.*export it again/],
  ['version 4.4', { 'hero.json': skeleton('4.4.01') }, /"4.4.01" is newer than.*4.3 or earlier/],
  ['version 4.10', { 'hero.json': skeleton('4.10.1') }, /"4.10.1" is newer than/],
  ['old keys', { 'hero.json': skeleton('', { bones: [{ name: 'root', inheritScale: false }] }) }, /older than 3.5/],
])('%s is an error with a remedy', async (_, files, message) => {
  await expect(open(hero(files), 'hero.json')).rejects.toThrow(message);
});

test.each([
  ['4.2', 'angle', true],
  ['3.8', 'value', true],
  ['3.8', 'angle', false],
])('JSON that states %s and keys a rotation by %j is warned of: %s', async (version, key, isWarned) => {
  const json = skeleton(version, { animations: { go: { bones: { root: { rotate: [{ [key]: 5 }] } } } } });
  const named = /has the keys of Spine (\d)/.exec(await warningsOf(hero({ 'hero.json': json })))?.[1];
  expect(named).toBe(isWarned ? { angle: '3', value: '4' }[key] : undefined);
});

test('loose images outside its folder need --image-root, as the error says', async () => {
  const json = { ...skeleton(), skeleton: { spine: '4.2', images: '../parts/' } };
  const folder = folderWith({ 'export/hero.json': json, 'parts/art.png': artPng });
  await expect(loadRig(folder)).rejects.toThrow('"../parts/", allow that folder with --image-root');
  const rig = await loadRig(folder, { imageRoot: path.join(folder, 'parts') });
  expect(same(await rig.draw({ viewport }), art)).toBe(true);
});

test('a project file is refused with the remedy', async () => {
  await expect(open({ 'hero.spine': Buffer.from([1, 2, 3]) }, 'hero.spine')).rejects.toThrow(/project.*export it/);
});

test('a sequence cannot ask for endless regions', async () => {
  const skins = [{ name: 'default', attachments: { art: { art: { sequence: { count: 1e9 } } } } }];
  await expect(open(hero({ 'hero.json': skeleton('4.2', { skins }) }))).rejects.toThrow('over the frames limit');
});
