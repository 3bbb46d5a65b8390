import { expect, test } from 'vitest';
import { codeLengths } from '../../src/sheet/png/huffman.js';

test('a symbol that is half as common gets one bit more', () => {
  expect(codeLengths([2, 0, 8, 1, 4, 1], 15)).toEqual([3, 0, 1, 4, 2, 4]);
  expect(codeLengths([3, 3, 6, 3, 6, 3], 15)).toEqual([3, 3, 2, 3, 2, 3]);
});

test('counts that call for longer codes than are allowed still give a complete code', () => {
  const lengths = codeLengths([1, 1, 1, 1, 1, 4, 6], 4);
  expect(Math.max(...lengths)).toBeLessThanOrEqual(4);
  expect(lengths.reduce((sum, length) => sum + 2 ** -length, 0)).toBe(1);
});
