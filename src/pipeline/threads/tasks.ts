import { createHash } from 'node:crypto';
import { identityOf, motionOf, type Pose, type PosedBox } from '../../pose/draw-list.js';
import type { Extent } from '../../render/view.js';
import type { Matrix, Rect } from '../../rig/geometry.js';
import { composeRows, type PagePlan } from '../../sheet/compose.js';
import { type Compression, encodePng, encodeStrip, type Strip } from '../../sheet/png/png.js';
import { encodeSmallImage, type SmallImageOptions } from '../../sheet/small-images.js';
import { bleed, fingerprint, premultiply } from '../../sheet/sprites.js';
import { inkBox, type Pixels, paste } from '../../support/pixels.js';
import type { Camera, Instant, Shot, Stage } from './stage.js';

/** What a thread keeps between tasks. */
export interface Tools {
  stage: Stage;
  store: SharedArrayBuffer;
}

/** What is known of a frame before it is drawn. All is in rig space. */
export interface Sighting {
  extent?: Extent;
  /** Equal for poses that draw alike. */
  digest: string;
  sockets: Matrix[];
  boxes: PosedBox[];
}

function digestOf({ draws, bones }: Pose, withBones: boolean): string {
  const lists = draws.map(motionOf);
  for (const draw of draws) if (draw.kind === 'texture' && draw.mesh) lists.push(draw.mesh.uvs, draw.mesh.triangles);
  if (withBones) lists.push(bones.flatMap(({ a, b, x, y }) => [a, b, x, y]));
  const numbers = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const list of lists) {
    numbers.set(list, filled);
    filled += list.length;
  }
  return createHash('sha1').update(draws.map(identityOf).join('\n')).update(numbers).digest('base64');
}

async function survey(
  input: { instants: Instant[]; scale: number; sockets: number[] },
  { stage }: Tools,
): Promise<Sighting[]> {
  const renderer = await stage.ready();
  const sightings: Sighting[] = [];
  for (const instant of input.instants) {
    const pose = stage.pose(instant);
    sightings.push({
      extent: await renderer.measure(pose, input.scale),
      digest: digestOf(pose, renderer.drawsBones),
      sockets: input.sockets.map((bone) => pose.bones[bone]),
      boxes: pose.boxes,
    });
  }
  return sightings;
}

/** A frame in the store. */
export interface Sprite {
  /** Its pixels' place in the cell. */
  rect: Rect;
  /** In bytes. */
  offset: number;
  fingerprint: string;
}

export interface SpriteWork {
  camera: Camera;
  trim: boolean;
  finish?: 'bleed' | 'premultiply';
}

async function drawTrimmed(
  shot: Shot & { offset: number },
  work: SpriteWork,
  { stage, store }: Tools,
): Promise<[Pixels, Rect]> {
  const { view, cell } = work.camera;
  const drawn = shot.box && (await stage.drawBox(shot, view, shot.box));
  const ink = drawn && inkBox(drawn);
  // Engines take a rectangle without size for the whole page, so an empty frame is one transparent pixel.
  const { width = 1, height = 1 } = ink ?? {};
  const pixels = { width, height, data: new Uint8Array(store, shot.offset, 4 * width * height) };
  if (!shot.box || !drawn || !ink)
    return [
      { ...pixels, data: pixels.data.fill(0) },
      { x: 0, y: 0, width, height },
    ];
  paste(drawn, pixels, -ink.x, -ink.y);
  return [pixels, { x: shot.box.x + ink.x - cell.x, y: shot.box.y + ink.y - cell.y, width, height }];
}

async function drawSprites(
  input: SpriteWork & { shots: (Shot & { offset: number })[] },
  tools: Tools,
): Promise<Sprite[]> {
  const { stage, store } = tools;
  const { camera, finish } = input;
  const whole = { ...camera.cell, x: 0, y: 0 };
  const sprites: Sprite[] = [];
  for (const shot of input.shots) {
    const [pixels, rect] = input.trim
      ? await drawTrimmed(shot, input, tools)
      : [await stage.drawCell(shot, camera, new Uint8Array(store, shot.offset, 4 * whole.width * whole.height)), whole];
    if (finish) (finish === 'bleed' ? bleed : premultiply)(pixels);
    sprites.push({ rect, offset: shot.offset, fingerprint: fingerprint(pixels) });
  }
  return sprites;
}

function encodePageRows(
  input: { page: PagePlan; rows: [number, number]; compression: Compression },
  { store }: Tools,
): Strip {
  const { page } = input;
  return encodeStrip(page.width, input.rows, (target, top) => composeRows(page, store, target, top), input.compression);
}

function encodeSmallPage(
  { page, ...options }: { page: PagePlan } & SmallImageOptions,
  { store }: Tools,
): Promise<Uint8Array> {
  const pixels = { width: page.width, height: page.height, data: new Uint8Array(4 * page.width * page.height) };
  composeRows(page, store, pixels, 0);
  return encodeSmallImage(pixels, options);
}

async function drawPngs(
  input: { shots: Shot[]; camera: Camera; compression: Compression },
  { stage }: Tools,
): Promise<Uint8Array[]> {
  const { camera } = input;
  const data = new Uint8Array(4 * camera.cell.width * camera.cell.height);
  const files: Uint8Array[] = [];
  for (const shot of input.shots) files.push(encodePng(await stage.drawCell(shot, camera, data), input.compression));
  return files;
}

async function drawInto(
  { shot, camera, offset }: { shot: Shot; camera: Camera; offset: number },
  { stage, store }: Tools,
): Promise<void> {
  await stage.drawCell(shot, camera, new Uint8Array(store, offset, 4 * camera.cell.width * camera.cell.height));
}

/** All that a thread can be asked to do. */
export const TASKS = { survey, drawSprites, encodePageRows, encodeSmallPage, drawPngs, drawInto };
