import type { Bind, Image, ImageAttachment, MeshAttachment, Region } from '../../rig/attachments.js';
import { IDENTITY } from '../../rig/geometry.js';
import type { Pivot } from '../../rig/rig.js';
import type { SlotValues } from '../../rig/values.js';
import { damaged, quote, RigbakeError } from '../../support/errors.js';
import { readImage } from '../../support/image.js';
import type { Fields } from '../../support/json.js';
import type { Source } from '../format.js';
import { atDeclaredSize } from '../page-size.js';
import type { Document } from './document.js';

/**
 * A JPG has no alpha, so SkelForm uses a colour key: pixels within this distance of the key colour become transparent.
 */
const COLOR_KEY_TOLERANCE = 100;

export function loadAtlas({ folder, limits }: Source, name: string): Image {
  const file = folder.find(name);
  if (file !== undefined) return readImage(folder.read(file), folder.label(file), limits);
  folder.refuseIfOutside(name);
  throw new RigbakeError(
    `its atlas ${quote(name)} is missing`,
    'Put it back beside armature.json, or export the rig again.',
  );
}

export function loadAtlases(root: Fields, source: Source): Image[] {
  const clear = root.object('clear_color');
  const color: [number, number, number] = [clear.number('r'), clear.number('g'), clear.number('b')];
  const colorKey =
    root.string('img_format').toUpperCase() === 'JPG' ? { color, tolerance: COLOR_KEY_TOLERANCE } : undefined;
  return root.objects('atlases').map((atlas) => {
    const { x: width, y: height } = atlas.point('size');
    return { ...atDeclaredSize(loadAtlas(source, atlas.string('filename')), { width, height }, source), colorKey };
  });
}

export function regionOf(texture: Fields, atlasCount: number): Region {
  const image = texture.integer('atlas_idx');
  if (image < 0 || image >= atlasCount) {
    throw damaged(`texture ${quote(texture.string('name'))} lies on atlas ${image}, which does not exist`);
  }
  const { x: width, y: height } = texture.point('size');
  return { image, ...texture.point('offset'), width, height, rotated: false };
}

export function tintOf(visual: Fields): Pick<SlotValues, 'red' | 'green' | 'blue' | 'alpha'> {
  const tint = visual.object('tint');
  const keys = ['r', 'g', 'b', 'a'];
  const full = keys.some((key) => tint.number(key) > 1) ? 255 : 1;
  const [red, green, blue, alpha] = keys.map((key) => tint.number(key, full) / full);
  return { red, green, blue, alpha };
}

export function pivotOf(visual: Fields): Pivot {
  const { x, y } = visual.point('pivot_pos');
  const scale = visual.point('pivot_scale', 1);
  return { shift: { x, y: -y }, rotation: -visual.number('pivot_rot'), scaleX: scale.x, scaleY: scale.y };
}

export type MeshGeometry = Omit<MeshAttachment, 'region'>;

export function geometryOf(visual: Fields): MeshGeometry | undefined {
  const vertices = visual.objects('vertices');
  if (vertices.length === 0) return undefined;
  const indices = visual.numbers('indices');
  return {
    kind: 'mesh',
    transform: IDENTITY,
    vertices: vertices.map((vertex) => vertex.point('pos')).flatMap(({ x, y }) => [x, -y]),
    uvs: vertices.map((vertex) => vertex.point('uv')).flatMap(({ x, y }) => [x, y]),
    triangles: indices.slice(0, indices.length - (indices.length % 3)),
    deform: -1,
  };
}

export function bindsOf(visual: Fields, vertexCount: number, document: Document): Bind[] {
  const binds = visual.objects('binds');
  const bones = binds.map((bind) =>
    document.boneAt(bind.integer(bind.firstPresentKey('bone_id', 'id'), -1), 'a mesh bind'),
  );
  return binds.flatMap((bind, at) => {
    const bone = bones[at];
    const path = bind.boolean('is_path') ? { previous: bones[at - 1] ?? bone, next: bones[at + 1] ?? bone } : undefined;
    if (bone < 0 || path?.previous === -1 || path?.next === -1) return [];
    const vertices = bind
      .objects('verts')
      .map((entry) => ({ index: entry.integer('id'), weight: entry.number('weight', 1) }));
    // Deleting a vertex in the editor can leave its binds behind.
    return { bone, path, vertices: vertices.filter(({ index }) => index >= 0 && index < vertexCount) };
  });
}

/** `pivot` is the point that lies on the bone, as a fraction of the size from the top-left. */
export function picture(region: Region, pivot = { x: 0.5, y: 0.5 }): ImageAttachment {
  const { width, height } = region;
  return {
    kind: 'image',
    region,
    transform: IDENTITY,
    rect: { x: -pivot.x * width, y: -pivot.y * height, width, height },
  };
}
