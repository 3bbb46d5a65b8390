import fs from 'node:fs';
import path from 'node:path';
import { build } from '../../src/index.js';
import { folderWith, listAll, listFiles, put, readFiles } from './files.js';
import { png } from './pictures.js';
import { dragon, slide, tile } from './rigs.js';

export const CONFIG = 'rigbake.config.json';
export const sheetJob = { command: 'sheet', inputs: ['art'], out: 'baked' };
export const ikJob = { command: 'bake-ik', inputs: ['art'], out: 'plain' };
export const otherTile = await png(8, 8, (x) => [200, 30 * x, 0, 255]);
export const LFS_POINTER = 'version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 8759\n';

/** A DragonBones skeleton that shows `tile.png`, and slides it through the x values. */
export const skeleton = (...xs) => dragon({ animation: [slide('go', xs)] })['rig_ske.json'];

/** The same, on an arm that IK turns towards the sliding root. */
export function skeletonWithIk(...xs) {
  const bone = [{ name: 'root' }, { name: 'arm', length: 10, transform: { y: 20 } }];
  const parts = { bone, slot: [{ name: 'art', parent: 'arm' }], ik: [{ name: 'aim', bone: 'arm', target: 'root' }] };
  return dragon({ ...parts, animation: [slide('go', xs)] })['rig_ske.json'];
}

/** What git would carry to another machine: the bytes alone, without the cache, and perhaps with CRLF line ends. */
export function committedFiles(folder, { crlf = false } = {}) {
  const files = Object.entries(readFiles(folder, listAll)).filter(([name]) => !name.startsWith('.rigbake-cache'));
  const checkedOut = (bytes) => (crlf && !bytes.includes(0) ? bytes.toString().replace(/\r?\n/g, '\r\n') : bytes);
  return Object.fromEntries(files.map(([name, bytes]) => [name, checkedOut(bytes)]));
}

/** A folder with these files and jobs. `run` builds it, and reports paths from the folder. */
export function projectWith(files, jobs = [sheetJob]) {
  return projectIn(folderWith({ [CONFIG]: { jobs }, ...files }));
}

function projectIn(folder) {
  const at = (name) => path.join(folder, name);
  const run = async (options = {}) => {
    const report = await build({ config: at(CONFIG), jobs: 1, ...options });
    const relative = (key) => [key, report[key].map((file) => path.relative(folder, file).split(path.sep).join('/'))];
    return { ...report, ...Object.fromEntries(['written', 'upToDate', 'removed', 'stale'].map(relative)) };
  };
  return {
    folder,
    at,
    run,
    write: (more) => put(folder, more),
    configure: (...others) => put(folder, { [CONFIG]: { jobs: others } }),
    remove: (name) => fs.rmSync(at(name), { recursive: true }),
    list: (name) => listFiles(at(name)),
    clone: (options) => projectIn(folderWith(committedFiles(folder, options))),
    link: (name, target) => fs.symlinkSync(at(target), at(name), 'junction'),
  };
}

export const A = ['baked/a-0.json', 'baked/a-0.png'];
export const B = ['baked/sub/b-0.json', 'baked/sub/b-0.png'];

/** With the rigs `a` and `sub/b`, whose sheets are `A` and `B`. */
export function project(files = {}, jobs = [sheetJob]) {
  const rigs = { 'art/a_ske.json': skeleton(0, 1, 2), 'art/sub/b_ske.json': skeleton(0, 3, 4) };
  return projectWith({ ...rigs, 'art/tile.png': tile, 'art/sub/tile.png': tile, ...files }, jobs);
}

/** An `onProgress` that acts once, after a rig is loaded and before its files are written. */
export function inMidBake(act) {
  let hasActed = false;
  return ({ share }) => {
    if (!hasActed && share < 1) act();
    hasActed = true;
  };
}
