import { describe, expect, it } from 'vitest';
import { namesOf, poseAt, spineRig } from '../support/armatures.js';
import {
  bonesOf,
  loadSpine,
  prunedJson,
  pruningsOf,
  SPINE_ART,
  SPINE_PATH,
  spineSlots,
  weightedTo,
} from '../support/pruning.js';
import { VERSIONS } from '../support/spine-rigs.js';

const pruned = async (...rig) => prunedJson(await loadSpine(...rig));
const mesh = (bone) => ({ type: 'mesh', uvs: [0, 0, 1, 0, 1, 1], triangles: [0, 1, 2], vertices: weightedTo(bone, 3) });

describe('pruning a Spine skeleton', () => {
  it('returns the same bytes if there is nothing to remove', async () => {
    const loaded = await loadSpine({});
    expect(await loaded.format.prune(loaded.source, pruningsOf(loaded))).toBe(loaded.source.bytes);
  });

  it.each(VERSIONS)('removes parts with their timelines, and renumbers weights, in %s', async (version) => {
    const { slots, skins } = spineSlots({ rail: SPINE_PATH, art: mesh(2) });
    const still = { translate: [{ time: 1, x: 0, y: 0 }] };
    const deform = [{ time: 0, vertices: [1] }];
    const clip = {
      bones: { goal: still, arm: still },
      slots: { rail: { attachment: [{ time: 0, name: null }] } },
      ...(version < '4.1'
        ? { deform: { default: { rail: { art: deform } } } }
        : { attachments: { default: { rail: { art: { deform } } } } }),
    };
    const isOld = version < '3.8';
    const parts = { slots, skins: isOld ? { default: skins[0].attachments } : skins, animations: { clip } };
    const json = await pruned({ bones: bonesOf('goal', 'arm'), ...parts }, version);
    expect([json.bones, json.slots]).toEqual([bonesOf('arm'), [slots[1]]]);
    expect(isOld ? json.skins.default : json.skins[0].attachments).toEqual({ art: { art: mesh(1) } });
    expect(json.animations.clip).toEqual({ bones: { arm: still } });
  });

  it('leaves unweighted vertices that could be read as weights', async () => {
    const box = { type: 'boundingbox', vertexCount: 5, vertices: weightedTo(2, 2) };
    const json = await pruned({ bones: bonesOf('goal', 'arm'), ...spineSlots({ box }, { box: 'arm' }) });
    expect(json.skins[0].attachments.box.art).toEqual(box);
  });

  it('keeps a duration by extending a timeline, or else by a key on the root', async () => {
    const goal = { rotate: [{ time: 2, value: 9 }] };
    const animations = { alone: { bones: { goal } }, waving: { bones: { goal, arm: { rotate: [{ value: 5 }] } } } };
    const json = await pruned({
      bones: bonesOf('goal', 'arm'),
      ...spineSlots({ art: SPINE_ART }, { art: 'arm' }),
      animations,
    });
    expect(json.animations.alone.bones).toEqual({ root: { translate: [{ time: 2, x: 0, y: 0 }] } });
    expect(json.animations.waving.bones).toEqual({ arm: { rotate: [{ value: 5 }, { time: 2, value: 5 }] } });
  });

  it('lets a skin still activate the ancestors of a removed bone', async () => {
    const bones = bonesOf('cape', 'cape/hem', 'goal').map((bone) => ({ ...bone, skin: bone.name !== 'root' }));
    const { slots, skins } = spineSlots({ art: SPINE_ART }, { art: 'cape' });
    const json = await pruned({ bones, slots, skins: [...skins, { name: 'caped', bones: ['hem', 'goal'] }] });
    expect(json.skins[1].bones).toEqual(['cape']);
  });

  it('keeps the draw order for every move of one or two slots', async () => {
    const names = ['a', 'rail', 'b', 'c'];
    const moves = names.flatMap((slot, from) => names.map((_, to) => ({ slot, from, to })));
    const pairs = moves.flatMap((first) =>
      moves.flatMap((second) => (second.from > first.from && second.to !== first.to ? [[first, second]] : [])),
    );
    const keys = [...moves.map((move) => [move]), ...pairs];
    const drawOrder = keys.map((key, time) => ({
      time,
      offsets: key.map(({ slot, from, to }) => ({ slot, offset: to - from })),
    }));
    const parts = spineSlots({ a: SPINE_ART, rail: SPINE_PATH, b: SPINE_ART, c: SPINE_ART });
    const clip = { drawOrder: [...drawOrder, { time: keys.length }] };
    const rig = await spineRig(await pruned({ ...parts, animations: { clip } }));
    for (const [time, key] of keys.entries()) {
      const others = names.filter((name) => !key.some(({ slot }) => slot === name));
      const order = names.map((_, place) => key.find(({ to }) => to === place)?.slot ?? others.shift());
      expect(namesOf(poseAt(rig, time))).toEqual(order.filter((name) => name !== 'rail'));
    }
  });

  it('rewrites the keys of a draw-order folder, and drops an emptied folder', async () => {
    const drawOrderFolder = [
      { slots: ['a', 'rail', 'b'], keys: [{ offsets: [{ slot: 'a', offset: 2 }] }] },
      { slots: ['track'], keys: [{}] },
    ];
    const parts = spineSlots({ a: SPINE_ART, rail: SPINE_PATH, b: SPINE_ART, track: SPINE_PATH });
    const json = await pruned({ ...parts, animations: { clip: { drawOrderFolder } } }, '4.3.02');
    expect(json.animations.clip.drawOrderFolder).toEqual([
      { slots: ['a', 'b'], keys: [{ offsets: [{ slot: 'a', offset: 1 }] }] },
    ]);
  });

  it('refuses to remove the bone of a mesh whose image is missing', async () => {
    const parts = { bones: bonesOf('arm'), ...spineSlots({ art: SPINE_ART, lost: { ...mesh(1), path: 'lost' } }) };
    await expect(pruned(parts)).rejects.toThrow(/needs the bone "arm".*--keep-bone/);
  });

  it('refuses to remove the target of a constraint that does not run', async () => {
    const parts = { bones: bonesOf('goal'), ik: [{ name: 'aim', order: 7, bones: ['root'], target: 'goal' }] };
    await expect(pruned(parts)).rejects.toThrow(/"aim" does not run/);
  });
});

describe('keying a clipping attachment off', () => {
  const mask = { type: 'clipping', vertexCount: 3, vertices: [0, 0, 9, 0, 0, 9] };
  const length = { bones: { root: { rotate: [{ time: 5 }] } } };

  async function keyed(clip, ...spans) {
    const loaded = await loadSpine({ ...spineSlots({ mask, art: SPINE_ART }), animations: { other: length, clip } });
    const idleClipping = [{ slot: 0, clip: 1, spans: spans.map(([start, end]) => ({ start, end })) }];
    return prunedJson(loaded, [{ bones: new Set(), slots: new Set(), idleClipping }]);
  }
  const keysOf = ({ animations }) => animations.clip.slots.mask.attachment.map(({ time, name }) => `${time} ${name}`);

  it('returns to the setup attachment, and leaves other clips and the setup pose', async () => {
    const json = await keyed(length, [1, 2], [3, Infinity]);
    expect(keysOf(json)).toEqual(['0 art', '1 null', '2 art', '3 null']);
    expect([json.animations.other, json.slots[0].attachment]).toEqual([length, 'art']);
  });

  it("merges with the slot's own keys, of which the last sets the duration", async () => {
    const attachment = [{ time: 1 }, { time: 2, name: 'art' }, { time: 4 }, { time: 6, name: 'art' }];
    const alpha = [{ value: 1 }];
    const json = await keyed({ slots: { mask: { attachment, alpha } } }, [0, 3], [5, Infinity]);
    expect(keysOf(json)).toEqual(['0 null', '1 null', '2 null', '3 art', '4 null', '6 null']);
    expect(json.animations.clip.slots.mask.alpha).toEqual(alpha);
  });
});
