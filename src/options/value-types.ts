import { LIMITS } from '../support/limits.js';

/** The type of an option's value. It drives validation, the CLI flag and the JSON Schema. */
export interface ValueType {
  /** For messages: "… must be <expected>". */
  expected: string;
  schema: object;
  /** A flag without a value. */
  isSwitch?: boolean;
  /** The flag may be given several times. */
  isRepeatable?: boolean;
  /** The value is a path. In a config or preset, it is relative to that file. */
  isPath?: boolean;
  /** Parses a JSON value or a flag's text. Returns undefined if the value is invalid. */
  parse(value: unknown): unknown;
}

interface NumberRange {
  min?: number;
  exclusiveMin?: number;
  max?: number;
  integer?: boolean;
}

export const SWITCH: ValueType = {
  expected: 'true or false',
  schema: { type: 'boolean' },
  isSwitch: true,
  parse: (value) => (/^(true|false)$/.test(String(value)) ? String(value) === 'true' : undefined),
};

export const TEXT: ValueType = {
  expected: 'text',
  schema: { type: 'string' },
  parse: (value) => (typeof value === 'string' || typeof value === 'number' ? String(value) : undefined),
};

export const PATH: ValueType = {
  expected: 'a path',
  schema: { type: 'string', minLength: 1 },
  isPath: true,
  parse: (value) => (typeof value === 'string' && /^[^\0]+$/.test(value) ? value : undefined),
};

export function choice(names: readonly string[]): ValueType {
  return {
    expected: names.length > 1 ? `one of ${names.join(', ')}` : names[0],
    schema: { enum: names },
    parse: (value) => names.find((name) => name === value),
  };
}

export function number({ min, exclusiveMin, max, integer }: NumberRange): ValueType {
  const bounds = [
    min !== undefined && `from ${min}`,
    exclusiveMin !== undefined && `above ${exclusiveMin}`,
    max !== undefined && `up to ${max}`,
  ];
  return {
    expected: [integer ? 'a whole number' : 'a number', ...bounds].filter(Boolean).join(' '),
    schema: { type: integer ? 'integer' : 'number', minimum: min, exclusiveMinimum: exclusiveMin, maximum: max },
    parse(given) {
      const value = typeof given === 'string' && given.trim() !== '' ? Number(given) : given;
      if (typeof value !== 'number' || !Number.isFinite(value) || (integer && !Number.isInteger(value)))
        return undefined;
      return value >= (min ?? -Infinity) && value > (exclusiveMin ?? -Infinity) && value <= (max ?? Infinity)
        ? value
        : undefined;
    },
  };
}

export function either(first: ValueType, second: ValueType): ValueType {
  return {
    expected: `${first.expected}, or ${second.expected}`,
    schema: { anyOf: [first.schema, second.schema] },
    parse: (value) => first.parse(value) ?? second.parse(value),
  };
}

function parseAll(item: ValueType, given: unknown[]): unknown[] | undefined {
  const values = given.map(item.parse);
  return values.length === 0 || values.includes(undefined) ? undefined : values;
}

export function repeatable(item: ValueType): ValueType {
  return {
    ...item,
    expected: `${item.expected}, or a list of such`,
    schema: { anyOf: [item.schema, { type: 'array', items: item.schema, minItems: 1 }] },
    isRepeatable: true,
    parse: (value) => parseAll(item, [value].flat()),
  };
}

/** A list of numbers, given as an array or as a string such as `1,2` or `256x256`. */
export function numbers(
  range: NumberRange,
  expected: string,
  accepts: (values: number[]) => boolean = () => true,
): ValueType {
  const item = number(range);
  return {
    expected,
    schema: { anyOf: [item.schema, { type: 'string' }, { type: 'array', items: item.schema, minItems: 1 }] },
    parse(given) {
      // The multiplication sign is escaped so that the command's bundle stays ASCII.
      const values = parseAll(item, typeof given === 'string' ? given.split(/[,x\u00d7]/i) : [given].flat());
      return values && accepts(values as number[]) ? values : undefined;
    },
  };
}

const LIMIT_VALUE = number({ min: 1 });

export const LIMIT_TABLE: ValueType = {
  expected: `<name>=<number>, where the name is one of ${Object.keys(LIMITS).join(', ')}`,
  schema: {
    type: 'object',
    additionalProperties: false,
    properties: Object.fromEntries(Object.keys(LIMITS).map((name) => [name, LIMIT_VALUE.schema])),
  },
  isRepeatable: true,
  parse(given) {
    const isText = Array.isArray(given) || typeof given !== 'object';
    const pairs = isText ? [given].flat().map((pair) => String(pair).split('=')) : Object.entries(given ?? {});
    const entries = pairs.map(([name, value]) => [
      name,
      Object.hasOwn(LIMITS, name) ? LIMIT_VALUE.parse(value) : undefined,
    ]);
    return entries.some(([, value]) => value === undefined) ? undefined : Object.fromEntries(entries);
  },
};
