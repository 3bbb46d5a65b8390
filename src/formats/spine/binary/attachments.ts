import type { JsonObject } from '../../../support/json.js';
import { ATTACHMENT_TYPES, type AttachmentType } from './layout.js';
import type { SkeletonReader } from './reader.js';
import { type ByteStream, hasFlag } from './stream.js';

const REGION_FIELDS = ['x', 'y', 'scaleX', 'scaleY', 'width', 'height'];

function vertices({ stream, version }: SkeletonReader, count: number, isWeighted: boolean): number[] {
  if (!isWeighted) return stream.floats(2 * count);
  // Skip the length of the list of bones, which the vertices imply.
  if (version >= 43) stream.varint();
  const numbers: number[] = [];
  for (let vertex = 0; vertex < count; vertex++) {
    const influences = stream.varint();
    numbers.push(influences);
    stream.repeat(influences, () => numbers.push(stream.varint(), stream.float(), stream.float(), stream.float()));
  }
  return numbers;
}

/** Up to Spine 4.1, the flag for weighted vertices follows the count. Later versions pass it in as `isWeighted`. */
function polygon(reader: SkeletonReader, isWeighted?: boolean): { vertexCount: number; vertices: number[] } {
  const vertexCount = reader.stream.count('vertices');
  return { vertexCount, vertices: vertices(reader, vertexCount, isWeighted ?? reader.stream.boolean()) };
}

function curve(reader: SkeletonReader, isWeighted?: boolean): JsonObject {
  const points = polygon(reader, isWeighted);
  return { ...points, lengths: reader.stream.floats(Math.floor(points.vertexCount / 3)), ...reader.editorColor() };
}

function point(reader: SkeletonReader): JsonObject {
  return { ...reader.stream.floatFields('rotation', 'x', 'y'), ...reader.editorColor() };
}

function sequence(stream: ByteStream): JsonObject {
  return { count: stream.varint(), start: stream.varint(), digits: stream.varint(), setup: stream.varint() };
}

function editorSize(reader: SkeletonReader): JsonObject {
  return reader.editorData(() => reader.stream.floatFields('width', 'height'));
}

/** Reads a count and that many indices. They do not count towards a limit, since their mesh's vertices already do. */
function indices(stream: ByteStream, read: () => number): number[] {
  return stream.repeat(stream.varint(), read);
}

/** Reads an attachment of Spine 4.1 or earlier, which stores every field. */
function unflagged(reader: SkeletonReader, type: AttachmentType): JsonObject {
  const { stream, version } = reader;
  const optionalSequence = (): JsonObject => (version >= 41 && stream.boolean() ? { sequence: sequence(stream) } : {});
  switch (type) {
    case 'region':
      return {
        path: reader.sharedString(),
        ...stream.floatFields('rotation', ...REGION_FIELDS),
        color: stream.color(4),
        ...optionalSequence(),
      };
    case 'mesh': {
      const picture = { path: reader.sharedString(), color: stream.color(4) };
      const count = stream.count('vertices');
      return {
        ...picture,
        uvs: stream.floats(2 * count),
        triangles: indices(stream, () => stream.short()),
        vertices: vertices(reader, count, stream.boolean()),
        hull: stream.varint(),
        ...optionalSequence(),
        ...reader.editorData(() => ({ edges: indices(stream, () => stream.short()) })),
        ...editorSize(reader),
      };
    }
    case 'linkedmesh':
      return {
        path: reader.sharedString(),
        color: stream.color(4),
        skin: reader.sharedString(),
        parent: reader.sharedString(),
        [version < 41 ? 'deform' : 'timelines']: stream.boolean(),
        ...optionalSequence(),
        ...editorSize(reader),
      };
    case 'boundingbox':
      return { ...polygon(reader), ...reader.editorColor() };
    case 'path':
      return { closed: stream.boolean(), constantSpeed: stream.boolean(), ...curve(reader) };
    case 'point':
      return point(reader);
    case 'clipping':
      return { end: reader.slot(), ...polygon(reader), ...reader.editorColor() };
  }
}

function flaggedPicture(reader: SkeletonReader, flags: number): JsonObject {
  return {
    path: hasFlag(flags, 0x10) ? reader.sharedString() : undefined,
    color: hasFlag(flags, 0x20) ? reader.stream.color(4) : undefined,
    sequence: hasFlag(flags, 0x40) ? sequence(reader.stream) : undefined,
  };
}

function flaggedMesh(reader: SkeletonReader, isWeighted: boolean): JsonObject {
  const { stream, version } = reader;
  const hull = stream.varint();
  const count = stream.count('vertices');
  const mesh = {
    hull,
    vertices: vertices(reader, count, isWeighted),
    uvs: stream.floats(2 * count),
    triangles: stream.repeat(3 * (2 * count - hull - 2), () => stream.varint()),
  };
  // Skip the slots of the linked meshes. Each linked mesh names its source itself.
  if (version >= 43) stream.list(() => reader.slot());
  const edges = reader.editorData(() => ({ edges: indices(stream, () => stream.varint()) }));
  return { ...mesh, ...edges, ...editorSize(reader) };
}

/** Reads an attachment of Spine 4.2 or later, whose flags say which fields are stored. */
function flagged(reader: SkeletonReader, type: AttachmentType, flags: number): JsonObject {
  const { stream, version } = reader;
  switch (type) {
    case 'region':
      return {
        ...flaggedPicture(reader, flags),
        rotation: hasFlag(flags, 0x80) ? stream.float() : 0,
        ...stream.floatFields(...REGION_FIELDS),
      };
    case 'mesh':
      return { ...flaggedPicture(reader, flags), ...flaggedMesh(reader, hasFlag(flags, 0x80)) };
    case 'linkedmesh':
      return {
        ...flaggedPicture(reader, flags),
        timelines: hasFlag(flags, 0x80),
        slot: reader.since(43, () => reader.slot()),
        skin: stream.varint(),
        [version < 43 ? 'parent' : 'source']: reader.sharedString(),
        ...editorSize(reader),
      };
    case 'boundingbox':
      return { ...polygon(reader, hasFlag(flags, 0x10)), ...reader.editorColor() };
    case 'path':
      return {
        closed: hasFlag(flags, 0x10),
        constantSpeed: hasFlag(flags, 0x20),
        ...curve(reader, hasFlag(flags, 0x40)),
      };
    case 'point':
      return point(reader);
    case 'clipping':
      return {
        end: reader.slot(),
        ...reader.since(43, () => ({ convex: hasFlag(flags, 0x20), inverse: hasFlag(flags, 0x40) })),
        ...polygon(reader, hasFlag(flags, 0x10)),
        ...reader.editorColor(),
      };
  }
}

/** From Spine 4.2, a linked mesh's `skin` is returned as an index, since that skin may not have been read yet. */
export function readAttachment(reader: SkeletonReader): JsonObject {
  const { stream } = reader;
  if (reader.version < 42) {
    const name = reader.sharedString();
    const type = stream.pick(ATTACHMENT_TYPES, 'attachment type', stream.byte());
    return { type, name, ...unflagged(reader, type) };
  }
  const flags = stream.byte();
  const type = stream.pick(ATTACHMENT_TYPES, 'attachment type', flags & 7);
  return { type, name: hasFlag(flags, 0x08) ? reader.sharedString() : undefined, ...flagged(reader, type, flags) };
}
