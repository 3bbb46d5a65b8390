import path from 'node:path';
import { strFromU8, strToU8, unzipSync, zipSync } from 'fflate';
import { frames, loadRig } from '../../src/index.js';
import { folderWith, listFiles, readJson } from './files.js';
import { decode, png, rebuild } from './pictures.js';

export const tile = await png(8, 8, (x, y) => [30 * x, 30 * y, 200, 255]);

/** The files of a DragonBones rig that shows `tile.png` on one bone, with parts of its armature replaced. */
export function dragon(armature = {}, files = {}, top = {}) {
  const plain = {
    name: 'rig',
    bone: [{ name: 'root' }],
    slot: [{ name: 'art', parent: 'root' }],
    skin: [{ slot: [{ name: 'art', display: [{ name: 'tile' }] }] }],
  };
  const skeleton = { version: '5.5', frameRate: 10, armature: [{ ...plain, ...armature }], ...top };
  return { 'rig_ske.json': strToU8(JSON.stringify(skeleton)), 'tile.png': tile, ...files };
}

export const showing = (...display) => ({ skin: [{ slot: [{ name: 'art', display }] }] });

/** A clip in which the root moves through the x values, one a frame. */
export function slide(name, xs, more = {}) {
  const translateFrame = xs.map((x) => ({ duration: 1, tweenEasing: 0, x }));
  return { name, duration: xs.length - 1, playTimes: 0, bone: [{ name: 'root', translateFrame }], ...more };
}

export const loadDragon = (...parts) => loadRig(dragon(...parts));
export const armatureOf = (skf) => JSON.parse(strFromU8(unzipSync(skf)['armature.json']));

export function editSkf(skf, edit) {
  const armature = armatureOf(skf);
  edit(armature);
  return zipSync({ ...unzipSync(skf), 'armature.json': strToU8(JSON.stringify(armature)) });
}

export function ok(report) {
  if (report.errors.length > 0) throw new Error(report.errors.join('\n'));
  return report;
}

/** What `rigbake frames` draws, in the order of the files' names. */
export async function framesOf(input, options) {
  const out = folderWith();
  ok(await frames(input, { ...options, out }));
  return Promise.all(listFiles(out).map((name) => decode(path.join(out, name))));
}

/** Each clip's frames, put together again from the pages of the json preset. */
export async function readSheet(out, name) {
  const first = readJson(out, `${name}-0.json`);
  const pictures = new Map();
  for (const { frames: entries, meta } of [
    first,
    ...(first.meta.related_multi_packs ?? []).map((file) => readJson(out, file)),
  ]) {
    const page = await decode(path.join(out, meta.image));
    for (const [key, entry] of Object.entries(entries))
      pictures.set(key, rebuild(page, entry.frame, entry.spriteSourceSize, entry.sourceSize, Number(entry.rotated)));
  }
  return Object.fromEntries(
    Object.entries(first.animations).map(([clip, keys]) => [clip, keys.map((key) => pictures.get(key))]),
  );
}
