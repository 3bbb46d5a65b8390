import {
  type Attachment,
  type BoxAttachment,
  type ImageAttachment,
  type Skinned,
  uprightSize,
} from '../../rig/attachments.js';
import type { Deformation } from '../../rig/clips.js';
import { type Matrix, toMatrix } from '../../rig/geometry.js';
import { cornersOf } from '../../rig/rects.js';
import type { Skin } from '../../rig/rig.js';
import { quote } from '../../support/errors.js';
import type { Fields } from '../../support/json.js';
import { enforce } from '../../support/limits.js';
import { actionsIn, clipPlayedBy } from './actions.js';
import type { ArmatureLookup, Project } from './armature-lookup.js';
import type { SubTexture } from './textures.js';
import { choiceOf, namedParts, nameOrDefault, transformOf } from './values.js';
import { readWeights } from './weights.js';

const DISPLAY_TYPES = ['image', 'armature', 'mesh', 'boundingBox', 'path'] as const;

/** A mesh or path that a deform timeline can target. */
export interface Deformable {
  deform: number;
  /** How many numbers a key may hold. */
  size: number;
  toInfluences(deformation: Deformation): Deformation;
}

interface DisplayGeometry extends Deformable, Pick<Skinned, 'vertices' | 'binding'> {
  uvs: number[];
  triangles: number[];
}

interface SkinDisplay {
  skin: string;
  slot: number;
  display: Fields;
}

function pathOf(display: Fields): string {
  return display.string('path') || display.string('name');
}

function displaysIn(list: Fields): (Fields | undefined)[] {
  const given = list.array('display');
  return list.objects('display').map((display, at) => (given[at] === null ? undefined : display));
}

/** The paths of all of an armature's displays that have pixels. */
export function texturePaths(armature: Fields): string[] {
  const displays = namedParts(armature, 'skin').flatMap((skin) => skin.objects('slot').flatMap(displaysIn));
  return displays.flatMap((display) => {
    const type = display && choiceOf(display, 'type', DISPLAY_TYPES);
    return display && (type === 'image' || type === 'mesh') ? pathOf(display) : [];
  });
}

function imageOf(display: Fields, { region, frame, scale }: SubTexture, transform: Matrix): ImageAttachment {
  const pivot = display.has('pivot') ? display.point('pivot') : { x: 0.5, y: 0.5 };
  const origin = display.has('pixelPivot')
    ? display.point('pixelPivot')
    : { x: pivot.x * frame.width, y: pivot.y * frame.height };
  const { width, height } = uprightSize(region);
  const rect = {
    x: -(origin.x + frame.x) / scale,
    y: -(origin.y + frame.y) / scale,
    width: width / scale,
    height: height / scale,
  };
  return { kind: 'image', region, transform, rect };
}

function readBoundingBox(display: Fields, transform: Matrix): BoxAttachment {
  const shape = choiceOf(display, 'subType', ['rectangle', 'ellipse', 'polygon']) ?? 'rectangle';
  const [width, height] = [display.number('width'), display.number('height')];
  const points =
    shape === 'polygon' ? display.numbers('vertices') : cornersOf({ x: -width / 2, y: -height / 2, width, height });
  return { kind: 'box', name: display.string('name'), shape, transform, points: points.slice(0, points.length & ~1) };
}

/** COA Tools writes a quad's four corners in place of its two triangles. */
function triangulated(indices: number[]): number[] {
  return indices.length % 3 === 0
    ? indices
    : indices.slice(2).flatMap((index, at) => [indices[0], indices[at + 1], index]);
}

/** Reads an armature's skins. Afterwards, `deformable` resolves the targets of deform timelines. */
export class SkinReader {
  readonly skins: Skin[];
  private readonly meshDisplays = new Map<string, SkinDisplay>();
  private readonly geometries = new Map<object, DisplayGeometry>();
  private readonly deformables = new Map<string, Deformable>();
  private nextDeform: number;
  private vertexCount = 0;

  constructor(
    private readonly lookup: ArmatureLookup,
    private readonly project: Project,
  ) {
    // A lattice uses its bone's index as its deform index, so meshes are numbered after the bones.
    this.nextDeform = lookup.bones.length;
    const skins = namedParts(lookup.fields, 'skin').map((skin) => ({
      name: nameOrDefault(skin),
      lists: skin.objects('slot').flatMap((list) => {
        const slot = lookup.slotIndex.get(list.string('name'));
        return slot === undefined ? [] : { slot, displays: displaysIn(list) };
      }),
    }));
    for (const { name: skin, lists } of skins.toReversed()) {
      for (const { slot, displays } of lists.toReversed()) {
        for (const display of displays.toReversed()) {
          if (!display?.has('uvs')) continue;
          this.meshDisplays.set(JSON.stringify([skin, display.string('name')]), { skin, slot, display });
          this.meshDisplays.set(JSON.stringify([skin, display.string('name'), slot]), { skin, slot, display });
        }
      }
    }
    this.skins = skins.map(({ name: skin, lists }) => {
      const listOf = (slot: number, displays: (Fields | undefined)[]): (Attachment | null)[] =>
        (displays.length > 0 ? displays : [undefined]).map(
          (display, entry) => (display && this.read({ skin, slot, display }, entry)) ?? null,
        );
      return { name: skin, slots: new Map(lists.map(({ slot, displays }) => [slot, listOf(slot, displays)])) };
    });
  }

  deformable(skin: string, slot: number, name: string): Deformable | undefined {
    return this.deformables.get(JSON.stringify([skin, slot, name]));
  }

  private read(skinDisplay: SkinDisplay, entry: number): Attachment | undefined {
    const { display } = skinDisplay;
    const { textures, source } = this.project;
    const transform = toMatrix(transformOf(display));
    if (display.has('mask')) source.warn('masks, a DragonBones 6.0 feature, are not applied');
    switch (choiceOf(display, 'type', DISPLAY_TYPES)) {
      case 'image': {
        const texture = textures.get(pathOf(display));
        return texture && imageOf(display, texture, transform);
      }
      case 'mesh': {
        const { vertices, uvs, triangles, binding, deform } = this.resolveGeometry(skinDisplay);
        const region = textures.get(pathOf(display))?.region;
        return region && { kind: 'mesh', region, transform, vertices, uvs, triangles, binding, deform };
      }
      case 'path':
        return this.readPath(skinDisplay, transform);
      case 'boundingBox':
        return readBoundingBox(display, transform);
      case 'armature':
        return this.readNestedArmature(skinDisplay, entry, transform);
      default:
        source.warn(`displays of type ${quote(display.string('type'))} are not drawn`);
        return undefined;
    }
  }

  private geometryOf(display: Fields): DisplayGeometry {
    let geometry = this.geometries.get(display.raw);
    if (!geometry) {
      this.vertexCount += display.array('vertices').length / 2;
      enforce(this.project.source.limits, 'vertices', this.vertexCount);
      const vertices = display.numbers('vertices');
      const weights = readWeights(display, vertices, this.lookup.boneAt);
      geometry = {
        vertices,
        uvs: display.numbers('uvs'),
        triangles: triangulated(display.numbers('triangles')),
        binding: weights?.binding,
        deform: this.nextDeform++,
        size: Math.max(vertices.length, 2 * (weights?.binding.influences.flat().length ?? 0)),
        toInfluences: weights?.toInfluences ?? ((deformation) => deformation),
      };
      this.geometries.set(display.raw, geometry);
    }
    return geometry;
  }

  /**
   * A shared mesh uses another mesh's geometry. If both are in the same slot, it can inherit that mesh's deformation
   * too.
   */
  private resolveGeometry({ skin, slot, display }: SkinDisplay): DisplayGeometry {
    let geometry: DisplayGeometry;
    if (display.string('share') === '') geometry = this.geometryOf(display);
    else {
      const wanted = [nameOrDefault(display, 'skin'), display.string('share')];
      const origin =
        this.meshDisplays.get(JSON.stringify([...wanted, slot])) ?? this.meshDisplays.get(JSON.stringify(wanted));
      if (!origin) throw display.typeError('share', display.string('share'), 'the name of a mesh');
      geometry = this.geometryOf(origin.display);
      const sharesDeform = origin.slot === slot && display.boolean('inheritDeform', true);
      if (!sharesDeform) geometry = { ...geometry, deform: this.nextDeform++ };
    }
    const key = JSON.stringify([skin, slot, display.string('name')]);
    if (!this.deformables.has(key)) this.deformables.set(key, geometry);
    return geometry;
  }

  private readPath(skinDisplay: SkinDisplay, transform: Matrix): Attachment {
    const { display } = skinDisplay;
    const { vertices, binding, deform } = this.resolveGeometry(skinDisplay);
    const closed = display.boolean('closed');
    const segments = vertices.length / 6 - (closed ? 0 : 1);
    if (!Number.isInteger(segments) || segments < 1)
      throw display.typeError('vertices', vertices.length / 2, 'three points for each anchor');
    const stated = display.numbers('lengths');
    const lengths = display.boolean('constantSpeed') || stated.length < segments ? undefined : stated;
    return { kind: 'path', name: display.string('name'), transform, vertices, binding, deform, closed, lengths };
  }

  private readNestedArmature({ slot, display }: SkinDisplay, entry: number, transform: Matrix): Attachment | undefined {
    const armature = this.project.armatureIndex.get(pathOf(display));
    if (armature === undefined) {
      this.project.source.warn(`the nested armature ${quote(pathOf(display))} is missing; nothing is drawn there`);
      return undefined;
    }
    const inner = this.project.lookups[armature];
    const host = this.lookup.slots[slot];
    let actions = actionsIn(display, 'actions');
    if (actions.length === 0 && entry === host.integer('displayIndex')) actions = actionsIn(host, 'actions');
    const clip = clipPlayedBy(actions, inner.clipIndex);
    return { kind: 'armature', armature, transform, clip: clip < 0 ? inner.defaultClip : clip };
  }
}
