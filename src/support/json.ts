import { damaged, messageOf, RigbakeError } from './errors.js';
import { decodeText, refuseIfBlank, sniffText } from './text.js';

export type JsonObject = Record<string, unknown>;

export function isObject(value: unknown): value is JsonObject {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

export function parseJson(bytes: Uint8Array, file?: string): unknown {
  refuseIfBlank(bytes, file);
  // Some writers pad their output with NULs, or end it with the DOS end-of-file mark.
  const padding = new Set(['\0', '\x1a', ' ', '\r', '\n']);
  // Leading whitespace is dropped except for line breaks, so that an error's line number is right.
  const text = decodeText(bytes, file).replace(/^\s+/, (space) => space.replace(/[^\n]/g, ''));
  let end = text.length;
  while (padding.has(text[end - 1])) end--;
  try {
    return JSON.parse(text.slice(0, end));
  } catch (error) {
    const remedy = 'Correct the file, or export it again.';
    if (/^<{7} /m.test(text)) throw new RigbakeError('it holds an unresolved merge conflict', remedy, file);
    const position = Number(/position (\d+)/.exec(messageOf(error))?.[1]);
    const where = Number.isNaN(position) ? '' : `line ${text.slice(0, position).split('\n').length}: `;
    const detail = messageOf(error).replace(/( in JSON)? at position.*| is not valid JSON/s, '');
    throw new RigbakeError(`it is not valid JSON, or is cut short (${where}${detail})`, remedy, file);
  }
}

/** Serialises `value` with the indentation of `original`, the file that it replaces. */
export function writeJson(value: unknown, original: Uint8Array): Uint8Array {
  const indent = /^\s*\{\r?\n([ \t]+)/.exec(sniffText(original.subarray(0, 64)))?.[1];
  return Buffer.from(JSON.stringify(value, null, indent));
}

const DECIMAL = /^\s*[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?\s*$/i;

function isAbsent(value: unknown): value is null | undefined {
  return value === undefined || value === null;
}

/**
 * Typed access to one JSON object. Numbers may be written as strings, and `null` stands for the default.
 * A value of the wrong type is an error that gives its path, never a guess.
 */
export class Fields {
  readonly raw: JsonObject;

  constructor(
    value: unknown,
    private readonly parent?: Fields,
    private readonly pathSegment: string = '',
    private readonly file: string | undefined = parent?.file,
  ) {
    if (!isAbsent(value) && !isObject(value)) throw this.typeError('', value, 'an object');
    this.raw = value ?? {};
  }

  static parse(bytes: Uint8Array, file?: string): Fields {
    return new Fields(parseJson(bytes, file), undefined, '', file);
  }

  has(key: string): boolean {
    return !isAbsent(this.raw[key]);
  }

  /** For a field with several spellings: the first key that is present, or else the first key. */
  firstPresentKey(...keys: string[]): string {
    return keys.find((key) => this.has(key)) ?? keys[0];
  }

  number(key: string, fallback = 0): number {
    return this.toNumber(this.raw[key], key, fallback);
  }

  integer(key: string, fallback = 0): number {
    return Math.trunc(this.number(key, fallback));
  }

  string(key: string, fallback = ''): string {
    const value = this.raw[key];
    if (isAbsent(value)) return fallback;
    if (typeof value === 'object') throw this.typeError(key, value, 'text');
    return String(value);
  }

  boolean(key: string, fallback = false): boolean {
    const value = this.raw[key];
    if (isAbsent(value)) return fallback;
    const text = typeof value === 'object' ? undefined : String(value).trim().toLowerCase();
    if (text === 'true') return true;
    if (text === 'false' || text === '') return false;
    if (text !== undefined && DECIMAL.test(text)) return Number(text) !== 0;
    throw this.typeError(key, value, 'true or false');
  }

  /** Empty if absent. */
  object(key: string): Fields {
    return new Fields(this.raw[key], this, key);
  }

  point(key: string, fallback = 0): { x: number; y: number } {
    const point = this.object(key);
    return { x: point.number('x', fallback), y: point.number('y', fallback) };
  }

  /** Empty if absent. */
  array(key: string): unknown[] {
    const value = this.raw[key] ?? [];
    if (!Array.isArray(value)) throw this.typeError(key, value, 'a list');
    return value;
  }

  objects(key: string): Fields[] {
    return this.array(key).map((item, index) => new Fields(item, this, `${key}[${index}]`));
  }

  numbers(key: string): number[] {
    return this.array(key).map((item) => this.toNumber(item, key, 0));
  }

  toNumber(value: unknown, key: string, fallback: number): number {
    if (isAbsent(value) || value === 'NaN') return fallback;
    const number = typeof value === 'string' && DECIMAL.test(value) ? Number(value) : value;
    if (typeof number !== 'number' || !Number.isFinite(number)) throw this.typeError(key, value, 'a finite number');
    return number;
  }

  typeError(key: string, value: unknown, expected: string): RigbakeError {
    const segments = [key];
    for (let fields: Fields | undefined = this; fields; fields = fields.parent) segments.push(fields.pathSegment);
    const path = segments.reverse().filter(Boolean).slice(-12).join('.') || 'its top level';
    let found = typeof value === 'string' ? JSON.stringify(value.slice(0, 40)) : 'an object';
    if (Array.isArray(value)) found = 'a list';
    else if (typeof value !== 'string' && !isObject(value)) found = String(value);
    return damaged(`${path} should be ${expected}, but is ${found}`, this.file);
  }
}

/** Maps each name to the index of its first occurrence. */
export function indexByName<Name>(names: readonly Name[]): Map<Name, number> {
  return new Map([...names.entries()].reverse().map(([index, name]) => [name, index]));
}
