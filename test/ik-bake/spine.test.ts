import fs from 'node:fs';
import path from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { bakeIk, loadRig } from '../../src/index.js';
import { folderWith, listFiles, readFiles, readJson } from '../support/files.js';
import { ok } from '../support/rigs.js';
import { spineBinary } from '../support/spine-binary.js';
import { artPng, atlasOf, hero, leg, skeleton, VERSIONS } from '../support/spine-rigs.js';

const TOLERANCE = 0.25;
const FRAMES = Array.from({ length: 25 }, (_, frame) => frame / 30);
const BETWEEN_FRAMES = Array.from({ length: 83 }, (_, step) => step / 100);

async function bake(json, files = {}) {
  const [source, out] = [folderWith(hero({ 'hero.json': json, ...files })), folderWith()];
  const { warnings } = ok(await bakeIk(source, { out, jobs: 1 }));
  return { source, out, baked: readJson(out, 'hero.json'), warnings: warnings.join('\n') };
}

/** The longest distance between two like vertices, in all clips. */
async function worstError({ source, out }, options = {}) {
  const rigs = await Promise.all([source, out].map((folder) => loadRig(folder)));
  const errors = (await rigs[0].inspect()).armatures[0].clips.flatMap(({ name: clip }) => {
    const [before, after] = rigs.map((rig) =>
      rig.pose({ clip, at: FRAMES, ...options }).samples.flatMap(({ draws }) => draws.flatMap(({ points }) => points)),
    );
    expect([after.length, before.length > 0]).toEqual([before.length, true]);
    return before.map((value, at) => (at % 2 ? Math.hypot(value - after[at], before[at - 1] - after[at - 1]) : 0));
  });
  return Math.max(...errors);
}

const lastTime = (clip) =>
  Math.max(
    ...JSON.stringify(clip)
      .match(/(?<="time":)[\d.]+/g)
      .map(Number),
  );
const namesOf = (constraints = []) => constraints.map(({ name }) => name);

describe.each(VERSIONS)('a leg of %s', async (version) => {
  const json = leg(version);
  const result = await bake(json);
  const { baked } = result;
  const { step, slide } = baked.animations;

  test('plays the same, and nearly so between frames', async () => {
    expect(await worstError(result)).toBeLessThan(TOLERANCE);
    expect(await worstError(result, { at: BETWEEN_FRAMES })).toBeLessThan(10 * TOLERANCE);
  });

  test('has no constraint or timeline of one left, and all else', () => {
    expect(JSON.stringify(baked)).not.toMatch(/"(ik|transform|paths?|constraints)":|knee|level|ride/);
    const [before, after] = [json, baked].map(({ bones, ik, transform, path, constraints, animations, ...rest }) => {
      const { bones: timelines, ik: _, ...others } = animations.step;
      return [rest, others, timelines.goal, namesOf(bones)];
    });
    expect(after).toEqual(before);
  });

  test("has its version's keys, and the clips' lengths", () => {
    const value = version < '4' ? 'angle' : 'value';
    // Both start in the setup pose. Spine 3.7 and earlier need the default values written out.
    expect(step.bones.thigh.rotate[0]).toEqual(version < '3.8' ? { time: 0, angle: 0 } : {});
    expect(slide.bones.bead.translate[0]).toEqual(version < '3.8' ? { time: 0, x: 0, y: 0 } : {});
    expect(Object.keys(step.bones.thigh.rotate[1])).toEqual(['time', value]);
    expect(Object.keys(slide.bones.bead.translate[1])).toEqual(['time', 'x', 'y']);
    expect([lastTime(step), lastTime(slide)]).toEqual([1, 0.8333]);
    // The knee flips where the source's key stands, and not over the frame before.
    const flip = step.bones.shin.rotate.findIndex(({ time }) => time === 0.6667);
    expect(step.bones.shin.rotate[flip - 1].curve).toBe('stepped');
  });

  test('stands solved in its setup pose', () => {
    // Two bones of 50 reach 70.
    const half = (Math.acos(35 / 50) * 180) / Math.PI;
    const [thigh, shin, toe] = baked.bones.slice(1).map(({ rotation }) => rotation);
    expect([thigh, shin, toe]).toEqual([-half, 2 * half, 20 - half].map((angle) => expect.closeTo(angle, 3)));
  });

  test('is written as JSON from a binary too', async () => {
    const fromBinary = await bake(undefined, { 'hero.skel.bytes': spineBinary(json) });
    expect(listFiles(fromBinary.out)).toEqual(['hero.atlas', 'hero.json', 'hero.png']);
    expect(fromBinary.baked.skeleton.spine).toBe(version);
    expect(await worstError({ source: result.source, out: fromBinary.out })).toBeLessThan(TOLERANCE);
  });
});

test('up to 3.8, where a bone turns the short way, a steady spin keeps keys less than half a turn apart', async () => {
  const spin = [0, 120, 240, 360].map((angle, at) => ({ time: at / 4, angle }));
  const json = skeleton('3.8.99', {
    bones: [{ name: 'root' }, { name: 'wheel', parent: 'root' }, { name: 'motor', parent: 'root' }],
    slots: [{ name: 'art', bone: 'wheel', attachment: 'art' }],
    transform: [{ name: 'drive', bones: ['wheel'], target: 'motor' }],
    animations: { spin: { bones: { motor: { rotate: spin } } } },
  });
  const result = await bake(json);
  expect(result.baked.animations.spin.bones.wheel.rotate.length).toBeGreaterThan(3);
  expect(await worstError(result)).toBeLessThan(TOLERANCE);
});

test('motion that lies wholly between two frames gets keys there', async () => {
  const json = leg('4.2.43');
  const twitch = [{ time: 0.1 }, { time: 0.11, y: 60 }, { time: 0.13 }, { time: 1 }];
  json.animations = { twitch: { bones: { goal: { translate: twitch } } } };
  expect(await worstError(await bake(json), { at: [0.105, 0.12] })).toBeLessThan(10 * TOLERANCE);
});

test('a stray key meets a limit', async () => {
  const json = leg('4.2.43');
  json.animations.step.events[0].time = 100;
  const { errors } = await bakeIk(folderWith(hero({ 'hero.json': json })), {
    out: folderWith(),
    limit: { keys: 9000 },
  });
  expect(errors).toEqual([expect.stringMatching(/keys limit.*stray key/)]);
});

test('bones are placed under a parent that is scaled to nothing', async () => {
  const json = leg('4.2.43');
  json.bones.push({ name: 'tail', parent: 'bead', length: 10 });
  json.slots.push({ name: 'tail', bone: 'tail', attachment: 'art' });
  json.skins[0].attachments.tail = { art: { width: 20, height: 8 } };
  Object.assign(json.path[0], { bones: ['bead', 'tail'], spacingMode: 'percent', spacing: 0.3 });
  json.animations.slide.bones = { bead: { scalex: [{ value: 0 }, { time: 0.5, value: 1 }] } };
  const result = await bake(json);
  expect([result.warnings, result.baked.path]).toEqual(['', undefined]);
  expect(await worstError(result, { at: [0, 0.1, 0.5] })).toBeLessThan(TOLERANCE);
});

describe('a constraint is kept, with a warning,', () => {
  test('if it belongs to a skin, and so is one that must follow it', async () => {
    const json = leg('4.2.43');
    json.ik[0].skin = true;
    [json.path[0].order, json.ik[0].order, json.transform[0].order] = [0, 1, 2];
    json.skins.push({ name: 'boots', ik: ['knee'], path: ['ride'] });
    const result = await bake(json);
    const { ik, transform, path: paths, skins, animations } = result.baked;
    expect([ik[0].order, transform[0].order, paths, skins[1]]).toEqual([
      0,
      1,
      undefined,
      { name: 'boots', ik: ['knee'] },
    ]);
    expect(animations.step.ik).toEqual(json.animations.step.ik);
    expect(result.warnings).toMatch(/belong to a skin: "knee"\n.*after other constraints that stay: "level"/);
    expect(await worstError(result, { skin: 'boots' })).toBeLessThan(TOLERANCE);
  });

  test('if its target is in use only with a skin', async () => {
    const json = leg('4.2.43');
    json.bones[4].skin = true;
    json.skins.push({ name: 'boots', bones: ['goal'] });
    const result = await bake(json);
    expect([namesOf(result.baked.ik), result.baked.path]).toEqual([['knee'], undefined]);
    expect(result.warnings).toMatch(/differs between skins: "knee"/);
  });

  test('if a slider drives it', async () => {
    const json = leg('4.3.02');
    json.constraints.unshift({ type: 'slider', name: 'dial', animation: 'slide', time: 0.2 });
    const result = await bake(json);
    expect(namesOf(result.baked.constraints)).toEqual(['dial', 'ride']);
    expect(result.baked.animations.slide).toEqual(json.animations.slide);
    expect(result.warnings).toContain('depend on a slider: "ride"');
  });

  test.each([
    ['follows physics', 'goal', 0, ['knee']],
    ['moves a bone after physics has', 'toe', 0, ['knee']],
    ['but not if physics comes last', 'toe', 3, []],
  ])('%s', async (_, bone, order, kept) => {
    const json = leg('4.2.43');
    for (const [constraint] of [json.ik, json.transform, json.path]) if (order === 0) constraint.order++;
    json.physics = [{ name: 'wobble', bone, order, x: 0.2, inertia: 0.5, damping: 0.8 }];
    const result = await bake(json);
    expect([namesOf(result.baked.ik), result.baked.physics[0].order, result.baked.path]).toEqual([kept, 0, undefined]);
    expect(result.warnings.includes('depend on physics: "knee", "level"')).toBe(kept.length > 0);
    expect(await worstError(result)).toBeLessThan(TOLERANCE);
  });
});

test('a rig without constraints keeps its bytes, and every page comes along', async () => {
  const atlas = `${atlasOf('hero.png')}\n${atlasOf('pages/spare.png', 'unused')}`;
  const { source, out } = await bake(skeleton(), { 'hero.atlas': atlas, 'pages/spare.png': artPng });
  expect(readFiles(out)).toEqual(readFiles(source));
});

test('rigs may share their atlas in the output too', async () => {
  const rigs = { 'hero.json': undefined, 'hero-pro.json': leg('4.2.43'), 'hero-ess.skel': spineBinary(skeleton()) };
  const out = folderWith();
  ok(await bakeIk(folderWith(hero(rigs)), { out, jobs: 1 }));
  expect(listFiles(out)).toEqual(['hero-ess.json', 'hero-pro.json', 'hero.atlas', 'hero.png']);
});

test('a renamed output renames the atlas, and not the page that it names', async () => {
  const out = folderWith();
  ok(await bakeIk(folderWith(hero({ 'hero.json': leg('4.2.43') })), { out: path.join(out, 'plain.json') }));
  expect(listFiles(out)).toEqual(['hero.png', 'plain.atlas', 'plain.json']);
});

test('a zip stays one', async () => {
  const files = readFiles(folderWith(hero({ 'hero.json': undefined, 'hero.skel': spineBinary(leg('4.1.24')) })));
  const out = folderWith();
  ok(await bakeIk(folderWith({ 'a.zip': zipSync(files) }), { out }));
  const entries = unzipSync(fs.readFileSync(path.join(out, 'a.zip')));
  expect(Object.keys(entries).sort()).toEqual(['hero.atlas', 'hero.json', 'hero.png']);
});
