import { expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { fox, made } from '../support/files.js';
import { loadDragon, slide } from '../support/rigs.js';

const xsOf = (rig, options) => rig.pose(options).samples.map(({ bones }) => Number(bones.root[0].toFixed(6)));

test.each([
  ['a loop', slide('go', [0, 10, 20, 0]), {}, [0, 10, 20]],
  ['a loop that repeats its first pose', slide('go', [0, 10, 0, 0]), {}, [0, 10]],
  ['a loop that closes a little off', slide('go', [0, 10, 1, 1]), {}, [0, 10]],
  ['a loop that slows towards its start', slide('go', [0, 10, 1, 0]), {}, [0, 10, 1]],
  ['a loop that ends elsewhere', slide('go', [0, 10, 5, 5]), {}, [0, 10, 5]],
  ['a repeat that is kept', slide('go', [0, 10, 0, 0]), { lastFrame: 'keep' }, [0, 10, 0]],
  ['a loop, dropped', slide('go', [0, 10, 20, 0]), { lastFrame: 'drop' }, [0, 10]],
  ['a clip that plays once', slide('go', [0, 10, 20], { playTimes: 1 }), {}, [0, 10, 20]],
  ['one that has come to rest', slide('go', [0, 10, 10], { playTimes: 1 }), {}, [0, 10]],
  ['twice the rate', slide('go', [0, 10, 0]), { fps: 20 }, [0, 5, 10, 5]],
  ['a stretched clip', slide('go', [0, 10, 0], { scale: 2 }), {}, [0, 5, 10, 5]],
  ['a still', slide('go', [7]), {}, [7]],
])('the frames of %s', async (_, clip, options, expected) => {
  expect(xsOf(await loadDragon({ animation: [clip] }), options)).toEqual(expected);
});

test('a SkelForm loop with keys on frames 0 to 20 has 20 frames', async () => {
  expect((await loadRig(fox)).pose({ clip: 'walk' }).samples).toHaveLength(20);
});

test('physics does not depend on the frame rate or on the order of the times', async () => {
  const rig = await loadRig(made('skelform/physics.skf'));
  const clip = (await rig.inspect()).armatures[0].clips[0].name;
  const [slow, fast] = [6, 12].map((fps) => rig.pose({ clip, fps, lastFrame: 'keep' }).samples);
  expect(slow[2].bones).toEqual(fast[4].bones);
  expect(rig.pose({ clip, at: [0.5, 0.25] }).samples[1]).toEqual(rig.pose({ clip, at: 0.25 }).samples[0]);
});

test('a whole loop is warmed up by two cycles, and chosen times by none', async () => {
  const rig = await loadRig(made('skelform/physics.skf'));
  const clip = (await rig.inspect()).armatures[0].clips[0].name;
  const first = (options) => rig.pose({ clip, ...options }).samples[0].bones;
  expect(first({})).toEqual(first({ at: 0, warmup: 2 }));
  expect(first({ at: 0 })).toEqual(first({ warmup: 0 }));
  expect(first({})).not.toEqual(first({ at: 0 }));
});
