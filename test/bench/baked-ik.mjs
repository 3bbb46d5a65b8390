// What a baked rig costs against its source.
import fs from 'node:fs';
import path from 'node:path';
import { gzipSync } from 'node:zlib';
import { fresh, node, rigbake, root } from './measure.mjs';

const kilobytes = (bytes) => `${(bytes / 1000).toFixed(1)} kB`;

/** Bakes a rig, and describes the result. `costScript` plays both files in their own runtime, if it is given. */
export async function bakeFigures(args, costScript) {
  const run = await rigbake('bake-ik', ...args, '-o', fresh('ours'), '--json', '--quiet');
  const [{ source, file, bytes }] = JSON.parse(/^\{[\s\S]*\}$/m.exec(run.output)[0]).baked;
  const gzipped = [source, file].map((name) => kilobytes(gzipSync(fs.readFileSync(name), { level: 9 }).length));
  const sizes = `${kilobytes(bytes.before)} to ${kilobytes(bytes.after)}, gzipped ${gzipped.join(' to ')}`;
  if (!costScript) return `${run.seconds.toFixed(1)} s, ${sizes}`;
  // Without its compiler, V8 stands in for a weak device.
  const { output } = await node('--jitless', costScript, source, file);
  const [update, onFrames, between] = ['update CPU', 'on frames', 'between frames'].map(
    (label) => new RegExp(`${label} +(\\S+)`).exec(output)[1],
  );
  return `${run.seconds.toFixed(1)} s, ${sizes}, update time ${update}, ${onFrames} px on frames, ${between} px between`;
}

/** A Spine rig in which `count` bones each follow one moving bone, by a constraint of their own. */
export function writeFollowers(folder, count) {
  const art = path.join(root, 'fixtures', 'made', 'spine', 'ik');
  fs.copyFileSync(path.join(art, 'ik.png'), path.join(folder, 'ik.png'));
  fs.copyFileSync(path.join(art, 'ik-42.atlas'), path.join(folder, 'rig.atlas'));
  const names = Array.from({ length: count }, (_, at) => `follower${at}`);
  const rotate = Array.from({ length: 5 }, (_, at) => ({ time: at / 2, value: 60 * (at % 2) }));
  const skeleton = {
    skeleton: { spine: '4.2.43' },
    bones: ['root', 'lead', ...names].map((name, at) => ({ name, parent: at > 0 ? 'root' : undefined, x: at })),
    slots: names.map((name) => ({ name, bone: name, attachment: 'pin' })),
    transform: names.map((name, order) => ({ name, order, bones: [name], target: 'lead', x: order, mixX: 0.5 })),
    skins: [
      {
        name: 'default',
        attachments: Object.fromEntries(names.map((name) => [name, { pin: { width: 8, height: 8 } }])),
      },
    ],
    animations: { swing: { bones: { lead: { rotate } } } },
  };
  fs.writeFileSync(path.join(folder, 'rig.json'), JSON.stringify(skeleton));
  return folder;
}
