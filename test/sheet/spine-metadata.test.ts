import { expect, test } from 'vitest';
import { sheet } from '../../src/index.js';
import { folderWith, readJson } from '../support/files.js';
import { ok } from '../support/rigs.js';
import { hero, skeleton } from '../support/spine-rigs.js';

/** Spine has y up and turns counter-clockwise. The muzzle goes at 0.1 s, and both feet have a point "sole". */
const rig = skeleton('4.2.43', {
  bones: [{ name: 'root' }, { name: 'hand', parent: 'root', x: 10, y: 20, rotation: 90 }],
  slots: [
    { name: 'art', bone: 'root', attachment: 'art' },
    { name: 'gun', bone: 'hand', attachment: 'muzzle' },
    { name: 'left', bone: 'root', attachment: 'sole' },
    { name: 'right', bone: 'root', attachment: 'sole' },
    { name: 'hit', bone: 'root', attachment: 'body' },
  ],
  skins: [
    {
      name: 'default',
      attachments: {
        art: { art: { width: 6, height: 4 } },
        gun: { muzzle: { type: 'point', x: 5, rotation: -60 } },
        left: { sole: { type: 'point', x: -1 } },
        right: { sole: { type: 'point', x: 1 } },
        hit: { body: { type: 'boundingbox', vertexCount: 3, vertices: [1, 1, 4, 1, 1, 3] } },
      },
    },
  ],
  events: { shot: { int: 3, float: 0.5, string: 'laser', audio: 'pew.ogg' } },
  animations: {
    fire: {
      slots: {
        gun: {
          attachment: [
            { time: 0.1, name: null },
            { time: 0.2, name: 'muzzle' },
          ],
        },
      },
      events: [{ time: 0.1, name: 'shot', int: 7, volume: 0.25 }],
    },
  },
});

async function bake(options) {
  const [input, out] = [folderWith(hero({ 'hero.json': rig })), folderWith()];
  ok(await sheet(input, { fps: 10, scale: 2, ...options, out }));
  return readJson(out, 'hero-0.json').meta.rigbake.clips.fire;
}

test("Spine's points are sockets, and its bounding boxes hit boxes", async () => {
  const { sockets, boxes } = await bake({ socket: 'hand' });
  expect(Object.keys(sockets)).toEqual(['hand', 'muzzle', 'left/sole', 'right/sole']);
  expect(sockets.muzzle).toEqual([{ x: 20, y: -50, angle: -30 }, null]);
  expect(boxes[0]).toEqual([{ name: 'body', slot: 'hit', shape: 'polygon', points: [2, -2, 8, -2, 2, -6] }]);
});

test("Spine's events keep their values, and follow --speed", async () => {
  const values = { name: 'shot', ints: [7], floats: [0.5], strings: ['laser'], audio: 'pew.ogg', volume: 0.25 };
  expect((await bake({ speed: 0.5 })).events).toMatchObject([{ frame: 2, time: 0.2, ...values }]);
});
