import { Renderer } from '../../src/render/renderer.js';
import { pixelBox } from '../../src/render/view.js';
import { makeArmature, makeBone, makeSlot, singleArmatureRig } from '../../src/rig/defaults.js';
import { applyAll, IDENTITY } from '../../src/rig/geometry.js';
import { DEFAULT_LIMITS } from '../../src/support/limits.js';
import { png } from '../support/pictures.js';

export const CLEAR = [0, 0, 0, 0];

export async function imageOf(width, height, colorAt, more = {}) {
  return { name: 'page.png', width, height, bytes: await png(width, height, colorAt), ...more };
}

/** Draws and measures lists of draws that a test makes itself. It takes one sample a pixel unless told otherwise. */
export async function rendererOf(...images) {
  const armature = makeArmature('rig', { bones: [makeBone('root', -1)], slots: [makeSlot('art', 0)] });
  const rig = singleArmatureRig('test', armature, images);
  const renderer = await Renderer.create({ rig, armature: 0, showBones: false, limits: DEFAULT_LIMITS });
  const poseOf = (draws) => ({ bones: [IDENTITY], draws, boxes: [], sockets: [] });
  const viewOf = (view) => ({ scale: 1, flipX: false, filter: 'linear', supersample: 1, backgrounds: [], ...view });
  return {
    draw: (draws, [x, y, width, height], view) => renderer.draw(poseOf(draws), viewOf(view), { x, y, width, height }),
    async box(draws, view) {
      const extent = await renderer.measure(poseOf(draws), 1);
      return extent && pixelBox(extent, viewOf(view));
    },
  };
}

/** All of image 0, with its texels taken to rig space by `matrix`. */
export function picture({ width, height }, matrix = IDENTITY, more = {}) {
  const region = { image: 0, x: 0, y: 0, width, height, rotated: false };
  const points = applyAll({ ...IDENTITY, ...matrix }, [0, 0, width, 0, width, height, 0, height]);
  return { kind: 'texture', name: 'art', region, points, color: [1, 1, 1, 1], blend: 'normal', ...more };
}

export function grid(cells) {
  const side = cells + 1;
  const nodes = Array.from({ length: side ** 2 }, (_, at) => [at % side, Math.floor(at / side)]);
  return {
    uvs: nodes.flat().map((line) => line / cells),
    triangles: nodes.flatMap(([x, y], at) =>
      x < cells && y < cells ? [at, at + 1, at + side, at + 1, at + side + 1, at + side] : [],
    ),
  };
}

/** The same as `picture`, as a mesh. */
export function mesh(image, matrix = IDENTITY, more = {}) {
  const shape = more.mesh ?? grid(4);
  const texels = shape.uvs.map((uv, at) => uv * (at % 2 ? image.height : image.width));
  return picture(image, matrix, { points: applyAll({ ...IDENTITY, ...matrix }, texels), mesh: shape, ...more });
}

export const KINDS = Object.entries({ picture, mesh });
