import fs from 'node:fs';
import path from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { bakeIk, loadRig } from '../../src/index.js';
import { binaryRig } from '../support/binary.js';
import { officialPose } from '../support/dragonbones-runtime.js';
import { digest, folderWith, fox, listFiles, made, readJson } from '../support/files.js';
import { armatureOf, dragon, editSkf, ok, showing, tile } from '../support/rigs.js';

async function bake(input, options = {}) {
  const out = folderWith();
  const notes = [];
  const report = ok(await bakeIk(input, { out, ...options, onResult: (result) => notes.push(...result.notes) }));
  return { out, report, notes: notes.join('\n') };
}

const gap = (first, second) => Math.max(...first.map((value, at) => Math.abs(value - second[at])));

async function worstError(source, baked) {
  const rigs = await Promise.all([source, baked].map((input) => loadRig(input)));
  const errors = (await rigs[0].inspect()).armatures[0].clips.map(({ name: clip }) => {
    const [before, after] = rigs.map((rig) =>
      rig.pose({ clip, lastFrame: 'keep' }).samples.flatMap(({ draws }) => draws.flatMap(({ points }) => points)),
    );
    return before.length === after.length ? gap(before, after) : Infinity;
  });
  expect((await rigs[1].inspect()).armatures[0].features).not.toContain('ik');
  return Math.max(...errors);
}

describe.each([
  fox,
  ...['ik', 'layout-0.3', 'layout-0.5', 'spec-rev2', 'bake-editor-kept'].map((name) => made(`skelform/${name}.skf`)),
])('%s', async (input) => {
  const { out } = await bake(input);
  const [source, file] = [input, path.join(out, path.basename(input))].map((name) => fs.readFileSync(name));
  const [before, after] = [source, file].map(armatureOf);

  test('plays the same', async () => {
    expect(await worstError(input, out)).toBeLessThanOrEqual(0.25);
  });

  test('has what the editor and the runtimes rely on', () => {
    expect([after.version, after.baked_ik, after.inverse_kinematics ?? [], after.ik_root_ids ?? []]).toEqual([
      before.version,
      true,
      [],
      [],
    ]);
    expect(after.bones.map(({ name }) => name)).toEqual(before.bones.map(({ name }) => name));
    for (const bone of after.bones) {
      expect([bone.ik_family_id ?? -1, bone.ik_bone_ids]).toEqual([-1, undefined]);
      if (bone.init_pos) expect([bone.init_pos, bone.init_rot]).toEqual([bone.pos, bone.rot]);
    }
    for (const { keyframes } of after.animations) {
      const frames = keyframes.map(({ frame = 0 }) => frame);
      expect(frames).toEqual(frames.toSorted((a, b) => a - b));
      for (const key of keyframes) {
        expect(key.element_str ?? key.element).not.toMatch(/^Ik|Mimic/);
        if (before.version) expect(key.transition ?? (key.start_handle && key.end_handle)).toBeDefined();
        if (!(before.version >= '0.5')) continue;
        expect(key.next_kf).toBe(
          keyframes.findIndex(
            (other) => other.bone_id === key.bone_id && other.element === key.element && other.frame > key.frame,
          ),
        );
      }
    }
  });

  test('keeps editor.json and the images as they are', () => {
    const others = (zip) =>
      Object.entries(unzipSync(zip))
        .filter(([name]) => name !== 'armature.json')
        .map(([name, bytes]) => name + Buffer.from(bytes).toString('base64'));
    expect(others(file)).toEqual(others(source));
  });
});

test('a joint that does not move gets no key, and unknown fields pass through', async () => {
  const still = editSkf(fs.readFileSync(made('skelform/bake-source.skf')), (rig) => {
    rig.studio = { note: 'keep me' };
    rig.animations = [{ name: 'blink', fps: 12, keyframes: [{ frame: 9, bone_id: 1, element: 'TintR', value: 0 }] }];
  });
  const baked = armatureOf(fs.readFileSync(path.join((await bake(folderWith({ 'a.skf': still }))).out, 'a.skf')));
  expect(baked.animations[0].keyframes.map(({ bone_id, element }) => `${bone_id} ${element}`)).toEqual(['1 TintR']);
  expect(baked.studio).toEqual({ note: 'keep me' });
});

test('a looser tolerance keeps fewer keys', async () => {
  const [tight, loose] = await Promise.all([0.01, 3].map((tolerance) => bake(fox, { tolerance })));
  const joints = new Set(armatureOf(fs.readFileSync(fox)).inverse_kinematics.flatMap(({ bone_ids }) => bone_ids));
  const keysIn = ({ out }) =>
    armatureOf(fs.readFileSync(path.join(out, 'fox.skf')))
      .animations.flatMap(({ keyframes }) => keyframes)
      .filter(({ bone_id }) => joints.has(bone_id)).length;
  expect(keysIn(loose)).toBeLessThan(keysIn(tight) / 2);
  expect(await worstError(fox, tight.out)).toBeLessThanOrEqual(0.01);
});

/** A leg under a stretched parent, whose target goes once around it. */
function circling(version) {
  const around = Array.from({ length: 9 }, (_, step) => ({
    duration: 2,
    tweenEasing: 0,
    transform: { x: 40 * Math.cos((step * Math.PI) / 4), y: 40 * Math.sin((step * Math.PI) / 4) },
  }));
  const bone = [
    { name: 'root', transform: { scX: 1.4, skX: 10, skY: 10 } },
    { name: 'thigh', parent: 'root' },
    { name: 'shin', parent: 'thigh', length: 25, transform: { x: 25 } },
    { name: 'goal' },
  ];
  const clip = {
    name: 'go',
    duration: 16,
    playTimes: 0,
    bone: [
      { name: 'goal', frame: around },
      { name: 'shin', frame: [{ duration: 5 }, { event: 'step' }] },
    ],
  };
  const parts = {
    bone,
    slot: [{ name: 'art', parent: 'shin' }],
    ...showing({ name: 'tile', transform: { x: 30, scY: 6 } }),
    ik: [{ name: 'leg', bone: 'shin', target: 'goal', chain: 1 }],
    animation: [clip],
  };
  return folderWith(dragon(parts, {}, { version }));
}

test.each([
  ['made/ik', made('dragonbones/ik'), 'ik_ske.json'],
  ['4.5', circling('4.5'), 'rig_ske.json'],
])('the official DragonBones runtime plays %s the same, baked or not', async (_, input, name) => {
  const { out } = await bake(input, { tolerance: 0.05 });
  const [source, baked] = [input, out].map((folder) => readJson(folder, name));
  expect([baked.version, baked.armature[0].ik, listFiles(out)]).toEqual([source.version, undefined, listFiles(input)]);
  // This runtime misreads IK timelines, so the clips that have them are left to the next test.
  const clips = source.armature[0].animation.filter(({ ik }) => !ik);
  expect(clips.length).toBeGreaterThan(0);
  for (const { name: clip, duration } of clips) {
    for (let frame = 0; frame < duration; frame++) {
      const [before, after] = [source, baked].map((skeleton) =>
        officialPose(skeleton, clip, frame / (source.armature[0].frameRate ?? source.frameRate)),
      );
      expect(gap(before, after), `${clip} ${frame}`).toBeLessThan(0.25);
    }
  }
});

test('IK timelines are baked, and events on joints stay', async () => {
  expect(await worstError(made('dragonbones/ik'), (await bake(made('dragonbones/ik'))).out)).toBeLessThanOrEqual(0.25);
  const { frame } = readJson((await bake(circling('4.5'))).out, 'rig_ske.json').armature[0].animation[0].bone.find(
    ({ name }) => name === 'shin',
  );
  expect(
    frame
      .slice(
        0,
        frame.findIndex(({ event }) => event === 'step'),
      )
      .reduce((sum, { duration }) => sum + duration, 0),
  ).toBe(5);
});

test('a binary rig becomes 5.5 JSON, with its weights and curves', async () => {
  const input = folderWith({ 'rig_ske.dbbin': binaryRig(), 'tile.png': tile });
  const { out } = await bake(input);
  expect([listFiles(out), readJson(out, 'rig_ske.json').version]).toEqual([['rig_ske.json', 'tile.png'], '5.5']);
  expect(await worstError(input, out)).toBeLessThanOrEqual(0.25);
});

test('a renamed output takes its images along', async () => {
  const out = folderWith();
  ok(await bakeIk(made('dragonbones/ik'), { out: path.join(out, 'plain_ske.json') }));
  expect(await worstError(made('dragonbones/ik'), out)).toBeLessThanOrEqual(0.25);
});

test('a rig without IK is copied', async () => {
  const { out, notes } = await bake(made('dragonbones/atlas'));
  expect([digest(out, listFiles), notes]).toEqual([
    digest(made('dragonbones/atlas')),
    expect.stringContaining('no IK'),
  ]);
});

test('over the tolerance is a failure, and the input is never overwritten', async () => {
  const folder = folderWith({ 'a.skf': fs.readFileSync(made('skelform/bake-source.skf')) });
  const before = digest(folder);
  expect((await bakeIk(folder, { out: path.join(folder, 'out'), tolerance: 1e-12 })).errors).toEqual([
    expect.stringContaining('over the tolerance'),
  ]);
  expect((await bakeIk(folder, { out: folder })).errors).toEqual([expect.stringContaining('overwrite its own input')]);
  expect(digest(folder)).toEqual(before);
});

describe('SkelForm', () => {
  const bakedArmature = ({ out }, name) => armatureOf(fs.readFileSync(path.join(out, name)));

  test('gets curves, whose keys are no larger than linear ones', async () => {
    const keys = bakedArmature(await bake(fox), 'fox.skf').animations.flatMap(({ keyframes }) => keyframes);
    const curved = keys.filter(({ handle_preset }) => handle_preset === 'Custom');
    expect(curved.length).toBeGreaterThan(0);
    for (const { start_handle, end_handle, value } of curved)
      expect(JSON.stringify([start_handle, end_handle, value])).not.toMatch(/\.\d{7}/);
  });

  test('keeps one family of several, with its keys and a new number', async () => {
    const input = made('skelform/ik.skf');
    const source = armatureOf(fs.readFileSync(input));
    const family = source.inverse_kinematics[2];
    const result = await bake(input, { keep: source.bones[family.bone_ids[0]].name });
    const baked = bakedArmature(result, 'ik.skf');
    expect([baked.baked_ik, baked.inverse_kinematics]).toEqual([false, [{ ...family, id: 0 }]]);
    expect(baked.bones.flatMap(({ id, ik_family_id }) => (ik_family_id === 0 ? id : []))).toEqual(family.bone_ids);
    const keysOfFamily = ({ animations }) =>
      animations.flatMap(({ keyframes }) =>
        keyframes.filter(({ bone_id }) => family.bone_ids.includes(bone_id)).map(({ next_kf, ...key }) => key),
      );
    expect(keysOfFamily(baked)).toEqual(keysOfFamily(source));
  });

  test('loses its IK targets to --prune, in editor.json too', async () => {
    const source = armatureOf(fs.readFileSync(fox));
    const edited = unzipSync(fs.readFileSync(fox));
    edited['editor.json'] = strToU8(JSON.stringify({ bones: source.bones.map(({ name }) => ({ note: name })) }));
    const result = await bake(folderWith({ 'a.skf': zipSync(edited) }), { prune: true });
    const target = source.bones[source.inverse_kinematics[0].target_id].name;
    expect(result.report.baked[0].removed.bones).toContain(target);
    const names = bakedArmature(result, 'a.skf').bones.map(({ name }) => name);
    const editor = JSON.parse(strFromU8(unzipSync(fs.readFileSync(path.join(result.out, 'a.skf')))['editor.json']));
    expect([names.includes(target), editor.bones.map(({ note }) => note)]).toEqual([false, names]);
  });
});
