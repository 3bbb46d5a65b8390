import { LIMITS } from '../support/limits.js';

/** The form of an option's value: for checking it, for the flag, and for the JSON Schema. */
export interface Kind {
  /** For messages: "… must be <expected>". */
  expected: string;
  schema: object;
  /** A flag without a value. */
  isSwitch?: boolean;
  /** The flag may be given several times. */
  repeats?: boolean;
  /** Relative to the file that holds it. */
  isPath?: boolean;
  /** Takes a JSON value or a flag's text. Undefined if it is not valid. */
  parse(value: unknown): unknown;
}

interface Range {
  least?: number;
  above?: number;
  most?: number;
  whole?: boolean;
}

export const SWITCH: Kind = {
  expected: 'true or false',
  schema: { type: 'boolean' },
  isSwitch: true,
  parse: (value) => (/^(true|false)$/.test(String(value)) ? String(value) === 'true' : undefined),
};

export const TEXT: Kind = {
  expected: 'text',
  schema: { type: 'string' },
  parse: (value) => (typeof value === 'string' || typeof value === 'number' ? String(value) : undefined),
};

export const PATH: Kind = {
  expected: 'a path',
  schema: { type: 'string', minLength: 1 },
  isPath: true,
  parse: (value) => (typeof value === 'string' && /^[^\0]+$/.test(value) ? value : undefined),
};

export function choice(names: readonly string[]): Kind {
  return {
    expected: names.length > 1 ? `one of ${names.join(', ')}` : names[0],
    schema: { enum: names },
    parse: (value) => names.find((name) => name === value),
  };
}

export function number({ least, above, most, whole }: Range): Kind {
  const bounds = [
    least !== undefined && `from ${least}`,
    above !== undefined && `above ${above}`,
    most !== undefined && `up to ${most}`,
  ];
  return {
    expected: [whole ? 'a whole number' : 'a number', ...bounds].filter(Boolean).join(' '),
    schema: { type: whole ? 'integer' : 'number', minimum: least, exclusiveMinimum: above, maximum: most },
    parse(given) {
      const value = typeof given === 'string' && given.trim() !== '' ? Number(given) : given;
      if (typeof value !== 'number' || !Number.isFinite(value) || (whole && !Number.isInteger(value))) return undefined;
      return value >= (least ?? -Infinity) && value > (above ?? -Infinity) && value <= (most ?? Infinity)
        ? value
        : undefined;
    },
  };
}

export function either(first: Kind, second: Kind): Kind {
  return {
    expected: `${first.expected}, or ${second.expected}`,
    schema: { anyOf: [first.schema, second.schema] },
    parse: (value) => first.parse(value) ?? second.parse(value),
  };
}

function parseAll(item: Kind, given: unknown[]): unknown[] | undefined {
  const values = given.map(item.parse);
  return values.length === 0 || values.includes(undefined) ? undefined : values;
}

export function repeatable(item: Kind): Kind {
  return {
    ...item,
    expected: `${item.expected}, or a list of such`,
    schema: { anyOf: [item.schema, { type: 'array', items: item.schema, minItems: 1 }] },
    repeats: true,
    parse: (value) => parseAll(item, [value].flat()),
  };
}

/** Numbers in one text, or in a list. */
export function numbers(range: Range, expected: string, accepts: (values: number[]) => boolean = () => true): Kind {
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

const LIMIT_VALUE = number({ least: 1 });

export const LIMIT_TABLE: Kind = {
  expected: `<name>=<number>, where the name is one of ${Object.keys(LIMITS).join(', ')}`,
  schema: {
    type: 'object',
    additionalProperties: false,
    properties: Object.fromEntries(Object.keys(LIMITS).map((name) => [name, LIMIT_VALUE.schema])),
  },
  repeats: true,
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
