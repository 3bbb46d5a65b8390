import { createHash } from 'node:crypto';
import { animatedNumbersOf, drawKeyOf, type Pose, type TextureDraw } from '../pose/draw-list.js';
import { getOrCreate } from '../support/get-or-create.js';

type Mesh = NonNullable<TextureDraw['mesh']>;

const meshDigests = new WeakMap<Mesh, string>();

/** Hashes a mesh by content, not by identity, since each thread has its own copy. */
function meshDigest(mesh: Mesh): string {
  return getOrCreate(meshDigests, mesh, ({ uvs, triangles }) =>
    createHash('sha1').update(new Float64Array(uvs)).update(new Uint32Array(triangles)).digest('base64'),
  );
}

/**
 * A hash that is equal for poses that draw the same pixels. A pose refers to images only by index, so `rigId` keeps two
 * rigs' poses apart.
 */
export function digestOf(rigId: number, { draws, bones }: Pose, withBones: boolean): string {
  const names = draws.map(
    (draw) => drawKeyOf(draw) + (draw.kind === 'texture' && draw.mesh ? meshDigest(draw.mesh) : ''),
  );
  const hash = createHash('sha1')
    .update([rigId, ...names].join('\n'))
    .update(animatedNumbersOf(draws));
  if (withBones) hash.update(Float64Array.from(bones.flatMap(({ a, b, x, y }) => [a, b, x, y])));
  return hash.digest('base64');
}
