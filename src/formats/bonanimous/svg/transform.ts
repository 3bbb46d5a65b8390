import { DEGREE, IDENTITY, type Matrix, multiply, rotateMatrix, TURN } from '../../../rig/geometry.js';

const ANGLE_UNITS = new Map([
  ['rad', 1],
  ['turn', TURN],
  ['grad', TURN / 400],
]);

/** CSS pixels to each unit of length. */
const LENGTH_UNITS = new Map([
  ['', 1],
  ['px', 1],
  ['pt', 96 / 72],
  ['pc', 16],
  ['in', 96],
  ['cm', 96 / 2.54],
  ['mm', 96 / 25.4],
]);

export function quantitiesIn(text: string): { value: number; unit: string }[] {
  return [...text.matchAll(/([+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?)([a-z%]*)/gi)].map(([, value, unit]) => ({
    value: Number(value),
    unit,
  }));
}

/** In pixels; undefined for a percentage or no length at all. */
export function parseLength(text = ''): number | undefined {
  const [quantity] = quantitiesIn(text);
  const unit = quantity && LENGTH_UNITS.get(quantity.unit);
  return unit ? quantity.value * unit : undefined;
}

function functionMatrix(name: string, list: string): Matrix {
  const quantities = quantitiesIn(list);
  const values = quantities.map(({ value }) => value);
  const [first = 0, second, third = 0] = values;
  const angle = first * (ANGLE_UNITS.get(quantities[0]?.unit) ?? DEGREE);
  switch (name.toLowerCase()) {
    case 'matrix':
      return values.length === 6
        ? { a: first, b: second, c: third, d: values[3], x: values[4], y: values[5] }
        : IDENTITY;
    case 'translate':
    case 'translatex':
      return { ...IDENTITY, x: first, y: second ?? 0 };
    case 'translatey':
      return { ...IDENTITY, y: first };
    case 'scale':
      return { ...IDENTITY, a: first, d: second ?? first };
    case 'scalex':
      return { ...IDENTITY, a: first };
    case 'scaley':
      return { ...IDENTITY, d: first };
    case 'rotate':
      return multiply(rotateMatrix({ ...IDENTITY, x: second ?? 0, y: third }, angle), {
        ...IDENTITY,
        x: -(second ?? 0),
        y: -third,
      });
    case 'skewx':
      return { ...IDENTITY, c: Math.tan(angle) };
    case 'skewy':
      return { ...IDENTITY, b: Math.tan(angle) };
    default:
      return IDENTITY;
  }
}

/** A transform list, as SVG or CSS writes it. */
export function parseTransform(text = ''): Matrix {
  return [...text.matchAll(/\b([a-z]{1,12})\s*\(([^()]*)\)/gi)].reduce(
    (matrix, [, name, list]) => multiply(matrix, functionMatrix(name, list)),
    IDENTITY,
  );
}
