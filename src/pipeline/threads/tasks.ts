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

/** What is known of a frame before it is drawn. All is in rig space. */
export interface Sighting {
  extent?: Extent;
  /** Equal for poses that draw alike. */
  digest: string;
  sockets: Matrix[];
  boxes: PosedBox[];
}

function digestOf({ draws, bones }: Pose, withBones: boolean): string {
  const hash = createHash('sha1').update(draws.map(identityOf).join('\n'));
  for (const draw of draws) {
    hash.update(Float64Array.from(motionOf(draw)));
    if (draw.kind === 'texture' && draw.mesh) hash.update(Float64Array.from(draw.mesh.uvs.concat(draw.mesh.triangles)));
  }
  if (withBones) hash.update(Float64Array.from(bones.flatMap(({ a, b, x, y }) => [a, b, x, y])));
  return hash.digest('base64');
}

async function survey(
  input: { instants: Instant[]; scale: number; sockets: number[] },
  stage: Stage,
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
  store: SharedArrayBuffer;
  trim: boolean;
  finish?: 'bleed' | 'premultiply';
}

async function drawTrimmed(shot: Shot & { offset: number }, work: SpriteWork, stage: Stage): Promise<[Pixels, Rect]> {
  const { view, cell } = work.camera;
  const drawn = shot.box && (await stage.drawBox(shot, view, shot.box));
  const ink = drawn && inkBox(drawn);
  // Engines take a rectangle without size for the whole page, so an empty frame is one transparent pixel.
  const { width = 1, height = 1 } = ink ?? {};
  const pixels = { width, height, data: new Uint8Array(work.store, shot.offset, 4 * width * height) };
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
  stage: Stage,
): Promise<Sprite[]> {
  const { camera, store, finish } = input;
  const whole = { ...camera.cell, x: 0, y: 0 };
  const sprites: Sprite[] = [];
  for (const shot of input.shots) {
    const [pixels, rect] = input.trim
      ? await drawTrimmed(shot, input, stage)
      : [await stage.drawCell(shot, camera, new Uint8Array(store, shot.offset, 4 * whole.width * whole.height)), whole];
    if (finish) (finish === 'bleed' ? bleed : premultiply)(pixels);
    sprites.push({ rect, offset: shot.offset, fingerprint: fingerprint(pixels) });
  }
  return sprites;
}

function encodeStrips(input: {
  page: PagePlan;
  store: SharedArrayBuffer;
  strips: [number, number][];
  compression: Compression;
}): Strip[] {
  const { page, store, compression } = input;
  return input.strips.map((rows) =>
    encodeStrip(page.width, rows, (target, top) => composeRows(page, store, target, top), compression),
  );
}

function encodeSmallPage({
  page,
  store,
  ...options
}: { page: PagePlan; store: SharedArrayBuffer } & SmallImageOptions): Promise<Uint8Array> {
  const pixels = { width: page.width, height: page.height, data: new Uint8Array(4 * page.width * page.height) };
  composeRows(page, store, pixels, 0);
  return encodeSmallImage(pixels, options);
}

async function drawPngs(
  input: { shots: Shot[]; camera: Camera; compression: Compression },
  stage: Stage,
): Promise<Uint8Array[]> {
  const { camera } = input;
  const data = new Uint8Array(4 * camera.cell.width * camera.cell.height);
  const files: Uint8Array[] = [];
  for (const shot of input.shots) files.push(encodePng(await stage.drawCell(shot, camera, data), input.compression));
  return files;
}

async function drawInto(input: { shot: Shot; camera: Camera; frame: Uint8Array }, stage: Stage): Promise<void> {
  await stage.drawCell(input.shot, input.camera, input.frame);
}

/** All that a thread can be asked to do. */
export const TASKS = { survey, drawSprites, encodeStrips, encodeSmallPage, drawPngs, drawInto };
