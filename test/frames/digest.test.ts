import { expect, test } from 'vitest';
import { digestOf } from '../../src/frames/digest.js';

test('equal poses have one digest within a rig, and another in a second rig', () => {
  const digests = [1, 1, 2].map((rigId) => digestOf(rigId, { draws: [], bones: [] }, false));
  expect([digests[0] === digests[1], digests[0] === digests[2]]).toEqual([true, false]);
});
