import type { SkinEntry } from '../../skeleton/skin-entries.js';
import { readVertices, type Vertices } from '../../skeleton/vertices.js';
import { cannotHold } from './sink.js';
import type { SkeletonWriter } from './writer.js';

/** The points of a mesh, a path or a polygon. */
export interface Shape extends Vertices {
  count: number;
  isWeighted: boolean;
}

/** A linked mesh has the shape of its source. */
export function shapeOf({ setup }: SkeletonWriter, entry: SkinEntry): Shape {
  const { fields, type, label } = entry.geometrySource ?? entry;
  const count = type === 'mesh' ? fields.array('uvs').length / 2 : fields.integer('vertexCount');
  const vertices = readVertices(fields, count, setup.bones.length, label);
  return { ...vertices, count, isWeighted: vertices.binding !== undefined };
}

/** Up to Spine 4.1 the points begin with a flag for weights. Later versions have it among the attachment's flags. */
export function writePoints({ sink, version }: SkeletonWriter, { vertices, binding, count, isWeighted }: Shape): void {
  if (version < 42) sink.booleans(isWeighted);
  if (binding?.kind !== 'weights') {
    sink.floats(vertices);
    return;
  }
  if (version >= 43) sink.varint(count + binding.influences.flat().length);
  for (const influences of binding.influences) {
    sink.list(influences, ({ bone, x, y, weight }) => {
      sink.varint(bone);
      sink.floats([x, y, weight]);
    });
  }
}

/**
 * From Spine 4.2 no number of triangles is stored: a mesh has 2 * vertices - hull - 2, as every mesh from the editor
 * does. So the hull is derived from the triangles, and empty triangles are added if it would outnumber the vertices.
 */
export function triangulationOf({ fields, label }: SkinEntry, { count }: Shape): { hull: number; triangles: number[] } {
  const triangles = fields.numbers('triangles');
  const implied = 2 * count - 2 - triangles.length / 3;
  // A mesh without vertices implies a hull of -2, which gives the right number of triangles too.
  if (implied < 0 && count > 0) {
    throw cannotHold(`more than ${2 * count - 2} triangles on the ${count} vertices of ${label}`);
  }
  const hull = Math.min(implied, count);
  return { hull, triangles: triangles.concat(new Array(3 * (implied - hull)).fill(0)) };
}
