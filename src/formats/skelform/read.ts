import type { Attachment, Region } from '../../rig/attachments.js';
import { makeArmature, makeBone, makeSlot, singleArmatureRig } from '../../rig/defaults.js';
import type { Bone, Rig, Skin, Slot } from '../../rig/rig.js';
import { quote } from '../../support/errors.js';
import { Fields } from '../../support/json.js';
import { enforce } from '../../support/limits.js';
import type { Source } from '../format.js';
import { bindsOf, geometryOf, loadAtlases, picture, pivotOf, regionOf, tintOf } from './art.js';
import { ClipReader } from './clips.js';
import { readConstraints } from './constraints.js';
import { Document, restOf } from './document.js';
import { readFirstLayout } from './first-layout.js';

function readBone(fields: Fields, index: number, document: Document): { bone: Bone; slot: Slot } {
  const name = fields.string('name');
  const parent = document.boneAt(fields.integer('parent_id', -1), `the parent of bone ${quote(name)}`);
  const shown = Number(!fields.boolean(fields.firstPresentKey('hidden', 'is_hidden')));
  const hidesDescendants = document.version >= 500;
  const visual = document.visualOf(fields) ?? new Fields({});
  const slot = makeSlot(name, index, {
    ...tintOf(visual),
    z: visual.integer('zindex'),
    opacity: hidesDescendants ? 1 : shown,
  });
  return {
    bone: {
      ...makeBone(name, parent, { ...restOf(fields), alpha: hidesDescendants ? shown : 1 }),
      inherit: { kind: 'components' },
    },
    slot: { ...slot, pivot: pivotOf(visual) },
  };
}

/** `textures` gives the names that each bone shows, in the order of its slot's entries. */
function readStyles(document: Document, textures: Map<string, number>[], atlasCount: number, source: Source): Skin[] {
  const geometries = document.bones.map((bone) => {
    const visual = document.visualOf(bone);
    const geometry = visual && geometryOf(visual);
    if (geometry)
      geometry.binding = { kind: 'sequence', binds: bindsOf(visual, geometry.vertices.length / 2, document) };
    return geometry;
  });
  const styles = document.root.objects('styles');
  enforce(source.limits, 'keys', styles.length * textures.reduce((sum, names) => sum + names.size, 0));
  return styles.map((style) => {
    const regions = new Map<string, Region>(
      style
        .objects('textures')
        .reverse()
        .map((texture) => [texture.string('name'), regionOf(texture, atlasCount)]),
    );
    const listOf = (names: Map<string, number>, bone: number): (Attachment | undefined)[] =>
      [...names.keys()].map((name) => {
        const region = name === '' ? undefined : regions.get(name);
        const geometry = geometries[bone];
        return region && (geometry ? { ...geometry, region } : picture(region));
      });
    return { name: style.string('name'), slots: new Map(textures.map((names, bone) => [bone, listOf(names, bone)])) };
  });
}

function activeStyles(document: Document, count: number): number[] {
  const settings = document.editor.objects('styles');
  const all = Array.from({ length: count }, (_, style) => style);
  const active = all.filter((style) => settings[style]?.boolean('active'));
  // In the file, styles that cover only some parts come first, and the complete style comes last.
  return active.length > 0 ? active : all.reverse();
}

export function readSkelForm(source: Source): Rig {
  const root = Fields.parse(source.bytes);
  if (root.has('armature')) return readFirstLayout(root.object('armature'), source);
  enforce(source.limits, 'bones', 2 * root.array('bones').length);
  const document = new Document(root, source);
  const images = loadAtlases(root, source);
  const parts = document.bones.map((fields, index) => readBone(fields, index, document));
  const families = document.families();
  const bones = parts.map(({ bone }) => bone);
  const armature = makeArmature(source.name, {
    bones,
    slots: parts.map(({ slot }) => slot),
    ...readConstraints(document, families, bones),
  });
  if (document.version >= 301) {
    for (const joint of families.flatMap(({ joints }) => joints.slice(1))) armature.bones[joint].rest.y = 0;
  }

  const restTextures = document.bones.map((bone) => document.visualOf(bone)?.string('tex') ?? '');
  const reader = new ClipReader(armature, restTextures, document.version);
  armature.clips = root.objects('animations').map((animation) => reader.read(animation));
  for (const [bone, names] of reader.textures.entries())
    armature.slots[bone].helper = names.size === 1 && names.has('');
  armature.skins = readStyles(document, reader.textures, images.length, source);
  armature.defaultSkins = activeStyles(document, armature.skins.length);
  return singleArmatureRig(`SkelForm ${root.string('version')}`.trim(), armature, images);
}
