import type { JsonObject } from '../../../support/json.js';
import type { Version } from '../version.js';
import type { ConstraintType } from './layout.js';
import { type ByteStream, LayoutError } from './stream.js';

export type ConstraintJson = JsonObject & { name: string; type: ConstraintType };

/** Undefined for an empty list, so that the JSON key is left out. */
export function unlessEmpty<Item>(items: Item[]): Item[] | undefined {
  return items.length > 0 ? items : undefined;
}

export function objectOf(entries: [string, unknown][]): JsonObject | undefined {
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** A binary skeleton's stream, with the lists read so far. Later sections refer to those lists by index. */
export class SkeletonReader {
  /** Whether the file holds the data that only the editor needs. */
  hasEditorData = false;
  strings: (string | undefined)[] = [];
  readonly bones: string[] = [];
  readonly slots: string[] = [];
  readonly skins: string[] = [];
  readonly events: { name: string; hasAudio: boolean }[] = [];
  private readonly constraints = new Map<ConstraintType | 'all', ConstraintJson[]>();

  constructor(
    readonly stream: ByteStream,
    readonly version: Version,
  ) {}

  /** Reads a field that exists from `version` on. Undefined in an earlier version. */
  since<Value>(version: Version, read: () => Value): Value | undefined {
    return this.version >= version ? read() : undefined;
  }

  editorData(read: () => JsonObject): JsonObject {
    return this.hasEditorData ? read() : {};
  }

  editorColor(): JsonObject {
    return this.editorData(() => ({ color: this.stream.color(4) }));
  }

  /** Reads a string. From Spine 3.8 it is stored as an index into the string table. */
  sharedString(): string | undefined {
    if (this.version < 38) return this.stream.string();
    const position = this.stream.varint();
    return position === 0 ? undefined : this.stream.pick(this.strings, 'string', position - 1);
  }

  name(): string {
    return required(this.stream.string());
  }

  sharedName(): string {
    return required(this.sharedString());
  }

  bone(): string {
    return this.stream.pick(this.bones, 'bone');
  }

  boneList(): string[] {
    return this.stream.list(() => this.bone());
  }

  slot(): string {
    return this.stream.pick(this.slots, 'slot');
  }

  addConstraint(constraint: ConstraintJson): void {
    for (const key of [constraint.type, 'all'] as const) {
      const list = this.constraints.get(key) ?? [];
      list.push(constraint);
      this.constraints.set(key, list);
    }
  }

  constraintsOf(type: ConstraintType | 'all'): ConstraintJson[] {
    return this.constraints.get(type) ?? [];
  }

  /**
   * The name of the constraint at an index. Spine 4.3 indexes one list of all types, and earlier versions one for each
   * type.
   */
  constraint(type: ConstraintType, index = this.stream.varint()): string {
    const found = this.stream.pick(this.constraintsOf(this.version < 43 ? type : 'all'), 'constraint', index);
    if (found.type !== type) throw new LayoutError(`constraint number ${index} is not of the type ${type}`);
    return found.name;
  }
}

function required(name: string | undefined): string {
  if (name === undefined) throw new LayoutError('a name is missing');
  return name;
}
