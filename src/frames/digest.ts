import { createHash } from 'node:crypto';
import { identityOf, numbersOf, type Pose, type TextureDraw } from '../pose/draw-list.js';

type Mesh = NonNullable<TextureDraw['mesh']>;

const meshDigests = new WeakMap<Mesh, string>();

/** By content, since each thread has its own copy of the mesh. */
function meshDigest(mesh: Mesh): string {
  const digest =
    meshDigests.get(mesh) ??
    createHash('sha1').update(new Float64Array(mesh.uvs)).update(new Uint32Array(mesh.triangles)).digest('base64');
  meshDigests.set(mesh, digest);
  return digest;
}

/** Equal for poses that draw alike. */
export function digestOf({ draws, bones }: Pose, withBones: boolean): string {
  const lists = draws.flatMap(numbersOf);
  if (withBones) lists.push(bones.flatMap(({ a, b, x, y }) => [a, b, x, y]));
  const numbers = new Float64Array(lists.reduce((sum, { length }) => sum + length, 0));
  let filled = 0;
  for (const list of lists) {
    numbers.set(list, filled);
    filled += list.length;
  }
  const names = draws.map(
    (draw) => identityOf(draw) + (draw.kind === 'texture' && draw.mesh ? meshDigest(draw.mesh) : ''),
  );
  return createHash('sha1').update(names.join('\n')).update(numbers).digest('base64');
}
