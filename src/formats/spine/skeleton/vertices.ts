import type { Influence, Skinned } from '../../../rig/attachments.js';
import { IDENTITY } from '../../../rig/geometry.js';
import { damaged } from '../../../support/errors.js';
import type { Fields } from '../../../support/json.js';

export type Vertices = Omit<Skinned, 'deform'>;

/** The numbers in one influence: a bone index, x, y and a weight. */
const INFLUENCE_SIZE = 4;

/**
 * Reads `count` vertices. They are weighted unless the list has exactly one x, y pair for each. `referrer` names the
 * attachment in messages.
 */
export function readVertices(fields: Fields, count: number, boneCount: number, referrer: string): Vertices {
  const numbers = fields.numbers('vertices');
  if (numbers.length === 2 * count) return { transform: IDENTITY, vertices: numbers };

  const influences: Influence[][] = [];
  let at = 0;
  while (at < numbers.length) {
    const end = at + 1 + INFLUENCE_SIZE * numbers[at];
    if (!Number.isInteger(numbers[at]) || end <= at || end > numbers.length) break;
    const vertex: Influence[] = [];
    for (at++; at < end; at += INFLUENCE_SIZE) {
      const bone = numbers[at];
      if (!Number.isInteger(bone) || bone < 0 || bone >= boneCount) {
        throw damaged(`${referrer} is weighted to bone ${bone}, which does not exist`);
      }
      vertex.push({ bone, weight: numbers[at + 3], x: numbers[at + 1], y: numbers[at + 2] });
    }
    influences.push(vertex);
  }
  if (at < numbers.length || influences.length !== count) {
    throw damaged(`the vertices of ${referrer} do not make the ${count} points that it should have`);
  }
  return { transform: IDENTITY, vertices: new Array(2 * count).fill(0), binding: { kind: 'weights', influences } };
}

/** How many numbers a deformation of these points has. */
export function deformSize({ vertices, binding }: Vertices): number {
  return binding?.kind === 'weights' ? 2 * binding.influences.flat().length : vertices.length;
}
