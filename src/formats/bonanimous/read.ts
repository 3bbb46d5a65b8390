import type { VectorAttachment } from '../../rig/attachments.js';
import type { Clip } from '../../rig/clips.js';
import { makeArmature, makeBone, makeClip, makeClock, makeSlot, singleArmatureRig } from '../../rig/defaults.js';
import { decompose, type Point } from '../../rig/geometry.js';
import { parentsFirst } from '../../rig/order.js';
import type { Bone, Rig } from '../../rig/rig.js';
import { quote, RigbakeError } from '../../support/errors.js';
import { Fields, indexByName, parseJson } from '../../support/json.js';
import { enforce } from '../../support/limits.js';
import { uniqueBy } from '../../support/lists.js';
import type { Source } from '../format.js';
import { clipLength } from './clip-length.js';
import { addHelperBone, addJoint, type Joint, timelineOf } from './joints.js';
import { type NodeAnimation, readNodeAnimation } from './node.js';
import type { Drawing } from './svg/drawing.js';

/** Each bone of the file becomes a Joint of this many bones in the Rig. */
const BONES_PER_JOINT = 5;

interface PivotBone {
  name: string;
  parent: number;
  pivot: Point;
}

function readList(bytes: Uint8Array, kind: string, file: string): Fields[] {
  return new Fields({ [kind]: parseJson(bytes, file) }, undefined, '', file).objects(kind);
}

/** Reads the bones, sorted parents first, with their pivots in rig space. */
function readPivots(source: Source): PivotBone[] {
  const entries = uniqueBy(readList(source.bytes, 'bones', source.folder.label(source.path)), (bone) =>
    bone.string('id'),
  );
  enforce(source.limits, 'bones', BONES_PER_JOINT * entries.length);
  const indexOf = indexByName(entries.map((bone) => bone.string('id')));
  const bones = entries.map((bone) => ({
    name: bone.string('id'),
    parent: bone.has('parent') ? (indexOf.get(bone.string('parent')) ?? -1) : -1,
    pivot: { x: bone.number('x'), y: bone.number('y') },
  }));
  const order = parentsFirst(bones);
  const sortedIndexOf = indexByName(order);
  for (const { parent, pivot } of order.map((index) => bones[index])) {
    pivot.x += bones[parent]?.pivot.x ?? 0;
    pivot.y += bones[parent]?.pivot.y ?? 0;
  }
  return order.map((index) => ({ ...bones[index], parent: sortedIndexOf.get(bones[index].parent) ?? -1 }));
}

/**
 * Adds bones for the SVG's elements. In bonanimous, motion is inherited through the SVG's nesting, not through the
 * bones' parents.
 */
function bindArtToBones(
  drawing: Drawing,
  pivots: PivotBone[],
  bones: Bone[],
  joints: Map<string, Joint>,
): VectorAttachment {
  const pivotOf = new Map(pivots.map(({ name, pivot }) => [name, pivot]));
  const boneOfSpace: number[] = [];
  const parts: VectorAttachment['parts'] = [];
  for (const { parent, transform, bone: name } of drawing.spaces) {
    const parentBone = boneOfSpace[parent] ?? -1;
    const pivot = name === undefined ? undefined : pivotOf.get(name);
    if (name === undefined || !pivot) {
      boneOfSpace.push(addHelperBone(bones, parentBone, decompose(transform)));
      continue;
    }
    const joint = addJoint(bones, parentBone, name, pivot, transform);
    joints.set(name, joint);
    boneOfSpace.push(joint.content);
    parts.push({ bone: joint.content, parentBone });
  }
  return { kind: 'vector', markup: drawing.markup, parts, page: drawing.viewBox };
}

async function readArt(source: Source, pivots: PivotBone[]): Promise<Drawing | undefined> {
  const path = source.art ? undefined : source.folder.find(`${source.name}.svg`);
  const file = path === undefined ? source.art : { folder: source.folder, path };
  if (file)
    return (await import('./svg/drawing.js')).readDrawing(file, new Set(pivots.map(({ name }) => name)), source);
  source.warn(
    `there is no ${source.name}.svg, so the rig is drawn as a stick figure; --art names an SVG that is called otherwise`,
  );
  return undefined;
}

function readClips(source: Source, joints: Map<string, Joint>): Clip[] {
  const { folder } = source;
  const file = folder.find(`${source.name}.anim.json`);
  if (file === undefined) source.warn(`there is no ${source.name}.anim.json, so the rig has no clips`);
  const clips = (file === undefined ? [] : readList(folder.read(file), 'clips', folder.label(file))).map((clip) => {
    const animations = new Map<Joint, NodeAnimation>();
    for (const node of clip.objects('nodes')) {
      const joint = joints.get(node.string('id'));
      if (joint) animations.set(joint, readNodeAnimation(node, source.warn));
      else source.warn(`clip ${quote(clip.string('name'))} animates ${quote(node.string('id'))}, which is no bone`);
    }
    return { name: clip.string('name'), animations };
  });
  const defaultAnimations = clips.find(({ name }) => name === 'default')?.animations ?? new Map<Joint, NodeAnimation>();
  const inheritedKeyframes = [...defaultAnimations.values()].reduce((sum, { keyframes }) => sum + keyframes.length, 0);
  enforce(source.limits, 'keys', BONES_PER_JOINT * inheritedKeyframes * clips.length);
  return clips.map(({ name, animations }) => {
    const running = [...new Map([...defaultAnimations, ...animations])].filter(
      ([, { duration, repeat }]) => duration > 0 && repeat > 0,
    );
    const { length, loops, seamless } = clipLength(running.map(([, animation]) => animation));
    return makeClip(name, makeClock(1000, length, loops ? Infinity : 1), {
      timelines: running.map(([joint, animation]) => timelineOf(animation, joint)),
      warning: seamless
        ? undefined
        : `the nodes of clip ${quote(name)} do not come round together within 30 s, so its loop has a seam`,
    });
  });
}

export async function readBonanimous(source: Source): Promise<Rig> {
  const pivots = readPivots(source);
  const drawing = await readArt(source, pivots);
  if (!drawing && pivots.length === 0) throw new RigbakeError('it has neither bones nor art', 'Check the file.');
  const bones: Bone[] = [{ ...makeBone('', -1), helper: true }];
  const joints = new Map<string, Joint>();
  const art = drawing && bindArtToBones(drawing, pivots, bones, joints);
  for (const { name, parent, pivot } of pivots) {
    if (!joints.has(name))
      joints.set(name, addJoint(bones, joints.get(pivots[parent]?.name)?.content ?? -1, name, pivot));
  }
  const armature = makeArmature(source.name, {
    bones,
    slots: art ? [makeSlot('art', 0)] : [],
    skins: art ? [{ name: 'default', slots: new Map([[0, [art]]]) }] : [],
    clips: readClips(source, joints),
  });
  return singleArmatureRig('bonanimous', armature, []);
}
