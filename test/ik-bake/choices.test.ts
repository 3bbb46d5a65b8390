// --keep, --prune, and what bake-ik tells the user.
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { bakeIk, loadRig } from '../../src/index.js';
import { bakeSpine, plainLeg } from '../support/baked-legs.js';
import { folderWith, made } from '../support/files.js';
import { hero, leg } from '../support/spine-rigs.js';

const namesOf = (parts = []) => parts.map(({ name }) => name);
const constraintsOf = (json) => namesOf([json.ik, json.transform, json.path].flatMap((list) => list ?? []));
const move = (x, y) => ({ translate: [{}, { time: 0.5, x, y }] });

describe('--keep', () => {
  test.each([
    ['ride', ['ride']],
    ['path', ['ride']],
    ['R*', ['ride']],
    [
      ['transform', 'ride'],
      ['level', 'ride'],
    ],
    // The toe's constraint reads the shin, so it cannot become keys that act before the IK.
    ['ik', ['knee', 'level']],
  ])('%s leaves %s', async (keep, expected) => {
    const { baked, report, warnings } = await bakeSpine(leg('4.2.43'), { keep });
    expect([constraintsOf(baked), report.baked[0].kept]).toEqual([expected, expected]);
    expect(warnings).toMatch(keep === 'ik' ? /^[^\n]*after other constraints that stay: "level"$/ : /^$/);
  });

  test('refuses a name that the rig lacks, but only warns of a glob', async () => {
    const { errors } = await bakeIk(folderWith(hero({ 'hero.json': leg('4.2.43') })), {
      out: folderWith(),
      keep: 'kne',
    });
    expect(errors).toEqual([expect.stringMatching(/no constraint "kne".*"knee", "level", "ride"/)]);
    const { warnings } = await bakeSpine(plainLeg({}), { keep: ['arm*', 'path'] });
    expect(warnings).toMatch(/^[^\n]*no constraint "arm\*" to keep$/);
  });
});

describe('--prune', () => {
  test.each([false, true])('removes what only the constraints needed, and lists it (binary: %s)', async (binary) => {
    const { source, out, notes, report } = await bakeSpine(leg('4.2.43'), { prune: true, binary });
    expect(report.baked[0].removed).toEqual({ bones: ['goal'], slots: ['rail'], clipping: [] });
    expect(notes).toMatch(/removed 1 bone with [^\n]*: "goal"\nremoved 1 path slot: "rail"/);
    const [before, after] = await Promise.all(
      [source, out].map(async (folder) => (await loadRig(folder)).pose({ clip: 'step', at: 0.4 }).samples[0].bones),
    );
    expect(Object.keys(after)).toEqual(['root', 'thigh', 'shin', 'toe', 'bead']);
    expect(Math.hypot(before.toe[0] - after.toe[0], before.toe[1] - after.toe[1])).toBeLessThan(0.25);
  });

  test('leaves the bones of --keep-bone, with their parents and keys', async () => {
    const json = plainLeg({ step: { bones: { goal: move(40, 40) } } });
    expect(namesOf((await bakeSpine(json, { prune: true })).baked.bones)).toEqual(['root', 'thigh', 'shin', 'head']);
    const { baked, notes } = await bakeSpine(json, { prune: true, keepBone: 'go*' });
    expect([namesOf(baked.bones), baked.animations.step.bones.goal]).toEqual([namesOf(json.bones), move(40, 40)]);
    expect(notes).toContain('nothing to prune');
  });

  test('is needed for --keep-bone, and does not apply to every format', async () => {
    expect((await bakeSpine(plainLeg({}), { keepBone: 'goal' })).warnings).toContain('does not apply without --prune');
    const { warnings } = await bakeIk(made('bonanimous'), { out: folderWith(), prune: true });
    expect(warnings).toContainEqual(expect.stringContaining('--prune does not apply'));
  });
});

test('the summary and the report give the bytes and keys before and after', async () => {
  const { source, out, baked, report, notes } = await bakeSpine(plainLeg({ step: { bones: { goal: move(40, 40) } } }));
  const files = [source, out].map((folder) => path.join(folder, 'hero.json'));
  const [before, after] = files.map((file) => fs.statSync(file).size);
  const keys = Object.values(baked.animations.step.bones).flatMap((timelines) =>
    Object.values(timelines).flat(),
  ).length;
  expect(report.baked).toMatchObject([
    { source: files[0], file: files[1], bytes: { before, after }, keys: { before: 2, after: keys } },
  ]);
  expect(notes).toMatch(new RegExp(`2 keys in .*B before, and ${keys} in .*B after`));
});

describe('layering', () => {
  const crouch = { bones: { thigh: move(0, -60) } };

  test('gets a warning where one clip moves the goal and another the leg', async () => {
    const { warnings } = await bakeSpine(plainLeg({ crouch, reach: { bones: { goal: move(90, 0) } } }));
    expect(warnings).toMatch(/layered over another clip, "crouch", "reach" will differ.*--keep/);
  });

  test('gets none where the clips have nothing to do with each other, or the IK is kept', async () => {
    expect((await bakeSpine(plainLeg({ crouch, nod: { bones: { head: move(90, 0) } } }))).warnings).toBe('');
    const json = plainLeg({ crouch, reach: { bones: { goal: move(90, 0) } } });
    expect((await bakeSpine(json, { keep: 'ik' })).warnings).toBe('');
  });
});

test('a path whose many bones each need several long timelines gets a warning that names it', async () => {
  const json = leg('4.2.43');
  const links = Array.from({ length: 30 }, (_, at) => ({ name: `link${at}`, parent: 'root', length: 4 }));
  json.bones.push(...links);
  Object.assign(json.path[0], {
    bones: namesOf(links),
    rotateMode: 'chainScale',
    spacingMode: 'percent',
    spacing: 0.02,
  });
  const position = Array.from({ length: 21 }, (_, at) => ({ time: at / 5, value: 0.4 * (at % 2) }));
  json.animations = { slide: { path: { ride: { position } } } };
  expect((await bakeSpine(json)).warnings).toMatch(/likely to cost more[^\n]*replace "ride"; try --keep "ride"$/);
  expect((await bakeSpine(json, { keep: 'path' })).warnings).toBe('');
});

test('progress rises through a single long clip', async () => {
  const translate = Array.from({ length: 21 }, (_, at) => ({ time: at / 2, x: 90 * (at % 2) }));
  const shares = [];
  await bakeSpine(plainLeg({ sway: { bones: { goal: { translate } } } }), {
    onProgress: ({ share }) => shares.push(share),
  });
  const rises = shares.map((share, at) => share - (shares[at - 1] ?? 0));
  expect([Math.min(...rises) >= 0, Math.max(...rises) < 0.2, shares.at(-1)]).toEqual([true, true, 1]);
});
