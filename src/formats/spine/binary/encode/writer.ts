import { quote, RigbakeError } from '../../../../support/errors.js';
import { getOrCreate } from '../../../../support/get-or-create.js';
import { type Fields, indexByName } from '../../../../support/json.js';
import type { Setup } from '../../skeleton/setup.js';
import { SkinEntries } from '../../skeleton/skin-entries.js';
import { choice, colorOf, missing, NameIndex } from '../../skeleton/values.js';
import type { Version } from '../../version.js';
import { CONSTRAINT_TYPES, type ConstraintType, listedTypes } from '../layout.js';
import { ByteSink, cannotHold } from './sink.js';

export interface TypedConstraint {
  type: ConstraintType;
  fields: Fields;
  /** Names the constraint in messages. */
  label: string;
}

/** 42 gives "4.2". */
export function dottedVersion(version: Version): string {
  return (version / 10).toFixed(1);
}

export function optionalString(fields: Fields, key: string): string | undefined {
  return fields.has(key) ? fields.string(key) : undefined;
}

/** Reads a field that no pose depends on. The rig's reader never looks at it, so a malformed one is no error. */
export function leniently<Value>(read: () => Value, fallback: Value): Value {
  try {
    return read();
  } catch (error) {
    if (error instanceof RigbakeError) return fallback;
    throw error;
  }
}

/** Up to Spine 4.2 they are in the order of `listedTypes`, followed by any of a type that the version lacks. */
function constraintsOf({ root, version }: Setup): TypedConstraint[] {
  const typed = (type: ConstraintType, fields: Fields): TypedConstraint => {
    return { type, fields, label: `the ${type} constraint ${quote(fields.string('name'))}` };
  };
  if (version >= 43) {
    return root.objects('constraints').map((fields) => typed(choice(fields, 'type', CONSTRAINT_TYPES), fields));
  }
  const types = new Set([...listedTypes(version), ...CONSTRAINT_TYPES]);
  return [...types].flatMap((type) => root.objects(type).map((fields) => typed(type, fields)));
}

/** The body of a binary skeleton as it is written, with the lists that its sections refer to by index. */
export class SkeletonWriter {
  readonly sink = new ByteSink();
  readonly version: Version;
  readonly entries: SkinEntries;
  readonly constraints: TypedConstraint[];
  /** Indexes into `entries.skins`, in the binary's order: the default skin, if there is one, comes first. */
  readonly skinOrder: number[];
  readonly hasDefaultSkin: boolean;
  /** Each text of the string table, with its index. */
  readonly strings = new Map<string, number>();
  readonly skinNames: NameIndex;
  readonly eventNames: NameIndex;
  private readonly constraintIndexes = new Map<ConstraintType, Map<string | undefined, number>>();

  /** `hasEditorData` says whether the file gets the data that only the editor needs. */
  constructor(
    readonly setup: Setup,
    readonly hasEditorData: boolean,
  ) {
    this.version = setup.version;
    this.entries = new SkinEntries(setup);
    this.constraints = constraintsOf(setup);
    const names = this.entries.skins.map(({ name }) => name);
    // The default skin is stored as a list of slots that is not empty, so without slots it counts as a named skin.
    const base = setup.slots.length > 0 ? names.indexOf('default') : -1;
    this.hasDefaultSkin = base >= 0;
    this.skinOrder = [...names.keys()].sort((first, second) => Number(second === base) - Number(first === base));
    this.skinNames = new NameIndex(
      'skin',
      this.skinOrder.map((skin) => names[skin]),
    );
    this.eventNames = new NameIndex('event', Object.keys(setup.root.object('events').raw));
  }

  /** Refuses something that the JSON has, although it came with a later version than the one that the JSON states. */
  requireVersion(first: Version, what: string): void {
    if (this.version >= first) return;
    throw cannotHold(
      `${what} before version ${dottedVersion(first)}, and this rig is of ${dottedVersion(this.version)}`,
      'Remove that, or correct "spine" under "skeleton"',
    );
  }

  /** Writes boolean fields that exist from version `first` on, and default to false. `label` names their owner. */
  switchesSince(first: Version, fields: Fields, keys: string[], label: string): void {
    for (const key of keys) {
      if (this.version >= first) this.sink.booleans(fields.boolean(key));
      else if (fields.boolean(key)) this.requireVersion(first, `${quote(key)} of ${label}`);
    }
  }

  /** Writes a float for each key. Scales default to 1, and all else to 0. */
  placement(fields: Fields, keys: string[]): void {
    for (const key of keys) this.sink.float(fields.number(key, key.startsWith('scale') ? 1 : 0));
  }

  /** Writes a colour that only the editor shows, if the file has such data. */
  editorColor(fields: Fields, fallback: string): void {
    if (!this.hasEditorData) return;
    const defaultColor = [...Buffer.from(fallback, 'hex')].map((byte) => byte / 255);
    this.sink.color(leniently<readonly number[]>(() => colorOf(fields, 'color', fallback), defaultColor));
  }

  /** Writes a string. From Spine 3.8 it is stored as an index into the string table. */
  sharedString(text: string | undefined): void {
    if (this.version < 38 || text === undefined) this.sink.string(text);
    else this.sink.varint(1 + getOrCreate(this.strings, text, () => this.strings.size));
  }

  /** Writes a bone's index. Here and below, `referrer` names what refers to the part, for messages. */
  bone(name: string, referrer: string): void {
    this.sink.varint(this.setup.boneNames.find(name, referrer));
  }

  /** Writes the list `bones` of a constraint or a skin. */
  boneList(fields: Fields, referrer: string): void {
    this.indexList(this.setup.boneNames.findAll(fields, 'bones', referrer));
  }

  slot(name: string, referrer: string): void {
    this.sink.varint(this.setup.slotNames.find(name, referrer));
  }

  indexList(indexes: number[]): void {
    this.sink.list(indexes, (index) => this.sink.varint(index));
  }

  /** Spine 4.3 indexes one list of all types, and earlier versions one for each type. */
  constraintIndex(type: ConstraintType, name: string, referrer: string): number {
    const indexes = getOrCreate(this.constraintIndexes, type, () => {
      const listed = this.constraints.filter((constraint) => this.version >= 43 || constraint.type === type);
      return indexByName(listed.map((one) => (one.type === type ? one.fields.string('name') : undefined)));
    });
    const index = indexes.get(name);
    if (index === undefined) throw missing(referrer, `${type} constraint`, name);
    return index;
  }
}
