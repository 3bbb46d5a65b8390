import { expect, test } from 'vitest';
import { assignShards } from '../../src/batch/shard.js';

test('one more rig moves few others to another shard', () => {
  const keys = Array.from({ length: 200 }, (_, index) => `rig${index}`);
  const [before, after] = [keys, ['a new one', ...keys]].map((list) => assignShards(list, 7));
  expect(keys.filter((key) => before.get(key) !== after.get(key)).length).toBeLessThan(10);
});
