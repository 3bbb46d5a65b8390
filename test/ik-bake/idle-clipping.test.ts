import { describe, expect, it } from 'vitest';
import { findIdleClipping, keyedOffClipping } from '../../src/ik-bake/prune/idle-clipping.js';
import { spineRig } from '../support/armatures.js';
import { bonesOf, SPINE_ART, spineSlots } from '../support/pruning.js';

const WHOLE_CLIP = [{ start: 0, end: Infinity }];

const polygon = (vertices, more = {}) => ({ type: 'clipping', vertexCount: vertices.length / 2, vertices, ...more });
/** Reaches 50 units from the origin on each side. The art reaches 3 units to the left and right. */
const square = (more) => polygon([-50, -50, 50, -50, 50, 50, -50, 50], more);
/** The square with a slit, 2 units wide, that comes down from the top to y = -10. */
const slit = (more) => polygon([-50, -50, 50, -50, 50, 50, 1, 50, 1, -10, -1, -10, -1, 50, -50, 50], more);

const moving = (...translate) => ({ bones: { body: { translate } } });
const restingAt = (x) => moving({ x }, { time: 1, x });

function scene(slots, clip = restingAt(0), more = {}) {
  return { bones: bonesOf('body'), ...spineSlots(slots, { art: 'body' }), animations: { clip }, ...more };
}

async function idleIn(parts, version = '4.3.02') {
  return findIdleClipping(await spineRig(parts, version), 0, async () => undefined);
}

const spansIn = async (...rig) => (await idleIn(...rig)).flatMap(({ spans }) => spans);

describe('idle clipping', () => {
  it('starts soon after the art is wholly inside, and never before', async () => {
    // The art's left edge is at -103 + 100 t, so it enters at 0.53 s and clears the margin of 1 unit at 0.54 s.
    const [span, ...others] = await spansIn(
      scene({ mask: square(), art: SPINE_ART }, moving({ x: -100 }, { time: 1 })),
    );
    expect(span.start).toBeGreaterThan(0.54);
    expect(span.start).toBeLessThan(0.54 + 1 / 30);
    expect([span.end, others]).toEqual([Infinity, []]);
  });

  it('pauses for a jump that lies between two frames', async () => {
    const keys = [{}, { time: 0.502, x: 90 }, { time: 0.504 }, { time: 1 }].map((key) => ({
      ...key,
      curve: 'stepped',
    }));
    const [before, after] = await spansIn(scene({ mask: square(), art: SPINE_ART }, moving(...keys)));
    expect(before.end).toBeLessThan(0.502);
    expect(before.end).toBeGreaterThan(0.49);
    expect(after.start).toBeGreaterThan(0.504);
  });

  it('ends before a last key that cuts', async () => {
    const clip = moving({ curve: 'stepped' }, { time: 0.4667, x: 90 });
    const [{ end }] = await spansIn(scene({ mask: square(), art: SPINE_ART }, clip));
    expect(end).toBeLessThan(0.4667);
  });

  it('sees fast art cross an inverse polygon between two samples', async () => {
    const clip = moving({ x: -90 }, { time: 0.501, x: -90 }, { time: 0.503, x: 90 }, { time: 1, x: 90 });
    const spans = await spansIn(scene({ mask: square({ inverse: true }), art: SPINE_ART }, clip));
    expect(spans.map(({ start, end }) => [start < 0.502, end < 0.502])).toEqual([
      [true, true],
      [false, false],
    ]);
  });

  it.each([
    ['art well inside', square(), 0, WHOLE_CLIP],
    ['art wholly hidden', square(), 90, []],
    ['art half a unit from the edge', square(), 46.5, []],
    ['art whose corners lie on both sides of a slit', slit(), 0, []],
    ['art beside a slit', slit(), 20, WHOLE_CLIP],
    ['a slit that the convex hull closes', slit({ convex: true }), 0, WHOLE_CLIP],
    ['art inside an inverse polygon', square({ inverse: true }), 0, []],
    ['art outside an inverse polygon', square({ inverse: true }), 90, WHOLE_CLIP],
    ['an inverse polygon inside the art', polygon([2, -1, 2.5, -1, 2.5, 0], { inverse: true }), 0, []],
    ['a polygon that crosses itself', polygon([-50, -50, 50, 50, 50, -50, -50, 50]), 30, []],
  ])('judges %s', async (_, mask, x, spans) => {
    expect(await spansIn(scene({ mask, art: SPINE_ART }, restingAt(x)))).toEqual(spans);
  });

  it('ignores art that is transparent, or drawn outside the clipped range', async () => {
    const outside = restingAt(90);
    const faded = { ...outside, slots: { art: { alpha: [{ value: 0 }] } } };
    const moved = { ...outside, drawOrder: [{ offsets: [{ slot: 'art', offset: -1 }] }] };
    const ended = { mask: square({ end: 'last' }), last: undefined, art: SPINE_ART };
    expect(await spansIn(scene({ mask: square(), art: SPINE_ART }, faded))).toEqual(WHOLE_CLIP);
    expect(await spansIn(scene({ mask: square(), art: SPINE_ART }, moved))).toEqual(WHOLE_CLIP);
    expect(await spansIn(scene(ended, outside))).toEqual(WHOLE_CLIP);
  });

  it('needs the art of each skin to fit the polygon of each other', async () => {
    const parts = scene({ mask: square(), art: SPINE_ART });
    const wide = { name: 'wide', attachments: { art: { art: { width: 60, height: 4 } } } };
    const narrow = { name: 'narrow', attachments: { mask: { art: polygon([-20, -20, 20, -20, 20, 20, -20, 20]) } } };
    const withSkins = (...skins) => spansIn({ ...parts, skins: [...parts.skins, ...skins] });
    expect([await withSkins(wide), await withSkins(narrow)]).toEqual([WHOLE_CLIP, WHOLE_CLIP]);
    expect(await withSkins(wide, narrow)).toEqual([]);
  });

  it('sees art on a bone that only a skin activates', async () => {
    const parts = scene({ mask: square(), art: SPINE_ART }, restingAt(90));
    parts.bones[1].skin = true;
    parts.skins.push({ name: 'dressed', bones: ['body'] });
    expect(await spansIn(parts)).toEqual([]);
  });

  it('leaves a slot that shows art in another skin', async () => {
    const parts = scene({ mask: square(), art: SPINE_ART });
    parts.skins.push({ name: 'other', attachments: { mask: { art: SPINE_ART } } });
    expect(await spansIn(parts)).toEqual([]);
  });

  it('leaves a polygon that suppresses a second one', async () => {
    expect(await spansIn(scene({ mask: square(), second: slit(), art: SPINE_ART }))).toEqual([]);
  });

  it('lets a polygon end at a second one only from Spine 4.3', async () => {
    const parts = scene({ mask: square({ end: 'second' }), second: slit(), art: SPINE_ART });
    expect(await idleIn(parts, '4.3.02')).toEqual([{ slot: 0, clip: 0, spans: WHOLE_CLIP }]);
    expect(await idleIn(parts, '4.2.43')).toEqual([]);
  });

  it('leaves art that physics can move, even through a constraint', async () => {
    const constraints = [
      { type: 'physics', name: 'sway', bone: 'spring', x: 1 },
      { type: 'ik', name: 'aim', bones: ['body'], target: 'tip' },
    ];
    const parts = scene({ mask: square(), art: SPINE_ART }, restingAt(0), {
      bones: bonesOf('body', 'spring', 'spring/tip'),
    });
    expect(await spansIn({ ...parts, constraints })).toEqual([]);
    expect(await spansIn({ ...parts, constraints: constraints.slice(0, 1) })).toEqual(WHOLE_CLIP);
  });

  it("follows sliders, and keys neither a slider's clip nor a slot that it switches", async () => {
    const withSlider = (slid) => {
      const parts = scene({ mask: square(), art: SPINE_ART });
      const constraints = [{ type: 'slider', name: 'dial', animation: 'slid' }];
      return idleIn({ ...parts, constraints, animations: { ...parts.animations, slid } });
    };
    expect(await withSlider(restingAt(5))).toEqual([{ slot: 0, clip: 0, spans: WHOLE_CLIP }]);
    expect(await withSlider(restingAt(90))).toEqual([]);
    expect(await withSlider({ slots: { mask: { attachment: [{ name: 'art' }] } } })).toEqual([]);
  });

  it('lists the slots and clips that get keys', async () => {
    const hidden = { ...restingAt(0), slots: { mask: { attachment: [{ name: null }] } } };
    const animations = { near: restingAt(0), far: restingAt(90), hidden, pose: moving({}), aside: restingAt(9) };
    const rig = await spineRig(scene({ mask: square(), art: SPINE_ART }, undefined, { animations }));
    const idle = await findIdleClipping(rig, 0, async () => undefined);
    expect(keyedOffClipping(rig.armatures[0], idle)).toEqual([{ slot: 'mask', clips: ['near', 'aside'] }]);
  });

  it('stops when a pause fails', async () => {
    const rig = await spineRig(scene({ mask: square(), art: SPINE_ART }));
    await expect(findIdleClipping(rig, 0, () => Promise.reject(new Error('stopped')))).rejects.toThrow('stopped');
  });
});
