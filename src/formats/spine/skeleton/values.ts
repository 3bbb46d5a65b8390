import { DEGREE } from '../../../rig/geometry.js';
import { type Color, INHERIT_MODES, type TransformProperty } from '../../../rig/values.js';
import { damaged, quote, quoteAll } from '../../../support/errors.js';
import { type Fields, indexByName } from '../../../support/json.js';

/** Looks up the index of a bone, slot or other part by its name. Of two parts with one name, the first is found. */
export class NameIndex {
  private readonly indexes: Map<string, number>;

  constructor(
    private readonly kind: string,
    names: readonly string[],
  ) {
    this.indexes = indexByName(names);
  }

  /** `referrer` names what refers to the part, for messages. */
  find(name: string, referrer: string): number {
    const index = this.indexes.get(name);
    if (index === undefined) throw missing(referrer, this.kind, name);
    return index;
  }

  findAll(fields: Fields, key: string, referrer: string): number[] {
    return stringsOf(fields, key).map((name) => this.find(name, referrer));
  }
}

export function stringsOf(fields: Fields, key: string): string[] {
  return fields.array(key).map((name) => {
    if (typeof name !== 'string') throw fields.typeError(key, name, 'a list of names');
    return name;
  });
}

export function missing(referrer: string, kind: string, name: string): Error {
  return damaged(`${referrer} names the ${kind} ${quote(name)}, which does not exist`);
}

export function nameIndexOf(kind: string, parts: Fields[]): NameIndex {
  return new NameIndex(
    kind,
    parts.map((part) => part.string('name')),
  );
}

/** The entries of a JSON object whose values are objects. */
export function entriesOf(parent: Fields): [string, Fields][] {
  return Object.keys(parent.raw).map((name) => [name, parent.object(name)]);
}

/** Reads one of `choices`, ignoring case. The first choice is the default. */
export function choice<Choice extends string>(fields: Fields, key: string, choices: readonly Choice[]): Choice {
  const text = fields.string(key, choices[0]);
  const found = choices.find((known) => known.toLowerCase() === text.toLowerCase());
  if (found === undefined) throw fields.typeError(key, text, `one of ${quoteAll(choices)}`);
  return found;
}

export function inheritModeOf(fields: Fields): number {
  return INHERIT_MODES.indexOf(choice(fields, fields.firstPresentKey('inherit', 'transform'), INHERIT_MODES));
}

export function colorOf(fields: Fields, key: string, fallback = 'ffffffff'): Color {
  const hex = /^#?([\da-f]{6}([\da-f]{2})?)$/i.exec(fields.string(key, fallback))?.[1];
  if (hex === undefined) throw fields.typeError(key, fields.string(key), 'a colour of 6 or 8 hex digits');
  const channel = (at: number): number => Number.parseInt(hex.slice(at, at + 2) || 'ff', 16) / 255;
  return [channel(0), channel(2), channel(4), channel(6)];
}

/** The file's names for the properties of a transform. */
export const PROPERTIES = {
  rotate: 'rotation',
  x: 'x',
  y: 'y',
  scaleX: 'scaleX',
  scaleY: 'scaleY',
  shearY: 'skew',
} as const satisfies Record<string, TransformProperty>;

/** The factor from the file's unit for a channel to the rig's. */
export function unitOf(channel: string): number {
  return channel === 'rotation' || channel === 'skew' || channel === 'shearX' ? DEGREE : 1;
}
