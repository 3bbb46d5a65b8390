import { describe, expect, it } from 'vitest';
import { readRig } from '../support/armatures.js';
import { prunedJson, pruningsOf } from '../support/pruning.js';
import { tile } from '../support/rigs.js';

const texture = { name: 'tile', offset: { x: 0, y: 0 }, size: { x: 8, y: 8 } };
const art = { atlases: [{ filename: 'atlas0.png' }], styles: [{ name: 'Default', textures: [texture] }] };
const triangle = { vertices: [{}, {}, {}], indices: [0, 1, 2] };

const bone = (name, parent_id = -1, more = {}) => ({ name, parent_id, ...more });
const numbered = (...bones) => bones.map((own, id) => ({ id, ...own }));
const key = (frame, bone_id, more = {}) => ({ frame, bone_id, element: 'PositionX', value: 3, ...more });

function load(armature, files = {}) {
  return readRig({ 'armature.json': { version: '0.5.0', ...art, ...armature }, 'atlas0.png': tile, ...files });
}
const pruned = async (...rig) => prunedJson(await load(...rig));

describe('pruning a SkelForm armature', () => {
  const bones = numbered(bone('goal'), bone('body'), bone('head', 1, { tex: 'tile' }));

  it('returns the same bytes if every bone names a texture, even one that no style has or that only a key names', async () => {
    const loaded = await load({
      bones: numbered(bone('shown', -1, { tex: 'tile' }), bone('hat', 0, { tex: 'unknown' }), bone('flash', 0)),
      animations: [{ keyframes: [key(0, 2, { element: 'Texture', value_str: 'tile' })] }],
    });
    expect(await loaded.format.prune(loaded.source, pruningsOf(loaded))).toBe(loaded.source.bytes);
  });

  it('renumbers bones and keys, relinks the keys, and keeps the length', async () => {
    const keyframes = [key(0, 0, { next_kf: 3 }), key(0, 2, { next_kf: 2 }), key(4, 2, { value: 8 }), key(9, 0)];
    const json = await pruned({ bones, animations: [{ keyframes }] });
    expect(json.bones).toEqual(numbered(bone('body'), bone('head', 0, { tex: 'tile' })));
    expect(json.animations[0].keyframes).toEqual([
      key(0, 1, { next_kf: 1 }),
      key(4, 1, { value: 8, next_kf: 2 }),
      key(9, 1, { value: 8, next_kf: -1 }),
    ]);
  });

  it.each([
    ['0.5.0', { element: 'PositionX' }, { element: 'Rotation' }],
    ['0.2.0', { element: 0, element_str: 'PositionX' }, { element: 2, element_str: 'Rotation' }],
  ])('keeps the length of an emptied clip by a key at rest, in %s', async (version, before, after) => {
    const turned = numbered(bone('goal'), bone('body', -1, { tex: 'tile', rot: 0.5 }));
    const json = await pruned({ version, bones: turned, animations: [{ keyframes: [key(9, 0, before)] }] });
    expect(json.animations[0].keyframes).toEqual([key(9, 0, { ...after, value: 0.5 })]);
  });

  it('renumbers the tables, binds and families of the table layout', async () => {
    const binds = (id) => [{ bone_id: id, verts: [{ id: 0 }] }];
    const json = await pruned({
      version: '0.7.0',
      bones: numbered(
        bone('bare', -1, { visuals_id: 0, physics_id: 0, ik_family_id: 0 }),
        bone('goal'),
        bone('arm', -1, { visuals_id: 1, physics_id: 1, ik_family_id: 1 }),
        bone('hand', 2),
        bone('bound', 2),
      ),
      visuals: [{}, { tex: 'tile', ...triangle, binds: binds(4) }],
      physics: [{}, { sway: 1 }],
      inverse_kinematics: [
        { id: 0, bone_ids: [0], target_id: -1 },
        { id: 1, bone_ids: [2, 3], target_id: 1 },
      ],
    });
    const arm = bone('arm', -1, { visuals_id: 0, physics_id: 0, ik_family_id: 0 });
    expect(json.bones).toEqual(numbered(bone('goal'), arm, bone('hand', 1), bone('bound', 1)));
    expect(json.visuals).toEqual([{ tex: 'tile', ...triangle, binds: binds(3) }]);
    expect(json.physics).toEqual([{ sway: 1 }]);
    expect(json.inverse_kinematics).toEqual([{ id: 0, bone_ids: [1, 2], target_id: 0 }]);
  });

  it('renumbers a family of the flat layout, and drops a disabled one without moving its joints', async () => {
    const family = (ik_bone_ids, ik_target_id) => ({ ik_family_id: 0, ik_bone_ids, ik_target_id });
    const armature = {
      ik_root_ids: [1, 3],
      bones: numbered(
        bone('goal'),
        bone('arm', -1, family([1, 2], 0)),
        bone('hand', 1, { tex: 'tile', pos: { x: 5, y: 7 } }),
        bone('leg', -1, family([3, 4], 2)),
        bone('foot', 3),
      ),
    };
    const json = await pruned(armature, { 'editor.json': { bones: [{}, { ik_disabled: true }] } });
    expect(json.ik_root_ids).toEqual([2]);
    expect(json.bones[0].ik_bone_ids).toBeUndefined();
    expect(json.bones.slice(1, 3)).toMatchObject([{ pos: { x: 5, y: 0 } }, family([2, 3], 1)]);
  });

  it('follows the ids of version 0.1, which need not be positions', async () => {
    const armature = {
      bones: [bone('goal', -1, { id: 7 }), bone('body', -1, { id: 5 }), bone('head', 5, { id: 0, tex_idx: 0 })],
      animations: [{ keyframes: [key(2, 7), key(2, 0)] }],
      textures: [texture],
    };
    const json = await prunedJson(await readRig({ 'armature.json': { armature }, 'textures.png': tile }));
    expect(json.armature.bones).toEqual(numbered(bone('body'), bone('head', 0, { tex_idx: 0 })));
    expect(json.armature.animations[0].keyframes).toEqual([key(2, 1)]);
  });

  it("removes the bones' entries from editor.json", async () => {
    const editor = { bones: [{ folded: true }, { ik_disabled: true }, { locked: true }], styles: [{ active: true }] };
    const loaded = await load({ bones }, { 'editor.json': editor });
    const files = await loaded.format.pruneCompanions(loaded.source, pruningsOf(loaded));
    expect(JSON.parse(files.get('editor.json').toString())).toEqual({ ...editor, bones: editor.bones.slice(1) });
  });
});
