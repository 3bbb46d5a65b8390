import type { Influence } from '../../rig/attachments.js';
import { Fields, type JsonObject } from '../../support/json.js';
import type { Limits } from '../../support/limits.js';
import { ClipDecoder, type MeshLocation } from './binary-clip.js';
import { openTables, type Tables, truncatedError } from './binary-tables.js';
import { BoneSpaceWeights, nameOrDefault } from './values.js';

const NO_WEIGHTS = 0xffff;

function decodeWeights({ int, float }: Tables, start: number, vertexCount: number): BoneSpaceWeights {
  let [boneCount, floatAt] = int.unsigned(start, 2);
  const bones = int.unsigned(start + 2, boneCount);
  let intAt = start + 2 + boneCount;
  const influences = Array.from({ length: vertexCount }, (): Influence[] => {
    const boneIndices = int.unsigned(intAt + 1, int.at(intAt));
    intAt += 1 + boneIndices.length;
    return boneIndices.map((boneIndex) => {
      if (boneIndex >= boneCount) throw truncatedError('weights name a bone that is not in their list');
      const [weight, x, y] = float.slice(floatAt, 3);
      floatAt += 3;
      return { bone: bones[boneIndex], weight, x, y };
    });
  });
  return new BoneSpaceWeights(influences);
}

/** A mesh, path or surface, with its geometry read from the tables into JSON fields. */
function withGeometry(owner: Fields, tables: Tables, isMesh: boolean): JsonObject {
  if (!owner.has('offset') || owner.string('share') !== '') return owner.raw;
  const start = owner.integer('offset');
  const [count, triangleCount, floatAt, weightsAt] = tables.int.unsigned(start, 4);
  return {
    ...owner.raw,
    offset: undefined,
    vertices: tables.float.slice(floatAt, 2 * count),
    uvs: isMesh ? tables.float.slice(floatAt + 2 * count, 2 * count) : undefined,
    triangles: isMesh ? tables.int.unsigned(start + 4, 3 * triangleCount) : undefined,
    weights: weightsAt === NO_WEIGHTS ? undefined : decodeWeights(tables, weightsAt, count),
  };
}

function decodeArmature(armature: Fields, tables: Tables): JsonObject {
  const meshes = new Map<number, MeshLocation>();
  const decodeList = (skin: string, list: Fields): JsonObject => {
    const display = list.objects('display').map((entry, at) => {
      if (entry.has('offset') && !meshes.has(entry.integer('offset'))) {
        meshes.set(entry.integer('offset'), { skin, slot: list.string('name'), name: entry.string('name') });
      }
      return list.array('display')[at] === null
        ? null
        : withGeometry(entry, tables, /^(mesh|2)$/i.test(entry.string('type')));
    });
    return { ...list.raw, display };
  };
  const skin = armature.objects('skin').map((entry) => {
    return { ...entry.raw, slot: entry.objects('slot').map((list) => decodeList(nameOrDefault(entry), list)) };
  });
  return {
    ...armature.raw,
    actions: undefined,
    bone: armature.objects('bone').map((bone) => withGeometry(bone, tables, false)),
    skin,
    animation: armature
      .objects('animation')
      .map((clip) => new ClipDecoder(clip, tables, armature.array('actions'), meshes).decode()),
  };
}

/**
 * Decodes a binary skeleton into the JSON layout. Curves and weights have no exact JSON form, so they become
 * SampledCurve and BoneSpaceWeights objects.
 */
export function decodeBinary(header: Fields, tableBytes: Uint8Array, limits: Limits): Fields {
  const tables = openTables(tableBytes, header.numbers('offset'), limits);
  const armature = header.objects('armature').map((entry) => decodeArmature(entry, tables));
  return new Fields({ ...header.raw, offset: undefined, armature });
}
