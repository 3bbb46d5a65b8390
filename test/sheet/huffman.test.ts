import { expect, test } from 'vitest';
import { codeLengths } from '../../src/sheet/png/huffman.js';

test('a symbol that is half as common gets one bit more', () => {
  expect(codeLengths([2, 0, 8, 1, 4, 1], 15)).toEqual([3, 0, 1, 4, 2, 4]);
});

test('counts that call for longer codes than are allowed still give a complete code', () => {
  const fibonacci = [1, 1];
  while (fibonacci.length < 30) fibonacci.push(fibonacci.at(-1) + fibonacci.at(-2));
  const lengths = codeLengths(fibonacci, 7);
  expect(Math.max(...lengths)).toBeLessThanOrEqual(7);
  expect(lengths.reduce((sum, length) => sum + 2 ** -length, 0)).toBe(1);
});
