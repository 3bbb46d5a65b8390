import fs from 'node:fs';
import path from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { bakeIk, loadRig, UsageError } from '../../src/index.js';
import { digest, folderWith, fox, listAll, listFiles, readFiles } from '../support/files.js';
import { ok } from '../support/rigs.js';
import { spineBinary } from '../support/spine-binary.js';
import { artPng, hero, leg, madeSpine, skeleton, VERSIONS } from '../support/spine-rigs.js';

const TOLERANCE = 0.25;
const FRAMES = Array.from({ length: 31 }, (_, frame) => frame / 30);
const ART = ['hero.atlas', 'hero.png'];
const LEG = leg('4.2.43');

/** The rig `hero`, with its skeleton under another name. */
const heroAs = (name, content) => hero({ 'hero.json': undefined, [name]: content });
const zipOf = (files) => ({ 'a.zip': zipSync(readFiles(folderWith(files))) });
const formatOf = async (file) => (await (await loadRig(file)).inspect()).format;

/** Bakes a folder of `files` to the path `name` in a new folder. */
async function bake(files, options = {}, name = '.') {
  const [source, out] = [folderWith(files), folderWith()];
  const { warnings } = ok(await bakeIk(source, { out: path.join(out, name), jobs: 1, ...options }));
  return { source, out, warnings, files: listFiles(out) };
}

test.each(VERSIONS)(
  'a leg of %s becomes a binary of that version, which plays the same without IK',
  async (version) => {
    const { source, out, files, warnings } = await bake(hero({ 'hero.json': leg(version) }), { binary: true });
    expect([files, await formatOf(out)]).toEqual([[...ART, 'hero.skel'], `Spine ${version} binary`]);
    expect(warnings.filter((warning) => /binary/.test(warning))).toEqual([]);
    expect(fs.readFileSync(path.join(out, 'hero.skel')).includes('knee')).toBe(false);
    const rigs = await Promise.all([source, out].map((folder) => loadRig(folder)));
    const [before, after] = rigs.map((rig) =>
      rig.pose({ clip: 'step', at: FRAMES }).samples.flatMap(({ draws }) => draws.flatMap(({ points }) => points)),
    );
    expect(Math.max(...before.map((value, at) => Math.abs(value - after[at])))).toBeLessThan(TOLERANCE);
  },
);

describe('with --binary', () => {
  test.each([
    ['hero.json', 'hero.skel', skeleton()],
    ['hero.json.txt', 'hero.skel.bytes', skeleton()],
    ['hero.spine-json', 'hero.skel', skeleton()],
    ['hero.skel.bytes', 'hero.skel.bytes', spineBinary(LEG)],
    ['hero.dat', 'hero.dat', spineBinary(LEG)],
  ])('%s becomes %s, also with nothing to bake', async (name, baked, content) => {
    const { out, files } = await bake(heroAs(name, content), { binary: true });
    expect(files).toEqual([...ART, baked].sort());
    expect(await formatOf(path.join(out, baked))).toBe('Spine 4.2.43 binary');
  });

  test.each([
    [{ 'hero.json': LEG }, 'hero.skel'],
    [{ 'hero.json': LEG, 'hero.skel': spineBinary(LEG) }, 'hero.skel'],
    [{ 'hero.json.txt': LEG, 'hero.skel': spineBinary(LEG) }, 'hero.skel.bytes'],
  ])('a zip holds the baked binary, and no export that would be read instead (%#)', async (skeletons, baked) => {
    const { out } = await bake(zipOf(hero({ 'hero.json': undefined, ...skeletons })), { binary: true }, 'b.zip');
    const entries = unzipSync(fs.readFileSync(path.join(out, 'b.zip')));
    expect(Object.keys(entries).sort()).toEqual([...ART, baked]);
    expect(Buffer.from(entries[baked]).includes('knee')).toBe(false);
  });

  test('a pose that rounding decides is no error', async () => {
    // The root's scale is 0 after a second, and a bone that inherits no scale flips with its sign.
    const { json, art } = madeSpine('transforms-42');
    const { files } = await bake({ ...art, 'hero.json': json }, { binary: true });
    expect(files).toContain('hero.skel');
  });

  test('a default skin that is not the first is no error', async () => {
    const [base] = LEG.skins;
    const skins = [{ name: 'wide', attachments: { art: { art: { width: 90, height: 8 } } } }, base];
    expect((await bake(hero({ 'hero.json': { ...LEG, skins } }), { binary: true })).files).toContain('hero.skel');
  });

  test('what the binary loses is reported', async () => {
    const { warnings } = await bake(hero({ 'hero.json': { ...LEG, hitPoints: 3 } }), { binary: true });
    expect(warnings).toContainEqual(expect.stringContaining('the binary lacks "hitPoints"'));
  });

  test('another format is baked as usual, with a warning', async () => {
    const [plain, out] = [folderWith(), folderWith()];
    ok(await bakeIk(fox, { out: plain }));
    const { warnings } = ok(await bakeIk(fox, { out, binary: true }));
    expect(warnings).toContainEqual(expect.stringMatching(/--binary does not apply to this SkelForm.* rig/));
    expect(digest(out, listFiles)).toEqual(digest(plain, listFiles));
  });

  test('an output named as JSON is a wrong call, and nothing is written', async () => {
    const out = folderWith();
    const call = bakeIk(folderWith(hero()), { out: path.join(out, 'hero.json'), binary: true });
    await expect(call).rejects.toThrow(UsageError);
    await expect(call).rejects.toThrow('--binary contradicts the output\'s name, "hero.json"');
    expect(listAll(out)).toEqual([]);
  });

  test('an earlier bake as JSON stays, with a warning', async () => {
    const { source, out } = await bake(hero());
    const { warnings } = ok(await bakeIk(source, { out, binary: true }));
    expect(warnings).toEqual([expect.stringMatching(/hero\.json lies beside the new binary/)]);
  });

  test('a binary may be written beside its JSON source, again and again', async () => {
    const folder = folderWith(hero({ 'hero.json': LEG }));
    for (const tolerance of [0.25, 2]) {
      const { warnings } = ok(await bakeIk(folder, { out: folder, binary: true, tolerance }));
      expect(warnings.filter((warning) => /beside/.test(warning))).toEqual([]);
    }
    expect(listFiles(folder)).toEqual(['hero.atlas', 'hero.json', 'hero.png', 'hero.skel']);
  });

  test.each([
    ['the source', heroAs('hero.skel', spineBinary(LEG)), { overwrite: true }, 'would overwrite its own input'],
    ["the editor's binary twin", hero({ 'hero.json': LEG, 'hero.skel': spineBinary(LEG) }), {}, 'which is a rig'],
  ])('%s is not replaced', async (_, files, options, message) => {
    const folder = folderWith(files);
    const before = digest(folder);
    const { errors } = await bakeIk(folder, { out: folder, binary: true, ...options });
    expect(errors).toEqual([expect.stringContaining(message)]);
    expect(digest(folder)).toEqual(before);
  });
});

describe('an output with the name of a binary', () => {
  test.each(['plain.skel', 'plain.skel.bytes'])('%s implies --binary, and renames the atlas', async (name) => {
    const { out, files, warnings } = await bake(hero(), {}, name);
    expect([files, warnings]).toEqual([['hero.png', 'plain.atlas', name], []]);
    expect(await formatOf(path.join(out, name))).toBe('Spine 4.2.43 binary');
  });

  test('leaves its name to a loose image that is named like the rig', async () => {
    const { files } = await bake({ 'art.json': skeleton(), 'art.png': artPng }, {}, 'plain.skel');
    expect(files).toEqual(['art.png', 'plain.skel']);
  });

  test.each([
    ['several rigs', hero({ 'twin.json': skeleton() }), ['hero.atlas', 'hero.json', 'hero.png', 'twin.json']],
    ['another format', { 'fox.skf': fs.readFileSync(fox) }, ['fox.skf']],
    ['a zip', zipOf(hero()), ['a.zip']],
  ])('is a folder for %s, with a warning', async (_, sources, names) => {
    const { files, warnings } = await bake(sources, {}, 'x.skel');
    expect(files).toEqual(names.map((name) => `x.skel/${name}`));
    expect(warnings).toContainEqual(expect.stringContaining('makes a folder of it'));
  });

  test('is a folder if that folder exists', async () => {
    const out = path.join(folderWith(), 'x.skel');
    fs.mkdirSync(out);
    expect(ok(await bakeIk(folderWith(hero()), { out })).warnings).toEqual([]);
    expect(listFiles(out)).toEqual(['hero.atlas', 'hero.json', 'hero.png']);
  });
});
