import type { Influence, WeightBinding } from '../../rig/attachments.js';
import type { Deformation } from '../../rig/clips.js';
import { apply, IDENTITY, invert, type Matrix, multiply } from '../../rig/geometry.js';
import type { Fields } from '../../support/json.js';
import { BoneSpaceWeights } from './values.js';

export interface Weights {
  binding: WeightBinding;
  /** Expands a deformation from the file's layout to one x, y offset for each influence. */
  toInfluences(deformation: Deformation): Deformation;
}

function matrixAt(numbers: number[], at: number): Matrix {
  const [a, b, c, d, x, y] = numbers.slice(at, at + 6);
  return { a, b, c, d, x, y };
}

/** The matrices from mesh space to each bone's space, keyed by the bone's index in the file. */
function bindMatrices(display: Fields): Map<number, Matrix> {
  const slotPose = display.numbers('slotPose');
  const poses = display.numbers('bonePose');
  const toArmature = slotPose.length >= 6 ? matrixAt(slotPose, 0) : IDENTITY;
  const matrices = new Map<number, Matrix>();
  for (let at = 0; at + 7 <= poses.length; at += 7) {
    matrices.set(poses[at], multiply(invert(matrixAt(poses, at + 1)) ?? IDENTITY, toArmature));
  }
  return matrices;
}

/** `toBones` holds, for each vertex, the bind matrix of each of its influences. */
function perInfluenceConverter(toBones: Matrix[][]): Weights['toInfluences'] {
  let total = 0;
  const firstInfluence = toBones.map(({ length }) => {
    total += length;
    return total - length;
  });
  return ({ start, values }) => {
    const first = Math.floor(start / 2);
    const offsets = toBones.slice(first, Math.ceil((start + values.length) / 2)).flatMap((matrices, step) => {
      const dx = values[2 * (first + step) - start] ?? 0;
      const dy = values[2 * (first + step) + 1 - start] ?? 0;
      return matrices.flatMap(({ a, b, c, d }) => [a * dx + c * dy, b * dx + d * dy]);
    });
    return { start: 2 * (firstInfluence[first] ?? 0), values: offsets };
  };
}

/** `boneAt` maps a bone's index in the file to its index in the armature. */
export function readWeights(display: Fields, vertices: number[], boneAt: number[]): Weights | undefined {
  const boneIndexOf = (fileIndex: number): number => {
    if (boneAt[fileIndex] === undefined) throw display.typeError('weights', fileIndex, 'on bones that exist');
    return boneAt[fileIndex];
  };
  if (display.raw.weights instanceof BoneSpaceWeights) {
    const influences = display.raw.weights.influences.map((vertex) =>
      vertex.map((entry) => ({ ...entry, bone: boneIndexOf(entry.bone) })),
    );
    return { binding: { kind: 'weights', influences }, toInfluences: (deformation) => deformation };
  }
  const numbers = display.numbers('weights');
  if (numbers.length === 0) return undefined;

  const matrices = bindMatrices(display);
  const influences: Influence[][] = [];
  const toBones: Matrix[][] = [];
  for (let vertex = 0, at = 0; 2 * vertex + 1 < vertices.length; vertex++) {
    const end = at + 1 + 2 * numbers[at];
    if (!(end <= numbers.length && end > at)) throw display.typeError('weights', 'cut short', 'given for every vertex');
    influences.push([]);
    toBones.push([]);
    for (at++; at < end; at += 2) {
      const matrix = matrices.get(numbers[at]);
      if (!matrix) throw display.typeError('bonePose', 'without it', `given for bone ${numbers[at]}`);
      const point = apply(matrix, vertices[2 * vertex], vertices[2 * vertex + 1]);
      influences[vertex].push({ bone: boneIndexOf(numbers[at]), weight: numbers[at + 1], ...point });
      toBones[vertex].push(matrix);
    }
  }
  return { binding: { kind: 'weights', influences }, toInfluences: perInfluenceConverter(toBones) };
}
