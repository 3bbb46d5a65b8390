import { made, readFiles } from './files.js';
import { paint, png } from './pictures.js';

export const VERSIONS = ['3.5.51', '3.6.53', '3.7.94', '3.8.99', '4.0.64', '4.1.24', '4.2.43', '4.3.02'];

/** Opaque, and unlike itself however it is turned or mirrored. */
export const artAt = (x, y) => [40 * x, 60 * y, 200, 255];
export const art = paint(6, 4, artAt);
export const artPng = await png(6, 4, artAt);

/** A skeleton that shows the region `art` at its own size, with parts replaced. */
export function skeleton(spine = '4.2.43', parts = {}) {
  const attachments = { art: { art: { width: 6, height: 4 } } };
  return {
    skeleton: { spine },
    bones: [{ name: 'root' }],
    slots: [{ name: 'art', bone: 'root', attachment: 'art' }],
    skins: spine < '3.8' ? { default: attachments } : [{ name: 'default', attachments }],
    ...parts,
  };
}

export const atlasOf = (page, region = 'art') => `${page}\nsize: 6, 4\n${region}\nbounds: 0, 0, 6, 4\n`;

/** The files of a rig called `hero`, with some added or, if undefined, left out. */
export function hero(files = {}) {
  const all = { 'hero.json': skeleton(), 'hero.atlas': atlasOf('hero.png'), 'hero.png': artPng, ...files };
  return Object.fromEntries(Object.entries(all).filter(([, content]) => content !== undefined));
}

/** A fixture such as `ik-42`: its skeleton, and its atlas and images by their names. */
export function madeSpine(name) {
  const all = readFiles(made(`spine/${name.split('-')[0]}`));
  const art = Object.entries(all).filter(([file]) => file === `${name}.atlas` || /\.(png|webp)$/.test(file));
  return { json: JSON.parse(all[`${name}.json`].toString()), art: Object.fromEntries(art) };
}

/**
 * A leg whose IK target goes around it and whose knee flips, with a toe that a transform constraint turns and a bead
 * on a path, in the spellings of any version.
 */
export function leg(spine) {
  const [isOld, isListed] = [spine < '4', spine >= '4.3'];
  const curve = (start, end, channels) => {
    if (spine < '3.8') return { curve: [0.3, 0, 0.6, 1] };
    if (isOld) return { curve: 0.3, c2: 0, c3: 0.6, c4: 1 };
    return { curve: channels.flatMap(([from, to]) => [start + 0.1, from, end - 0.1, to]) };
  };
  const square = { uvs: [0, 0, 1, 0, 1, 1, 0, 1], triangles: [0, 1, 2, 0, 2, 3] };
  const corners = [
    [0, 4],
    [50, 4],
    [50, -4],
    [0, -4],
  ];
  const attachments = {
    art: { art: { x: 15, width: 30, height: 8 } },
    shin: { art: { type: 'mesh', ...square, vertices: corners.flatMap((point) => [1, 2, ...point, 1]) } },
    bead: { art: { width: 20, height: 8 } },
    rail: {
      rail: {
        type: 'path',
        vertexCount: 6,
        vertices: [-9, 0, 0, 0, 40, 0, 80, 40, 80, 80, 80, 89],
        lengths: [125, 260],
      },
    },
  };
  const constraints = {
    ik: { name: 'knee', bones: ['thigh', 'shin'], target: 'goal' },
    transform: {
      name: 'level',
      bones: ['toe'],
      rotation: 20,
      ...(isListed ? { source: 'root', properties: { rotate: { to: { rotate: {} } } } } : { target: 'root' }),
      ...(isOld ? { translateMix: 0, scaleMix: 0, shearMix: 0 } : { mixX: 0, mixScaleX: 0, mixShearY: 0 }),
    },
    path: { name: 'ride', bones: ['bead'], [isListed ? 'slot' : 'target']: 'rail' },
  };
  const deform = [
    { time: 0, ...curve(0, 0.5, [[0, 1]]) },
    { time: 0.5, offset: 1, vertices: [3, 2] },
  ];
  const around = [
    [0, 0],
    [-70, 70],
    [-140, 0],
    [-70, -70],
    [0, 0],
  ];
  const turn = (time, value) => ({ time, [isOld ? 'angle' : 'value']: value });
  const along = (time, value) => ({ time, [isOld ? 'position' : 'value']: value });
  const step = {
    slots: {
      art: {
        [isOld ? 'color' : 'rgba']: [
          { time: 0, color: 'ff8040ff', curve: 'stepped' },
          { time: 0.5, color: 'ffffff80' },
        ],
      },
    },
    bones: {
      goal: { translate: around.map(([x, y], at) => ({ time: at / 4, x, y })) },
      toe: { rotate: [{ ...turn(0, 0), ...curve(0, 1, [[0, 30]]) }, turn(1, 30)] },
    },
    ik: {
      knee: [
        { time: 0, mix: 1, bendPositive: true },
        { time: 0.6667, mix: 1, bendPositive: false },
      ],
    },
    ...(spine < '4.1'
      ? { deform: { default: { shin: { art: deform } } } }
      : { attachments: { default: { shin: { art: { deform } } } } }),
    drawOrder: [{ time: 0.5, offsets: [{ slot: 'shin', offset: -1 }] }],
    events: [{ time: 0.25, name: 'thud', int: -3, string: 'left' }],
  };
  const lists = Object.entries(constraints);
  return {
    skeleton: { spine },
    bones: [
      { name: 'root' },
      { name: 'thigh', parent: 'root', length: 50 },
      { name: 'shin', parent: 'thigh', length: 50, x: 50 },
      { name: 'toe', parent: 'shin', length: 30, x: 50 },
      { name: 'goal', parent: 'root', x: 70 },
      { name: 'bead', parent: 'root', length: 10 },
    ],
    slots: [
      { name: 'art', bone: 'toe', attachment: 'art' },
      { name: 'shin', bone: 'shin', attachment: 'art' },
      { name: 'bead', bone: 'bead', attachment: 'art' },
      { name: 'rail', bone: 'root', attachment: 'rail' },
    ],
    ...(isListed
      ? { constraints: lists.map(([type, constraint]) => ({ type, ...constraint })) }
      : Object.fromEntries(lists.map(([type, constraint], order) => [type, [{ ...constraint, order }]]))),
    skins: spine < '3.8' ? { default: attachments } : [{ name: 'default', attachments }],
    events: { thud: { float: 0.5 } },
    animations: {
      step,
      slide: {
        [spine < '3.8' ? 'paths' : 'path']: { ride: { position: [along(0, 0), along(0.5, 1), along(0.8333, 1)] } },
      },
    },
  };
}
