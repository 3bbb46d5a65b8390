import { quote, quoteAll } from '../../../support/errors.js';
import type { Fields } from '../../../support/json.js';
import type { Setup } from './setup.js';
import { choice, type NameIndex, nameIndexOf } from './values.js';

export const CONSTRAINT_TYPES = ['ik', 'transform', 'path', 'physics', 'slider'] as const;

export type ConstraintType = (typeof CONSTRAINT_TYPES)[number];

export interface ConstraintFields {
  type: ConstraintType;
  fields: Fields;
  /** Names the constraint in messages. */
  label: string;
}

function described(type: ConstraintType, fields: Fields): ConstraintFields {
  return { type, fields, label: `the ${type} constraint ${quote(fields.string('name'))}` };
}

/**
 * Sorts constraints as Spine 4.2 and earlier do: for each `order` below their count, the first with that order runs.
 */
function byOrder(all: ConstraintFields[], { source }: Setup): ConstraintFields[] {
  const holders = new Map(all.toReversed().map((constraint) => [constraint.fields.integer('order'), constraint]));
  const running = all.flatMap((_, order) => holders.get(order) ?? []);
  if (running.length < all.length) {
    const kept = new Set(running);
    const names = all.flatMap((constraint) => (kept.has(constraint) ? [] : constraint.fields.string('name')));
    source.warn(
      `the order of the constraints ${quoteAll(names)} is taken or out of range; as in Spine, they do not run`,
    );
  }
  return running;
}

/** A file's constraints of all types. Names are unique only within a type. */
export class ConstraintList {
  /** The constraints that run, in solving order. */
  readonly running: ConstraintFields[];
  /** For each type, the index in `running` of each of its constraints; -1 for one that does not run. */
  private readonly types = new Map<ConstraintType, { names: NameIndex; indexes: number[] }>();

  constructor(setup: Setup) {
    const { root, version } = setup;
    const all =
      version >= 43
        ? root.objects('constraints').map((fields) => described(choice(fields, 'type', CONSTRAINT_TYPES), fields))
        : CONSTRAINT_TYPES.flatMap((type) => root.objects(type).map((fields) => described(type, fields)));
    this.running = version >= 43 ? all : byOrder(all, setup);
    const places = new Map(this.running.map((constraint, index) => [constraint, index]));
    for (const type of CONSTRAINT_TYPES) {
      const ofType = all.filter((constraint) => constraint.type === type);
      const names = nameIndexOf(
        `${type} constraint`,
        ofType.map(({ fields }) => fields),
      );
      this.types.set(type, { names, indexes: ofType.map((constraint) => places.get(constraint) ?? -1) });
    }
  }

  /**
   * The constraint's index in `running`, or an empty list if it does not run. `referrer` names the caller in messages.
   */
  find(type: ConstraintType, name: string, referrer: string): number[] {
    const ofType = this.types.get(type);
    const index = ofType?.indexes[ofType.names.find(name, referrer)] ?? -1;
    return index < 0 ? [] : [index];
  }
}
