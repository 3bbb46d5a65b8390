import { expect, test } from 'vitest';
import { explainUnexpected } from '../../src/support/errors.js';

function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

test.each([
  ['a buffer', () => new ArrayBuffer(2 ** 52)],
  ['shared memory', () => new SharedArrayBuffer(2 ** 52)],
  ["a kernel's memory", () => new WebAssembly.Memory({ initial: 1, maximum: 1 }).grow(1)],
])('%s that cannot be had is a refusal with a remedy', (_, allocate) => {
  expect(explainUnexpected(thrownBy(allocate), 'hero.skf').message).toMatch(/^hero.skf: memory ran out.*Lower --scale/);
});

test('any other unexpected failure is a fault in rigbake', () => {
  expect(explainUnexpected(new TypeError('x is undefined')).message).toContain('fault in rigbake');
});
