import fs from 'node:fs';
import { describe, expect, test } from 'vitest';
import { bakeIk, frames, sheet } from '../../src/index.js';
import { binaryRig } from '../support/binary.js';
import { digest, listAll, made, readFiles } from '../support/files.js';
import { ikJob, LFS_POINTER, otherTile, projectWith, sheetJob, skeleton, skeletonWithIk } from '../support/project.js';
import { dragon, ok, showing, tile } from '../support/rigs.js';

const HERO = { 'art/hero.json': skeletonWithIk(0, 9, 5), 'art/tile.png': tile };
const REFUSAL = expect.stringMatching(/would (replace|overwrite)/);
const showingImage = (name) => dragon(showing({ name }))['rig_ske.json'];
const skf = (name) => fs.readFileSync(made(`skelform/${name}.skf`));

const SPINE = {
  'out/other.json': {
    skeleton: { spine: '4.2.00' },
    bones: [{ name: 'root' }],
    slots: [{ name: 'art', bone: 'root', attachment: 'tile' }],
    skins: [{ name: 'default', attachments: { art: { tile: { width: 8, height: 8 } } } }],
  },
  'out/other.atlas': 'page.png\nsize:8,8\ntile\nbounds:0,0,8,8\n',
  'out/page.png': tile,
};

describe('a source is never replaced', () => {
  test.each([
    ['another rig', { 'out/hero.json': skeleton(0, 1) }, bakeIk, {}],
    ['a rig, by metadata', { 'out/hero.json': skeleton(0, 1) }, sheet, { preset: 'aseprite' }],
    ['a rig that is cut off', { 'out/hero.json': skeleton(0, 1).subarray(0, 20) }, sheet, { preset: 'aseprite' }],
    ['a Git LFS pointer', { 'out/hero.json': LFS_POINTER }, bakeIk, {}],
    ["another rig's image", { 'out/other.json': skeleton(0), 'out/tile.png': otherTile }, bakeIk, {}],
    ["another rig's image, by a page", { 'out/x.json': showingImage('hero-0'), 'out/hero-0.png': tile }, sheet, {}],
    [
      'the image of a rig in the folder above, by a frame',
      { 'x.json': showingImage('out/hero-go-0000'), 'out/hero-go-0000.png': tile },
      frames,
      {},
    ],
    [
      'the atlas of a rig that is broken',
      { 'out/x_ske.json': '{', 'out/x_tex.json': { SubTexture: [] } },
      sheet,
      { preset: 'aseprite', name: 'x_tex' },
    ],
    ["a Spine rig's atlas", SPINE, sheet, { preset: 'libgdx', name: 'other' }],
    ['the image that an option names', { 'out/hero-0.png': tile }, sheet, { palette: 'out/hero-0.png' }],
  ])('%s', async (_, files, command, options) => {
    const { at, link } = projectWith({ ...HERO, ...files });
    link('alias', 'out');
    const before = digest(at('out'));
    const palette = options.palette && at(options.palette);
    for (const out of ['out', 'alias']) {
      const { errors } = await command(at('art/hero.json'), { ...options, palette, out: at(out), jobs: 1 });
      expect([errors, digest(at('out'))]).toEqual([[REFUSAL], before]);
    }
  });

  test('the JSON twin of a binary skeleton', async () => {
    const { at } = projectWith({ 'art/x.dbbin': binaryRig(), 'art/x.json': skeleton(0), 'art/tile.png': tile });
    const before = digest(at('art'));
    const { errors } = await bakeIk(at('art/x.dbbin'), { out: at('art/x.json') });
    expect([errors, digest(at('art'))]).toEqual([[REFUSAL], before]);
  });

  test('a rig of the same run, or an image that it reads from elsewhere', async () => {
    const files = {
      'art/hero-0.json': skeleton(0),
      'far/x.json': showingImage('../out/hero-0'),
      'out/hero-0.png': tile,
    };
    const { at, folder } = projectWith({ ...HERO, ...files });
    expect((await sheet(at('art'), { out: at('art'), jobs: 1 })).errors).toEqual([REFUSAL]);
    const options = { out: at('out'), imageRoot: folder, jobs: 1 };
    expect((await sheet([at('art/hero.json'), at('far')], options)).errors).toEqual([REFUSAL]);
  });

  test('a baked rig that was edited', async () => {
    const { at, run, write } = projectWith(HERO, [ikJob]);
    ok(await run());
    write({ 'plain/hero.json': showingImage('not drawn yet') });
    expect((await run()).errors).toEqual([REFUSAL]);
    expect((await bakeIk(at('art'), { out: at('plain') })).errors).toEqual([REFUSAL]);
  });

  test("another rig's image that happens to equal a copy, once the copy changes or goes", async () => {
    const { run, write, list, configure } = projectWith(
      { ...HERO, 'plain/other.json': skeleton(0), 'plain/tile.png': tile },
      [ikJob],
    );
    expect(await run()).toMatchObject({ written: ['plain/hero.json'], errors: [] });
    write({ 'art/tile.png': otherTile });
    expect((await run()).errors).toEqual([REFUSAL]);
    configure();
    ok(await run());
    expect(list('plain')).toEqual(['other.json', 'tile.png']);
  });
});

describe("one command's output is not another's to replace", () => {
  test('a sheet leaves a baked rig, and names --overwrite', async () => {
    const { at } = projectWith(HERO);
    ok(await bakeIk(at('art'), { out: at('out') }));
    const before = digest(at('out'));
    const { errors } = await sheet(at('art'), { out: at('out'), preset: 'aseprite', jobs: 1 });
    expect([errors, digest(at('out'))]).toEqual([[expect.stringMatching(/hero\.json.*--overwrite/)], before]);
  });

  test('a file that is no rig and no part of one is replaced', async () => {
    const { at } = projectWith({ ...HERO, 'out/hero-0.json': { notes: 1 }, 'out/hero-0.png': otherTile });
    expect(ok(await sheet(at('art'), { out: at('out'), jobs: 1 })).written).toHaveLength(2);
  });
});

describe('--overwrite', () => {
  const inTheWay = { ...HERO, 'plain/hero.json': skeleton(0, 1), 'plain/tile.png': otherTile };

  test.each([
    ['bake-ik', ({ at }) => bakeIk(at('art'), { out: at('plain'), overwrite: true })],
    ['build', ({ run }) => run({ overwrite: true })],
    ['a job', ({ run, configure }) => configure({ ...ikJob, overwrite: true }) ?? run()],
  ])('of %s replaces a rig that is in the way', async (_, bake) => {
    const project = projectWith(inTheWay, [ikJob]);
    expect((await project.run()).errors).toEqual([REFUSAL]);
    expect(ok(await bake(project)).written).toHaveLength(2);
    expect(fs.readFileSync(project.at('plain/tile.png')).equals(tile)).toBe(true);
  });

  test('does not make a job stale', async () => {
    const { run } = projectWith(HERO, [ikJob]);
    ok(await run({ overwrite: true }));
    expect((await run({ check: true })).stale).toEqual([]);
  });

  test('never replaces a file that the run reads', async () => {
    const { at } = projectWith({ ...HERO, 'art/hero-0.json': skeleton(0) });
    const before = readFiles(at('art'));
    expect((await sheet(at('art'), { out: at('art'), overwrite: true, jobs: 1 })).errors).toEqual([REFUSAL]);
    expect((await bakeIk(at('art/hero.json'), { out: at('art'), overwrite: true })).errors).toEqual([REFUSAL]);
    expect(readFiles(at('art'))).toMatchObject(before);
  });
});

describe('a baked rig with no record', () => {
  /** As an earlier release left it, after which the source and its image were edited. */
  async function upgraded(out = 'plain') {
    const project = projectWith(HERO);
    ok(await bakeIk(project.at('art/hero.json'), { out: project.at(out) }));
    project.remove(`${out.replace(/\/\w+\.json$/, '')}/.rigbake`);
    project.write({ 'art/hero.json': skeletonWithIk(0, 3, 8), 'art/tile.png': otherTile });
    return project;
  }

  test('is saved with its files and then replaced, with a warning', async () => {
    const { at } = await upgraded();
    const earlier = readFiles(at('plain'));
    const { warnings } = ok(await bakeIk(at('art'), { out: at('plain') }));
    ok(await bakeIk(at('art'), { out: at('clean') }));
    expect(readFiles(at('plain'))).toEqual(readFiles(at('clean')));
    expect(readFiles(at('plain/.rigbake/replaced'))).toEqual(earlier);
    expect(warnings).toEqual([expect.stringMatching(/hero\.json had no record.*replaced/)]);
  });

  test('never takes the place of one that was saved before', async () => {
    const { at, write, remove } = await upgraded();
    ok(await bakeIk(at('art'), { out: at('plain') }));
    const [first, second] = [readFiles(at('plain/.rigbake/replaced')), readFiles(at('plain'))];
    remove(`plain/.rigbake/${listAll(at('plain/.rigbake')).find((name) => !name.includes('/'))}`);
    write(HERO);
    ok(await bakeIk(at('art'), { out: at('plain') }));
    expect(readFiles(at('plain/.rigbake/replaced'))).toMatchObject(first);
    expect(readFiles(at('plain/.rigbake/replaced/2'))).toEqual(second);
  });

  test('stays if it has IK left to bake', async () => {
    const { at, write } = await upgraded();
    write({ 'plain/hero.json': skeletonWithIk(0, 1) });
    expect((await bakeIk(at('art'), { out: at('plain') })).errors).toEqual([REFUSAL]);
  });

  test("stays if it lies in the source's folder", async () => {
    const { at } = await upgraded('art/baked.json');
    expect((await bakeIk(at('art/hero.json'), { out: at('art/baked.json') })).errors).toEqual([REFUSAL]);
  });
});

test('a second call that changes the image of an earlier baked rig names that rig', async () => {
  const { at } = projectWith({ ...HERO, 'more/mage.json': skeleton(0), 'more/tile.png': otherTile });
  ok(await bakeIk(at('art'), { out: at('plain') }));
  const { warnings } = ok(await bakeIk(at('more'), { out: at('plain') }));
  expect(warnings).toEqual([expect.stringMatching(/tile\.png, which the baked rig .*hero\.json uses too/)]);
});

describe("rigbake's own output is replaced", () => {
  test.each([
    ['a rig with IK', HERO, { 'art/hero.json': skeletonWithIk(0, 3, 8), 'art/tile.png': otherTile }],
    ['a copied rig', { 'art/hero.skf': skf('mesh') }, { 'art/hero.skf': skf('easing') }],
  ])('%s, without a cache, and after a checkout has lost its time', async (_, files, edited) => {
    const { at, write, list } = projectWith(files);
    const bake = async (out) => ok(await bakeIk(at('art'), { out: at(out) })) && digest(at(out));
    const first = await bake('plain');
    write(edited);
    expect(await bake('plain')).toEqual(await bake('clean'));
    for (const name of list('plain')) fs.utimesSync(at(`plain/${name}`), 5, 5);
    write(files);
    expect(await bake('plain')).toEqual(first);
  });

  test('a baked rig that is damaged', async () => {
    const { at, run, write } = projectWith(HERO, [ikJob]);
    ok(await run());
    fs.truncateSync(at('plain/hero.json'), 100);
    write({ 'plain/tile.png': LFS_POINTER });
    expect(await run()).toMatchObject({ written: ['plain/hero.json', 'plain/tile.png'], errors: [] });
  });

  test('a sheet beside a rig whose reader looks through the folder, also when it is cut off', async () => {
    const atlas = { imagePath: 'page.png', SubTexture: [{ name: 'tile', width: 8, height: 8 }] };
    const files = { 'art/hero.json': skeleton(0, 1), 'art/odd.json': atlas, 'art/page.png': tile };
    const { at, run } = projectWith(files, [{ ...sheetJob, out: 'art' }]);
    ok(await run());
    expect(await run({ check: true })).toMatchObject({ stale: [], errors: [] });
    ok(await sheet(at('art'), { out: at('art'), scale: 2, jobs: 1 }));
    fs.truncateSync(at('art/hero-0.json'), 30);
    ok(await sheet(at('art'), { out: at('art'), scale: 3, jobs: 1 }));
  });
});
