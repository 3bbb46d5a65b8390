import { getOrCreate } from '../../../../support/get-or-create.js';
import type { Fields } from '../../../../support/json.js';
import { RegionLookup } from '../../region-lookup.js';
import { regionNames } from '../../region-names.js';
import type { SkinEntry } from '../../skeleton/skin-entries.js';
import { colorOf } from '../../skeleton/values.js';
import { ATTACHMENT_TYPES } from '../layout.js';
import { type Shape, shapeOf, triangulationOf, writePoints } from './geometry.js';
import { packFlags } from './sink.js';
import { leniently, type SkeletonWriter } from './writer.js';

const EDITOR_COLORS = { boundingbox: '60f000ff', path: 'ff7f00ff', point: 'f1f100ff', clipping: 'ce3a3aff' };

/** The attachment's name, unless that is its key. */
function ownName({ fields, key }: SkinEntry): string | undefined {
  const name = fields.string('name', key);
  return name === key ? undefined : name;
}

/** The name of the attachment's picture, unless that is the attachment's name. */
function ownPath({ fields, key }: SkinEntry): string | undefined {
  const name = fields.string('name', key);
  const path = fields.string('path', name);
  return path === name ? undefined : path;
}

/** Writes the attachments of one skeleton. */
export class AttachmentWriter {
  /** For each mesh, the other slots that hold a linked mesh which inherits its timelines. */
  private readonly linkedSlots = new Map<SkinEntry, Set<number>>();
  private regions?: RegionLookup;

  constructor(private readonly writer: SkeletonWriter) {
    for (const { timelineSource, slot } of writer.entries.all) {
      if (!timelineSource || timelineSource.slot === slot) continue;
      getOrCreate(this.linkedSlots, timelineSource, () => new Set<number>()).add(slot);
    }
  }

  write(entry: SkinEntry): void {
    if (entry.type === 'region') this.region(entry);
    else if (entry.type === 'mesh') this.mesh(entry);
    else if (entry.type === 'linkedmesh') this.linkedMesh(entry);
    else {
      this[entry.type](entry);
      this.writer.editorColor(entry.fields, EDITOR_COLORS[entry.type]);
    }
  }

  /** Writes the name and the type. From Spine 4.2 the type shares a byte with up to four `flags`. */
  private head(entry: SkinEntry, ...flags: boolean[]): void {
    const { writer } = this;
    const [name, type] = [ownName(entry), ATTACHMENT_TYPES.indexOf(entry.type)];
    if (writer.version >= 42) writer.sink.byte(type | (packFlags(name !== undefined, ...flags) << 3));
    if (writer.version < 42 || name !== undefined) writer.sharedString(name);
    if (writer.version < 42) writer.sink.byte(type);
  }

  /** Begins an attachment that is drawn, in Spine 4.2 or later. The meaning of `lastFlag` depends on the type. */
  private flaggedPicture(entry: SkinEntry, lastFlag: boolean): void {
    const { writer } = this;
    const [path, color] = [ownPath(entry), colorOf(entry.fields, 'color')];
    const isTinted = color.some((channel) => channel < 1);
    this.head(entry, path !== undefined, isTinted, entry.fields.has('sequence'), lastFlag);
    if (path !== undefined) writer.sharedString(path);
    if (isTinted) writer.sink.color(color);
    this.sequence(entry);
  }

  /** Begins an attachment that is drawn, in Spine 4.1 or earlier. */
  private unflaggedPicture(entry: SkinEntry): void {
    this.head(entry);
    this.writer.sharedString(ownPath(entry));
  }

  private sequence({ fields, label }: SkinEntry): void {
    const { sink, version } = this.writer;
    if (version === 41) sink.booleans(fields.has('sequence'));
    if (!fields.has('sequence')) return;
    this.writer.requireVersion(41, `the sequence of ${label}`);
    const sequence = fields.object('sequence');
    sink.varint(Math.max(1, sequence.integer('count')));
    sink.varint(sequence.integer('start', 1));
    sink.varint(sequence.integer('digits'));
    sink.varint(sequence.integer('setup'));
  }

  /** A region that states no size has the size of its picture. */
  private regionSize({ fields, key }: SkinEntry): number[] {
    const stated = [fields.number('width', Number.NaN), fields.number('height', Number.NaN)];
    if (!stated.includes(Number.NaN)) return stated;
    const { source, root, version } = this.writer.setup;
    this.regions ??= new RegionLookup(source, root, version);
    const size = this.regions.get(regionNames(key, fields)[0])?.size;
    return [fields.number('width', size?.width), fields.number('height', size?.height)];
  }

  private region(entry: SkinEntry): void {
    const { writer } = this;
    const { sink, version } = writer;
    const rotation = entry.fields.number('rotation');
    if (version < 42) this.unflaggedPicture(entry);
    else this.flaggedPicture(entry, rotation !== 0);
    if (version < 42 || rotation !== 0) sink.float(rotation);
    writer.placement(entry.fields, ['x', 'y', 'scaleX', 'scaleY']);
    sink.floats(this.regionSize(entry));
    if (version >= 42) return;
    sink.color(colorOf(entry.fields, 'color'));
    this.sequence(entry);
  }

  private editorSize(fields: Fields): void {
    const { sink, hasEditorData } = this.writer;
    if (hasEditorData) sink.floats(leniently(() => [fields.number('width'), fields.number('height')], [0, 0]));
  }

  private mesh(entry: SkinEntry): void {
    const { sink, version, hasEditorData } = this.writer;
    const shape = shapeOf(this.writer, entry);
    if (version < 42) this.unflaggedMesh(entry, shape);
    else this.flaggedMesh(entry, shape);
    if (hasEditorData) {
      const edges = leniently(() => entry.fields.numbers('edges'), []);
      sink.list(edges, (edge) => (version < 42 ? sink.short(edge) : sink.varint(edge)));
    }
    this.editorSize(entry.fields);
  }

  private unflaggedMesh(entry: SkinEntry, shape: Shape): void {
    const { sink } = this.writer;
    const { fields } = entry;
    this.unflaggedPicture(entry);
    sink.color(colorOf(fields, 'color'));
    sink.varint(shape.count);
    sink.floats(fields.numbers('uvs'));
    sink.list(fields.numbers('triangles'), (vertex) => sink.short(vertex));
    writePoints(this.writer, shape);
    sink.varint(leniently(() => fields.integer('hull'), 0));
    this.sequence(entry);
  }

  private flaggedMesh(entry: SkinEntry, shape: Shape): void {
    const { sink, version } = this.writer;
    const { hull, triangles } = triangulationOf(entry, shape);
    this.flaggedPicture(entry, shape.isWeighted);
    sink.varint(hull);
    sink.varint(shape.count);
    writePoints(this.writer, shape);
    sink.floats(entry.fields.numbers('uvs'));
    for (const vertex of triangles) sink.varint(vertex);
    if (version >= 43) this.writer.indexList([...(this.linkedSlots.get(entry) ?? [])]);
  }

  private linkedMesh(entry: SkinEntry): void {
    const { writer } = this;
    const { sink, version } = writer;
    const { fields, label } = entry;
    const inheritsTimelines = entry.timelineSource !== undefined;
    const skin = fields.string('skin') || 'default';
    const source = fields.string(fields.firstPresentKey('parent', 'source'));
    const slot = fields.has('slot') ? writer.setup.slotNames.find(fields.string('slot'), label) : entry.slot;
    if (slot !== entry.slot) writer.requireVersion(43, `the link to another slot from ${label}`);
    if (version < 42) {
      this.unflaggedPicture(entry);
      sink.color(colorOf(fields, 'color'));
      writer.sharedString(skin === 'default' ? undefined : skin);
      writer.sharedString(source);
      sink.booleans(inheritsTimelines);
      this.sequence(entry);
    } else {
      this.flaggedPicture(entry, inheritsTimelines);
      if (version >= 43) sink.varint(slot);
      sink.varint(writer.skinNames.find(skin, label));
      writer.sharedString(source);
    }
    this.editorSize(fields);
  }

  private polygon(shape: Shape): void {
    this.writer.sink.varint(shape.count);
    writePoints(this.writer, shape);
  }

  private boundingbox(entry: SkinEntry): void {
    const shape = shapeOf(this.writer, entry);
    this.head(entry, shape.isWeighted);
    this.polygon(shape);
  }

  private path(entry: SkinEntry): void {
    const { sink, version } = this.writer;
    const { fields } = entry;
    const shape = shapeOf(this.writer, entry);
    const switches = [fields.boolean('closed'), fields.boolean('constantSpeed', true)];
    this.head(entry, ...switches, shape.isWeighted);
    if (version < 42) sink.booleans(...switches);
    this.polygon(shape);
    const lengths = fields.numbers('lengths');
    sink.floats(Array.from({ length: shape.count / 3 }, (_, anchor) => lengths[anchor] ?? 0));
  }

  private point(entry: SkinEntry): void {
    this.writer.requireVersion(36, `a point (${entry.label})`);
    this.head(entry);
    this.writer.placement(entry.fields, ['rotation', 'x', 'y']);
  }

  private clipping(entry: SkinEntry): void {
    const { writer } = this;
    const { fields, label } = entry;
    const shape = shapeOf(writer, entry);
    const switches = [fields.boolean('convex'), fields.boolean('inverse')];
    writer.requireVersion(36, `clipping (${label})`);
    if (switches.includes(true)) writer.requireVersion(43, `the convex or inverse clipping of ${label}`);
    this.head(entry, shape.isWeighted, ...switches);
    // A binary must name an end. A clip that ends at its own slot lasts to the last slot, like one without an end.
    if (fields.has('end')) writer.slot(fields.string('end'), label);
    else writer.sink.varint(entry.slot);
    this.polygon(shape);
  }
}
