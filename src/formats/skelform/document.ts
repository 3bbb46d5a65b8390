import { damaged, quote } from '../../support/errors.js';
import { Fields } from '../../support/json.js';
import type { Source } from '../format.js';

const NEWEST_VERSION = 700;

/**
 * The properties of an IK family or of physics. The flat layout stores them on the bone, with a prefix on each name.
 */
export interface Prefixed {
  fields: Fields;
  prefix: string;
}

export interface Family extends Prefixed {
  joints: number[];
  target: number;
  /** Stale, disabled and targetless families are never solved. */
  solved: boolean;
}

/**
 * `armature.json` of version 0.2 or later. It hides the difference between two layouts: the flat layout stores
 * everything on the bones, and the table layout has separate lists.
 */
export class Document {
  readonly bones: Fields[];
  readonly editor: Fields;
  readonly isTable: boolean;
  /** The version as one number: 0.4.1 is 401. */
  readonly version: number;
  private readonly visuals: Fields[];
  private readonly physics: Fields[];

  constructor(
    readonly root: Fields,
    source: Source,
  ) {
    const editorFile = source.folder.find('editor.json');
    this.editor = editorFile
      ? Fields.parse(source.folder.read(editorFile), source.folder.label(editorFile))
      : new Fields({});
    this.bones = root.objects('bones');
    this.isTable = root.has('visuals');
    this.visuals = root.objects('visuals');
    this.physics = root.objects('physics');

    const [, major, minor, patch = 0] = /^\s*v?(\d+)\.(\d+)(?:\.(\d+))?/i.exec(root.string('version')) ?? [];
    this.version =
      major === undefined ? NEWEST_VERSION : Number(major) * 1e6 + Number(minor) * 100 + Math.min(99, Number(patch));
    if (this.version >= NEWEST_VERSION + 100) {
      source.warn(`SkelForm version ${quote(root.string('version'))} is newer than rigbake knows; it is read as 0.7`);
    }
  }

  /** Returns `id`, or throws if no such bone exists. -1 is allowed and means "none". */
  boneAt(id: number, referrer: string): number {
    if (id >= -1 && id < this.bones.length) return id;
    throw damaged(`${referrer} refers to bone ${id}, which does not exist`);
  }

  visualOf(bone: Fields): Fields | undefined {
    return this.isTable ? this.entryOf(this.visuals, bone, 'visuals_id') : bone;
  }

  physicsOf(bone: Fields): Prefixed | undefined {
    if (!this.isTable) return this.version >= 500 ? { fields: bone, prefix: 'phys_' } : undefined;
    const fields = this.entryOf(this.physics, bone, 'physics_id');
    return fields && { fields, prefix: '' };
  }

  families(): Family[] {
    const prefix = this.isTable ? '' : 'ik_';
    const settings = this.editor.objects('bones');
    return (this.isTable ? this.root.objects('inverse_kinematics') : this.bones).flatMap((fields) => {
      const joints = fields.numbers(`${prefix}bone_ids`).map((id) => this.boneAt(Math.trunc(id), 'an IK family'));
      if (joints.length === 0 || joints.includes(-1)) return [];
      const stale = !this.isTable && fields.integer('ik_family_id', -1) === -1;
      const unused = stale || settings[joints[0]]?.boolean('ik_disabled');
      const referrer = `the IK family of bone ${quote(this.bones[joints[0]].string('name'))}`;
      const target = unused ? -1 : this.boneAt(fields.integer(`${prefix}target_id`, -1), referrer);
      return { fields, prefix, joints, target, solved: target >= 0 };
    });
  }

  /** The editor zeroes the y of a family's later joints on loading, but only while the family exists. This stores that. */
  flattenJoints({ joints }: Pick<Family, 'joints'>): void {
    for (const joint of this.version >= 301 ? joints.slice(1) : [])
      for (const key of ['pos', 'init_pos']) this.bones[joint].object(key).raw.y = 0;
  }

  private entryOf(table: Fields[], bone: Fields, key: string): Fields | undefined {
    const index = bone.integer(key, -1);
    if (index < table.length) return table[index];
    throw damaged(`bone ${quote(bone.string('name'))} has the ${key} ${index}, which does not exist`);
  }
}

/** Reads an enum's name. Older files store a number under `key`, and the name under `<key>_str`. */
export function textOf(fields: Fields, key: string): string {
  return fields.string(fields.firstPresentKey(`${key}_str`, key));
}

export function bendOf(constraint: string): number {
  if (constraint === 'Clockwise') return 1;
  return constraint === 'CounterClockwise' ? -1 : 0;
}

/** The file has y up and angles counter-clockwise, so both are negated. */
export function restOf(bone: Fields): { x: number; y: number; rotation: number; scaleX: number; scaleY: number } {
  const { x, y } = bone.point('pos');
  const scale = bone.point('scale', 1);
  return { x, y: -y, rotation: -bone.number('rot'), scaleX: scale.x, scaleY: scale.y };
}
