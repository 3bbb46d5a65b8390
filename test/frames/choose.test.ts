import { describe, expect, test } from 'vitest';
import { loadRig, sheet } from '../../src/index.js';
import { folderWith, readJson } from '../support/files.js';
import { pixelAt } from '../support/pictures.js';
import { dragon, framesOf, ok, slide } from '../support/rigs.js';
import { hero, skeleton } from '../support/spine-rigs.js';

const rise = (name, ys) => ({
  name,
  duration: ys.length - 1,
  playTimes: 0,
  bone: [{ name: 'hand', translateFrame: ys.map((y) => ({ duration: 1, tweenEasing: 0, y })) }],
});

/** A body at the origin, and a weapon 20 to its right. Each is 8 pixels square. */
const armed = {
  bone: [{ name: 'root' }, { name: 'hand', parent: 'root', transform: { x: 20 } }],
  slot: [
    { name: 'body', parent: 'root' },
    { name: 'weapon', parent: 'hand' },
  ],
  skin: [{ slot: ['body', 'weapon'].map((name) => ({ name, display: [{ name: 'tile' }] })) }],
  animation: [slide('walk', [0, 2, 4, 6, 0]), slide('debug-a', [0, 1]), slide('!odd', [0, 1]), rise('aim', [0, 10, 0])],
};

async function bake(options, armature = armed) {
  const out = folderWith();
  const report = await sheet(folderWith(dragon(armature)), { ...options, out });
  return { ...report, clips: report.errors.length > 0 ? {} : readJson(out, 'rig-0.json').meta.rigbake.clips };
}

describe('--clip', () => {
  test.each([
    [['!walk'], ['debug-a', '!odd', 'aim']],
    [
      ['!debug*', '!AIM'],
      ['walk', '!odd'],
    ],
    [
      ['aim', '*a*', '!debug-a'],
      ['aim', 'walk'],
    ],
    [['!odd'], ['!odd']],
  ])('%j bakes %j', async (clip, names) => {
    expect(Object.keys(ok(await bake({ clip })).clips)).toEqual(names);
  });

  test('leaving out a clip that is not there warns, and leaving out all fails', async () => {
    expect(ok(await bake({ clip: '!run' })).warnings).toEqual([expect.stringContaining('no clip "run" to leave out')]);
    expect((await bake({ clip: '!*' })).errors).toEqual([expect.stringContaining('leaves out all of its clips')]);
  });
});

test('an overlay plays on its own clock, and is left out of all clips', async () => {
  const { samples } = (await loadRig(dragon(armed))).pose({ clip: 'walk', overlay: 'aim' });
  expect(samples.map(({ bones }) => bones.hand)).toEqual([
    [20, 0],
    [22, 10],
    [24, 0],
    [26, 10],
  ]);
  expect(Object.keys(ok(await bake({ overlay: 'aim' })).clips)).toEqual(['walk', 'debug-a', '!odd']);
  expect((await bake({ overlay: 'shoot' })).errors).toEqual([expect.stringContaining('no clip "shoot"')]);
});

test('--speed 0.5 gives twice the frames at the same rate', async () => {
  expect(ok(await bake({ clip: 'walk', speed: 0.5 })).clips.walk).toMatchObject({ frameCount: 8, fps: 10, loop: true });
});

test('--once adds the end pose, and reaches the metadata', async () => {
  const { clips } = ok(await bake({ once: 'w*' }));
  expect([clips.walk, clips.aim]).toMatchObject([
    { frameCount: 5, loop: false },
    { frameCount: 2, loop: true },
  ]);
});

describe('--hide and --only', () => {
  test.each([
    [{}, [255, 255]],
    [{ hide: 'weapon' }, [255, 0]],
    [{ only: 'wea*' }, [0, 255]],
    [{ only: '*', hide: 'body' }, [0, 255]],
    [{ hide: 'weapon', fit: '56x16' }, [255, 0]],
  ])("%j keeps the whole rig's cell", async (options, alphas) => {
    const [frame] = await framesOf(folderWith(dragon(armed)), { ...options, clip: 'walk', at: 0, filter: 'nearest' });
    const scale = options.fit ? 2 : 1;
    expect([frame.width, frame.height]).toEqual([28 * scale, 8 * scale]);
    expect([4, 24].map((x) => pixelAt(frame, x * scale, 4)[3])).toEqual(alphas);
  });

  test.each([
    [{ only: 'weapon' }, ['weapon']],
    [{ only: 'rider' }, ['body', 'weapon']],
    [{ hide: 'body' }, ['horse', 'weapon']],
    [{ hide: 'rider' }, ['horse']],
  ])('%j reaches into a nested armature', async (options, drawn) => {
    const horse = {
      name: 'rig',
      bone: [{ name: 'root' }],
      slot: ['horse', 'rider'].map((name) => ({ name, parent: 'root' })),
      skin: [
        {
          slot: [
            { name: 'horse', display: [{ name: 'tile' }] },
            { name: 'rider', display: [{ type: 'armature', name: 'knight' }] },
          ],
        },
      ],
    };
    const rig = await loadRig(dragon({}, {}, { armature: [horse, { ...armed, name: 'knight' }] }));
    expect(rig.pose(options).samples[0].draws.map(({ name }) => name)).toEqual(drawn);
  });

  test('a mistyped slot lists the real ones, as inspect does', async () => {
    expect((await bake({ hide: 'wepon' })).errors).toEqual([expect.stringContaining('Its slots are "body", "weapon"')]);
    expect((await (await loadRig(dragon(armed))).inspect()).armatures[0].slots).toEqual(['body', 'weapon']);
  });
});

describe('without --skin', () => {
  const slots = ['a', 'b', 'c'].map((name) => ({ name, bone: 'root', attachment: 'art' }));
  const skin = (name, ...filled) => ({
    name,
    attachments: Object.fromEntries(filled.map((slot) => [slot, { art: { width: 6, height: 4 } }])),
  });
  const rigWith = (...skins) => folderWith(hero({ 'hero.json': skeleton('4.2.43', { slots, skins }) }));
  const outfits = [skin('hat', 'a'), skin('knight', 'a', 'b', 'c')];

  test('a default skin without art gives way to the fullest, but not in a pose', async () => {
    const input = rigWith(skin('default'), ...outfits);
    expect(ok(await sheet(input, { out: folderWith() })).warnings).toEqual([
      expect.stringMatching(/draws nothing, so "knight" is baked.*"hat", "knight"$/),
    ]);
    expect((await loadRig(input)).pose().samples[0].draws).toEqual([]);
  });

  test('a default skin that draws little is baked, and the others are listed', async () => {
    expect(ok(await sheet(rigWith(skin('default', 'c'), ...outfits), { out: folderWith() })).warnings).toEqual([
      expect.stringMatching(/draws little or nothing; .*"hat", "knight"$/),
    ]);
  });
});
