import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { listFiles, made, root } from '../support/files.js';
import { decode, difference } from '../support/pictures.js';

const references = path.join(root, 'fixtures', 'reference');
const gap = (first, second) =>
  first.length === second?.length ? Math.max(...first.map((value, at) => Math.abs(value - second[at]))) : Infinity;

describe.each(
  listFiles(references)
    .filter((file) => file.endsWith('case.json.gz'))
    .map(path.dirname),
)('%s', async (name) => {
  const spec = JSON.parse(gunzipSync(fs.readFileSync(path.join(references, name, 'case.json.gz'))));
  const rig = await loadRig(made(spec.source.replace('/made/', '/')));
  const options = { armature: spec.armature, skin: spec.skins, physics: !spec.flags?.includes('--no-physics') };
  const background = spec.flags?.find((flag) => flag.startsWith('--background='))?.split('=')[1];

  test.each(spec.clips)("poses $name as the format's own runtime does", (clip) => {
    const posed = rig.pose({ ...options, clip: clip.name, at: clip.samples.map(({ time }) => time) });
    expect(posed.duration).toBeCloseTo(clip.duration, 3);
    for (const [index, { bones, draws }] of clip.samples.entries()) {
      const actual = posed.samples[index];
      for (const [bone, position] of Object.entries(bones))
        expect(gap(position, actual.bones[bone]), bone).toBeLessThan(0.1);
      if (draws) expect(actual.draws).toHaveLength(draws.length);
      for (const [at, draw] of (draws ?? []).entries()) {
        expect(gap(draw.points, actual.draws[at].points), draw.name).toBeLessThan(0.1);
        expect(gap(draw.color ?? actual.draws[at].color, actual.draws[at].color), draw.name).toBeLessThan(0.015);
      }
    }
  });

  test.each(spec.pictures ?? [])('draws $file', async ({ file, clip, time, viewport, scale }) => {
    const drawn = await rig.draw({ ...options, clip, at: time, viewport, scale, background });
    expect(difference(drawn, await decode(path.join(references, name, file))).mean).toBeLessThan(4.5);
  });
});
