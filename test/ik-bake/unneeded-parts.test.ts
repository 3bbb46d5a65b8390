import { describe, expect, it } from 'vitest';
import { unneededParts } from '../../src/ik-bake/prune/unneeded-parts.js';
import { readRig, spineRig } from '../support/armatures.js';
import { bonesOf, named, SPINE_ART, SPINE_PATH, spineSlots, weightedTo } from '../support/pruning.js';
import { dragon } from '../support/rigs.js';
import { leg } from '../support/spine-rigs.js';

function unneeded({ armatures: [armature] }, removed = [], kept = []) {
  const { bones, slots } = unneededParts(armature, new Set(removed), new Set(kept));
  return { bones: named(armature.bones, bones), slots: named(armature.slots, slots) };
}

const mesh = (bone) => ({ type: 'mesh', uvs: [0, 0, 1, 0, 1, 1], triangles: [0, 1, 2], vertices: weightedTo(bone, 3) });

describe('unneeded bones', () => {
  it('are those that only the removed constraints needed', async () => {
    const rig = await spineRig(leg('4.2.43'));
    expect(unneeded(rig)).toEqual({ bones: [], slots: [] });
    expect(unneeded(rig, [0])).toEqual({ bones: ['goal'], slots: [] });
    expect(unneeded(rig, [2])).toEqual({ bones: [], slots: ['rail'] });
  });

  it('exclude a kept bone and its ancestors, but not its children', async () => {
    const rig = await spineRig({ bones: bonesOf('arm', 'arm/hand', 'hand/finger', 'tail') });
    expect(unneeded(rig, [], [2]).bones).toEqual(['finger', 'tail']);
  });

  it('exclude those of points, boxes, empty slots, and weights in any skin', async () => {
    const box = { type: 'boundingbox', vertexCount: 3, vertices: weightedTo(3, 3) };
    const { slots, skins } = spineSlots(
      { tip: { type: 'point' }, hand: undefined, box, art: SPINE_ART },
      { tip: 'tip', hand: 'hand' },
    );
    skins.push({ name: 'other', attachments: { art: { art: mesh(4) } } });
    const rig = await spineRig({ bones: bonesOf('tip', 'hand', 'boxed', 'skinned', 'bare'), slots, skins });
    expect(unneeded(rig)).toEqual({ bones: ['bare'], slots: [] });
  });

  it('exclude what transform constraints, physics and sliders read or move', async () => {
    const parts = {
      bones: bonesOf('source', 'follower', 'spring', 'driver', 'slid', 'bare'),
      constraints: [
        { type: 'transform', name: 'copy', bones: ['follower'], source: 'source' },
        { type: 'physics', name: 'sway', bone: 'spring' },
        { type: 'slider', name: 'dial', animation: 'turn', bone: 'driver', property: 'x' },
      ],
      animations: { turn: { bones: { slid: { rotate: [{ value: 5 }] } } } },
    };
    expect(unneeded(await spineRig(parts, '4.3.02')).bones).toEqual(['bare']);
  });

  it('exclude lattices and the bones of events, and include a bare second root', async () => {
    const lattice = { type: 'surface', segmentX: 1, segmentY: 1, vertices: [0, 0, 1, 0, 0, 1, 1, 1] };
    const bone = [...bonesOf('muzzle'), { name: 'warp', parent: 'root', ...lattice }, { name: 'goal' }];
    const animation = [{ name: 'fire', duration: 1, frame: [{ events: [{ name: 'shot', bone: 'muzzle' }] }] }];
    expect(unneeded((await readRig(dragon({ bone, animation }))).rig).bones).toEqual(['goal']);
  });

  it('leave a root even if nothing is drawn', async () => {
    expect(unneeded(await spineRig({ bones: bonesOf('arm'), slots: [], skins: [] })).bones).toEqual(['arm']);
  });
});

describe('unneeded slots', () => {
  it('take their bone and the bones of their weights along', async () => {
    const rail = { ...SPINE_PATH, vertices: weightedTo(2, 6) };
    const rig = await spineRig({ bones: bonesOf('holder', 'bend'), ...spineSlots({ rail }, { rail: 'holder' }) });
    expect(unneeded(rig)).toEqual({ bones: ['holder', 'bend'], slots: ['rail'] });
  });

  it('exclude the end of a clipping attachment, and a slot with art in another skin', async () => {
    const mask = { type: 'clipping', end: 'last', vertexCount: 3, vertices: [0, 0, 9, 0, 0, 9] };
    const parts = spineSlots({ mask, last: SPINE_PATH, mixed: SPINE_PATH, rail: SPINE_PATH });
    parts.skins.push({ name: 'other', attachments: { mixed: { art: SPINE_ART } } });
    expect(unneeded(await spineRig(parts)).slots).toEqual(['rail']);
  });

  it('exclude those that an event or an action names', async () => {
    const names = ['heard', 'played', 'rail'];
    const display = [{ type: 'path', name: 'rail', vertices: SPINE_PATH.vertices }];
    const key = { events: [{ name: 'step', slot: 'heard' }], actions: [{ gotoAndPlay: 'go', slot: 'played' }] };
    const files = dragon({
      slot: names.map((name) => ({ name, parent: 'root' })),
      skin: [{ slot: names.map((name) => ({ name, display })) }],
      animation: [{ name: 'go', duration: 1, frame: [key] }],
    });
    expect(unneeded((await readRig(files)).rig).slots).toEqual(['rail']);
  });

  it('exclude a path that a slider deforms', async () => {
    const parts = {
      ...spineSlots({ bent: SPINE_PATH, rail: SPINE_PATH }),
      constraints: [{ type: 'slider', name: 'dial', animation: 'bend' }],
      animations: { bend: { attachments: { default: { bent: { art: { deform: [{ time: 1, vertices: [1] }] } } } } } },
    };
    expect(unneeded(await spineRig(parts, '4.3.02')).slots).toEqual(['rail']);
  });

  it('exclude a member of a draw-order folder only if another slot lies inside the folder', async () => {
    const withFolder = (slots) => ({
      ...spineSlots({ back: SPINE_ART, middle: SPINE_ART, rail: SPINE_PATH }),
      animations: { swap: { drawOrderFolder: [{ slots, keys: [{ offsets: [{ slot: 'rail', offset: -1 }] }] }] } },
    });
    expect(unneeded(await spineRig(withFolder(['back', 'rail']), '4.3.02')).slots).toEqual([]);
    expect(unneeded(await spineRig(withFolder(['middle', 'rail']), '4.3.02')).slots).toEqual(['rail']);
  });
});
