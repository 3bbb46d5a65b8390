import type { Influence } from '../../rig/attachments.js';
import { Fields, type JsonObject } from '../../support/json.js';
import type { Limits } from '../../support/limits.js';
import { ClipDecoder, type MeshPlace } from './binary-clip.js';
import { cutShort, openTables, type Tables } from './binary-tables.js';
import { BoundWeights, nameOrDefault } from './values.js';

const NO_WEIGHTS = 0xffff;

function decodeWeights({ int, float }: Tables, start: number, vertexCount: number): BoundWeights {
  let [boneCount, floatAt] = int.unsigned(start, 2);
  const bones = int.unsigned(start + 2, boneCount);
  let intAt = start + 2 + boneCount;
  const influences = Array.from({ length: vertexCount }, (): Influence[] => {
    const places = int.unsigned(intAt + 1, int.at(intAt));
    intAt += 1 + places.length;
    return places.map((place) => {
      if (place >= boneCount) throw cutShort('weights name a bone that is not in their list');
      const [weight, x, y] = float.slice(floatAt, 3);
      floatAt += 3;
      return { bone: bones[place], weight, x, y };
    });
  });
  return new BoundWeights(influences);
}

/** A mesh, path or surface with its geometry written out. */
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
  const meshes = new Map<number, MeshPlace>();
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

/** The skeleton as JSON would have it, but for the curves and weights that only the binary form can hold. */
export function decodeBinary(header: Fields, tableBytes: Uint8Array, limits: Limits): Fields {
  const tables = openTables(tableBytes, header.numbers('offset'), limits);
  const armature = header.objects('armature').map((entry) => decodeArmature(entry, tables));
  return new Fields({ ...header.raw, offset: undefined, armature });
}
