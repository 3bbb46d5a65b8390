import type { Attachment, ImageAttachment, MeshAttachment, Skinned } from '../../../rig/attachments.js';
import { DEGREE, IDENTITY, type Matrix, toMatrix } from '../../../rig/geometry.js';
import { damaged } from '../../../support/errors.js';
import type { Fields } from '../../../support/json.js';
import { enforce } from '../../../support/limits.js';
import { regionNames } from '../region-names.js';
import type { Texture, Textures } from '../textures.js';
import type { Entries, Entry } from './entries.js';
import type { Setup } from './setup.js';
import { colorOf } from './values.js';
import { deformSize, readVertices, type Vertices } from './vertices.js';

type Shape = Vertices & Pick<MeshAttachment, 'uvs' | 'triangles'>;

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
function imageOf(fields: Fields, { region, size, stored }: Texture): ImageAttachment {
  const [width, height] = [fields.number('width', size.width), fields.number('height', size.height)];
  const rect = {
    x: width * (stored.x / size.width - 0.5),
    y: height * (0.5 - stored.y / size.height),
    width: (width * stored.width) / size.width,
    height: (-height * stored.height) / size.height,
  };
  return { kind: 'image', region, transform: transformOf(fields), rect, color: colorOf(fields, 'color') };
}

/** Converts UVs from the untrimmed picture to the trimmed region. */
function trimmedUvs(uvs: number[], { size, stored }: Texture): number[] {
  if (stored.width === size.width && stored.height === size.height) return uvs;
  return uvs.map((share, at) =>
    at % 2 === 0 ? (share * size.width - stored.x) / stored.width : (share * size.height - stored.y) / stored.height,
  );
}

/** Converts skin entries into attachments, and resolves which attachments each timeline affects. */
export class AttachmentReader {
  private readonly shapes = new Map<Entry, Shape>();
  /** For each mesh, the linked meshes that inherit its timelines. */
  private readonly followers = new Map<Entry, Entry[]>();
  private vertexCount = 0;

  constructor(
    private readonly setup: Setup,
    entries: Entries,
    private readonly textures: Textures,
  ) {
    for (const entry of entries.all) {
      if (!entry.owner) continue;
      const followers = this.followers.get(entry.owner) ?? [];
      this.followers.set(entry.owner, followers);
      followers.push(entry);
    }
  }

  /** Returns `null` if the attachment's picture is missing. */
  read(entry: Entry): Attachment | null {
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
          handsOver: this.setup.version >= 43,
          convex: fields.boolean('convex') || fields.boolean('inverse'),
          inverse: fields.boolean('inverse'),
        };
      default: {
        const frames = regionNames(key, fields).map((region) => this.picture(entry, this.textures.get(region)));
        if (!fields.has('sequence')) return frames[0];
        return { kind: 'flipbook', frames, restFrame: fields.object('sequence').integer('setup'), track: entry.index };
      }
    }
  }

  /** The entries that a timeline on `entry` affects, starting with `entry`. */
  reachedBy(entry: Entry): Entry[] {
    return [entry, ...(this.followers.get(entry) ?? [])];
  }

  /**
   * The deform indexes that a timeline on `entry` animates. From Spine 3.8, a linked mesh that inherits timelines
   * ignores its own.
   */
  deformsOf(entry: Entry): number[] {
    const ownsItself = !entry.owner || this.setup.version <= 37;
    return [
      ...new Set(
        this.reachedBy(entry)
          .slice(ownsItself ? 0 : 1)
          .map((reached) => this.deformOf(reached)),
      ),
    ];
  }

  /** How many numbers a deformation of the entry has. */
  deformSizeOf(entry: Entry): number {
    return deformSize(this.shapeOf(entry));
  }

  /**
   * The entry's deform index. From Spine 3.8 a linked mesh shares its source's, unless it is in another slot or the
   * source itself inherits timelines.
   */
  private deformOf({ owner, slot, index }: Entry): number {
    return owner?.slot === slot && !owner.owner && this.setup.version >= 38 ? owner.index : index;
  }

  private shapeOf(linked: Entry): Shape {
    const entry = linked.shape ?? linked;
    let shape = this.shapes.get(entry);
    if (!shape) {
      const { fields, type, label } = entry;
      const [uvs, triangles] = [fields.numbers('uvs'), fields.numbers('triangles')];
      if (triangles.length % 3 !== 0) throw damaged(`the triangles of ${label} are cut short`);
      const count = type === 'mesh' ? uvs.length / 2 : fields.integer('vertexCount');
      shape = { ...readVertices(fields, count, this.setup.bones.length, label), uvs, triangles };
      this.shapes.set(entry, shape);
    }
    return shape;
  }

  private skinned(entry: Entry): Skinned {
    const { transform, vertices, binding } = this.shapeOf(entry);
    return { transform, vertices, binding, deform: this.deformOf(entry) };
  }

  private picture(entry: Entry, texture: Texture | undefined): ImageAttachment | MeshAttachment | null {
    if (!texture) return null;
    if (entry.type === 'region') return imageOf(entry.fields, texture);
    const { uvs, triangles } = this.shapeOf(entry);
    // Linked meshes and sequences multiply the vertices without making the file larger.
    this.vertexCount += uvs.length / 2 + triangles.length / 3;
    enforce(this.setup.source.limits, 'vertices', this.vertexCount);
    return {
      kind: 'mesh',
      ...this.skinned(entry),
      region: texture.region,
      uvs: this.setup.version <= 36 ? uvs : trimmedUvs(uvs, texture),
      triangles,
      packedByOutline: true,
      color: colorOf(entry.fields, 'color'),
    };
  }

  private path(entry: Entry, name: string): Attachment {
    const { fields, label } = entry;
    const skinned = this.skinned(entry);
    const closed = fields.boolean('closed');
    const pieces = skinned.vertices.length / 6 - (closed ? 0 : 1);
    const lengths = fields.numbers('lengths');
    const isMeasured = fields.boolean('constantSpeed', true);
    if (!Number.isInteger(pieces)) throw damaged(`the points of ${label} do not come in threes`);
    if (!isMeasured && lengths.length < pieces) throw damaged(`${label} lacks the lengths of some of its pieces`);
    const restLength = lengths[pieces - 1];
    return { kind: 'path', ...skinned, name, closed, lengths: isMeasured ? undefined : lengths, restLength };
  }
}
