import { describe, expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { eventsOfFrames } from '../../src/pose/events.js';
import { namesOf, play, readRig, spineRig, xsOf } from '../support/armatures.js';
import { fox } from '../support/files.js';
import { dragon, slide } from '../support/rigs.js';

/** The root moves through the x values, one a frame at 10 fps. */
async function sliding(xs, { includesClosingFrame, ...more } = {}) {
  const { rig } = await readRig(dragon({ animation: [slide('go', xs, more)] }));
  Object.assign(rig.armatures[0].clips[0], { includesClosingFrame });
  return rig;
}

const closing = { includesClosingFrame: true };
const once = { playTimes: 1 };

test.each([
  ['a loop', [0, 10, 20, 0], {}, {}, [0, 10, 20]],
  ['a loop that ends on a hold', [0, 10, 0, 0], {}, {}, [0, 10, 0]],
  ['a loop with a closing frame', [0, 10, 0, 0], closing, {}, [0, 10]],
  ['a loop that closes a little off', [0, 10, 1.9, 1.9], closing, {}, [0, 10]],
  ['one that is off by more than a quarter of a frame', [0, 10, 20, 10, 2.1, 2.1], closing, {}, [0, 10, 20, 10, 2.1]],
  ['a loop that slows towards its start', [0, 10, 1, 0], closing, {}, [0, 10, 1]],
  ['a closing frame that is kept', [0, 10, 0, 0], closing, { lastFrame: 'keep' }, [0, 10, 0]],
  ['a loop, dropped', [0, 10, 20, 0], {}, { lastFrame: 'drop' }, [0, 10]],
  ['a clip that plays once', [0, 10, 20], once, {}, [0, 10, 20]],
  ['one that has come to rest', [0, 10, 10], once, {}, [0, 10]],
  ['one that is kept', [0, 10, 20], once, { lastFrame: 'keep' }, [0, 10]],
  ['one that is dropped', [0, 10, 20], once, { lastFrame: 'drop' }, [0]],
  ['a loop that is played once', [0, 10, 20], {}, { playsOnce: true }, [0, 10, 20]],
  ['twice the rate', [0, 10, 0], {}, { fps: 20 }, [0, 5, 10, 5]],
  ['a rate that does not divide the clip', [0, 10, 20, 30], {}, { fps: 4 }, [0, 25]],
  ['a stretched clip', [0, 10, 0], { scale: 2 }, {}, [0, 5, 10, 5]],
  ['a still', [7], {}, {}, [7]],
  ['a still, dropped', [7], {}, { lastFrame: 'drop' }, [7]],
  ['half speed', [0, 10, 0], {}, { speed: 0.5 }, [0, 5, 10, 5]],
  ['half speed with a closing frame', [0, 10, 0, 0], closing, { speed: 0.5 }, [0, 5, 10, 5]],
  ['a speed that does not divide the loop', [0, 10, 20, 30, 40, 50, 60], {}, { speed: 1.4 }, [0, 15, 30, 45]],
  ['a fast clip that plays once', [0, 10, 20, 30], once, { speed: 2 }, [0, 20, 30]],
  ['chosen times at another speed', [0, 10, 20], {}, { speed: 0.5, at: [0.1] }, [10]],
])('the frames of %s', async (_, xs, clip, options, expected) => {
  expect(xsOf(play(await sliding(xs, clip), options))).toEqual(expected);
});

test('a SkelForm loop with keys on frames 0 to 20 has 20 frames', async () => {
  expect((await loadRig(fox)).pose({ clip: 'walk' }).samples).toHaveLength(20);
});

test('a loop that is played once says so', async () => {
  const rig = await sliding([0, 10, 20]);
  expect([play(rig).loops, play(rig, { playsOnce: true }).loops]).toEqual([true, false]);
});

describe('times that the file has rounded', () => {
  const hidden = (time, end) => ({
    events: { step: {} },
    animations: {
      go: {
        slots: { art: { attachment: [{ time, name: null }] } },
        bones: { root: { translatex: [{}, { time: end, value: 20 }] } },
        events: [{ time, name: 'step' }],
      },
    },
  });

  test.each([
    [30, 0.0667, 2, 0.6667, 20],
    [30, 0.0333, 1, 0.3333, 10],
    [24, 0.0417, 1, 0.4167, 10],
    [24, 0.0833, 2, 0.8333, 20],
  ])('at %d fps, %d s is frame %d and %d s are %d frames', async (fps, time, frame, end, count) => {
    const rig = await spineRig(hidden(time, end));
    const timing = play(rig, { fps });
    expect(timing.poses.map((pose) => namesOf(pose).length)).toEqual(
      Array.from({ length: count }, (_, at) => Number(at < frame)),
    );
    expect(eventsOfFrames(rig, timing).map((event) => event.frame)).toEqual([frame]);
  });

  test('a clip that plays once ends on its last key', async () => {
    const xs = xsOf(play(await spineRig(hidden(1 / 30, 0.6667)), { playsOnce: true }));
    expect(xs).toHaveLength(21);
    expect(xs[20]).toBeCloseTo(20, 2);
  });

  test('events move with the speed', async () => {
    const rig = await spineRig(hidden(0.1, 1));
    expect(eventsOfFrames(rig, play(rig, { speed: 0.5 }))).toMatchObject([{ frame: 6, time: 0.2 }]);
  });
});
