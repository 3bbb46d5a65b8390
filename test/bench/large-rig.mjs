import fs from 'node:fs';
import path from 'node:path';
import { root } from './measure.mjs';

/** A DragonBones rig of 300 bones, 6,000 keys and 1,200 vertices, times `factor`, that always covers the same area. */
export function writeLargeRig(folder, factor) {
  const names = Array.from({ length: 300 * factor }, (_, index) => `part${index}`);
  const mesh = {
    type: 'mesh',
    name: 'a',
    vertices: [0, 0, 9, 0, 9, 9, 0, 9],
    uvs: [0, 0, 1, 0, 1, 1, 0, 1],
    triangles: [0, 1, 2, 0, 2, 3],
  };
  const rotateFrame = Array.from({ length: 20 }, (_, key) => ({ duration: 3, tweenEasing: 0, rotate: 17 * key }));
  const armature = {
    name: 'large',
    bone: names.map((name, index) => ({ name, transform: { x: (37 * index) % 300, y: (index / factor) % 300 } })),
    slot: names.map((name) => ({ name, parent: name })),
    skin: [{ slot: names.map((name) => ({ name, display: [mesh] })) }],
    animation: [{ name: 'spin', duration: 60, bone: names.map((name) => ({ name, rotateFrame })) }],
  };
  fs.copyFileSync(
    path.join(root, 'fixtures', 'made', 'dragonbones', 'generic', 'generic_texture', 'a.png'),
    path.join(folder, 'a.png'),
  );
  fs.writeFileSync(path.join(folder, 'large_ske.json'), JSON.stringify({ version: '5.5', armature: [armature] }));
  return path.join(folder, 'large_ske.json');
}
