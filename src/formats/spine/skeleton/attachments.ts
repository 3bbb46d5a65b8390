import type { Attachment, ImageAttachment, MeshAttachment, Skinned } from '../../../rig/attachments.js';
import { DEGREE, IDENTITY, type Matrix, toMatrix } from '../../../rig/geometry.js';
import { damaged } from '../../../support/errors.js';
import type { Fields } from '../../../support/json.js';
import { enforce } from '../../../support/limits.js';
import type { RegionLookup, TrimmedRegion } from '../region-lookup.js';
import { regionNames } from '../region-names.js';
import type { Setup } from './setup.js';
import type { SkinEntries, SkinEntry } from './skin-entries.js';
import { colorOf } from './values.js';
import { deformSize, readVertices, type Vertices } from './vertices.js';

type EntryGeometry = Vertices & Pick<MeshAttachment, 'uvs' | 'triangles'>;

function transformOf(fields: Fields): Matrix {
  return toMatrix({
    x: fields.number('x'),
    y: fields.number('y'),
    rotation: fields.number('rotation') * DEGREE,
    skew: 0,
    scaleX: fields.number('scaleX', 1),
    scaleY: fields.number('scaleY', 1),
  });
}

/**
 * The untrimmed picture is centred and fills the attachment's size. Since y is up, the rectangle's height is negative.
 */
function imageOf(fields: Fields, { region, size, trimmed }: TrimmedRegion): ImageAttachment {
  const [width, height] = [fields.number('width', size.width), fields.number('height', size.height)];
  const rect = {
    x: width * (trimmed.x / size.width - 0.5),
    y: height * (0.5 - trimmed.y / size.height),
    width: (width * trimmed.width) / size.width,
    height: (-height * trimmed.height) / size.height,
  };
  return { kind: 'image', region, transform: transformOf(fields), rect, color: colorOf(fields, 'color') };
}

/** Converts UVs from the untrimmed picture to the trimmed region. */
function trimmedUvs(uvs: number[], { size, trimmed }: TrimmedRegion): number[] {
  if (trimmed.width === size.width && trimmed.height === size.height) return uvs;
  return uvs.map((uv, at) =>
    at % 2 === 0 ? (uv * size.width - trimmed.x) / trimmed.width : (uv * size.height - trimmed.y) / trimmed.height,
  );
}

/** Converts skin entries into attachments, and resolves which attachments each timeline affects. */
export class AttachmentReader {
  private readonly geometries = new Map<SkinEntry, EntryGeometry>();
  /** For each mesh, the linked meshes that inherit its timelines. */
  private readonly linkedMeshes = new Map<SkinEntry, SkinEntry[]>();
  private vertexCount = 0;

  constructor(
    private readonly setup: Setup,
    entries: SkinEntries,
    private readonly regions: RegionLookup,
  ) {
    for (const entry of entries.all) {
      if (!entry.timelineSource) continue;
      const linkedMeshes = this.linkedMeshes.get(entry.timelineSource) ?? [];
      this.linkedMeshes.set(entry.timelineSource, linkedMeshes);
      linkedMeshes.push(entry);
    }
  }

  /** Returns `null` if the attachment's picture is missing. */
  read(entry: SkinEntry): Attachment | null {
    const { fields, key, label } = entry;
    const name = fields.string('name', key);
    switch (entry.type) {
      case 'point':
        return { kind: 'point', name, transform: transformOf(fields) };
      case 'boundingbox':
        return { kind: 'box', name, shape: 'polygon', transform: IDENTITY, points: [], outline: this.skinned(entry) };
      case 'path':
        return this.path(entry, name);
      case 'clipping':
        return {
          kind: 'clipping',
          ...this.skinned(entry),
          endSlot: fields.has('end') ? this.setup.slotNames.find(fields.string('end'), label) : -1,
          endsAtClipping: this.setup.version >= 43,
          convex: fields.boolean('convex') || fields.boolean('inverse'),
          inverse: fields.boolean('inverse'),
        };
      default: {
        const frames = regionNames(key, fields).map((region) => this.drawable(entry, this.regions.get(region)));
        if (!fields.has('sequence')) return frames[0];
        return { kind: 'flipbook', frames, restFrame: fields.object('sequence').integer('setup'), track: entry.index };
      }
    }
  }

  /** The entries that a timeline on `entry` affects, starting with `entry`. */
  affectedBy(entry: SkinEntry): SkinEntry[] {
    return [entry, ...(this.linkedMeshes.get(entry) ?? [])];
  }

  /**
   * The deform indexes that a timeline on `entry` animates. From Spine 3.8, a linked mesh that inherits timelines
   * ignores its own.
   */
  deformsOf(entry: SkinEntry): number[] {
    const usesOwnTimelines = !entry.timelineSource || this.setup.version <= 37;
    return [
      ...new Set(
        this.affectedBy(entry)
          .slice(usesOwnTimelines ? 0 : 1)
          .map((affected) => this.deformOf(affected)),
      ),
    ];
  }

  /** How many numbers a deformation of the entry has. */
  deformSizeOf(entry: SkinEntry): number {
    return deformSize(this.geometryOf(entry));
  }

  /**
   * The entry's deform index. From Spine 3.8 a linked mesh shares its source's, unless it is in another slot or the
   * source itself inherits timelines.
   */
  private deformOf({ timelineSource, slot, index }: SkinEntry): number {
    return timelineSource?.slot === slot && !timelineSource.timelineSource && this.setup.version >= 38
      ? timelineSource.index
      : index;
  }

  private geometryOf(linked: SkinEntry): EntryGeometry {
    const entry = linked.geometrySource ?? linked;
    let geometry = this.geometries.get(entry);
    if (!geometry) {
      const { fields, type, label } = entry;
      const [uvs, triangles] = [fields.numbers('uvs'), fields.numbers('triangles')];
      if (triangles.length % 3 !== 0) throw damaged(`the triangles of ${label} are cut short`);
      const count = type === 'mesh' ? uvs.length / 2 : fields.integer('vertexCount');
      geometry = { ...readVertices(fields, count, this.setup.bones.length, label), uvs, triangles };
      this.geometries.set(entry, geometry);
    }
    return geometry;
  }

  private skinned(entry: SkinEntry): Skinned {
    const { transform, vertices, binding } = this.geometryOf(entry);
    return { transform, vertices, binding, deform: this.deformOf(entry) };
  }

  private drawable(entry: SkinEntry, picture: TrimmedRegion | undefined): ImageAttachment | MeshAttachment | null {
    if (!picture) return null;
    if (entry.type === 'region') return imageOf(entry.fields, picture);
    const { uvs, triangles } = this.geometryOf(entry);
    // Linked meshes and sequences multiply the vertices without making the file larger.
    this.vertexCount += uvs.length / 2 + triangles.length / 3;
    enforce(this.setup.source.limits, 'vertices', this.vertexCount);
    return {
      kind: 'mesh',
      ...this.skinned(entry),
      region: picture.region,
      uvs: this.setup.version <= 36 ? uvs : trimmedUvs(uvs, picture),
      triangles,
      packedByOutline: true,
      color: colorOf(entry.fields, 'color'),
    };
  }

  private path(entry: SkinEntry, name: string): Attachment {
    const { fields, label } = entry;
    const skinned = this.skinned(entry);
    const closed = fields.boolean('closed');
    const segments = skinned.vertices.length / 6 - (closed ? 0 : 1);
    const lengths = fields.numbers('lengths');
    const isMeasured = fields.boolean('constantSpeed', true);
    if (!Number.isInteger(segments)) throw damaged(`the points of ${label} do not come in threes`);
    if (!isMeasured && lengths.length < segments) throw damaged(`${label} lacks the lengths of some of its pieces`);
    const restLength = lengths[segments - 1];
    return { kind: 'path', ...skinned, name, closed, lengths: isMeasured ? undefined : lengths, restLength };
  }
}
