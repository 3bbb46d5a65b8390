import { type Fields, indexByName } from '../../support/json.js';
import type { Source } from '../format.js';
import { actionsIn, clipPlayedBy } from './actions.js';
import type { Document } from './document.js';
import type { SubTextures } from './textures.js';
import { namedParts, nameOrDefault } from './values.js';

const DEFAULT_FRAME_RATE = 24;

/** An armature's parts and their names: all that is needed to resolve references into it. */
export interface ArmatureLookup {
  fields: Fields;
  frameRate: number;
  bones: Fields[];
  slots: Fields[];
  clips: Fields[];
  boneIndex: Map<string, number>;
  slotIndex: Map<string, number>;
  clipIndex: Map<string, number>;
  /** Maps a bone's index in the file to its index in `bones`. They differ if the file repeats a bone name. */
  boneAt: number[];
  defaultClip: number;
}

/** What the armatures of one file share. */
export interface Project extends Pick<Document, 'major' | 'isEarly'> {
  source: Source;
  textures: SubTextures;
  lookups: ArmatureLookup[];
  armatureIndex: Map<string, number>;
}

export function indexOfParts(parts: Fields[]): Map<string, number> {
  return indexByName(parts.map((part) => part.string('name')));
}

export function lookupOf(fields: Fields, root: Fields): ArmatureLookup {
  const bones = namedParts(fields, 'bone');
  const slots = namedParts(fields, 'slot');
  const clips = namedParts(fields, 'animation');
  const boneIndex = indexOfParts(bones);
  const clipIndex = indexByName(clips.map((clip) => nameOrDefault(clip)));
  return {
    fields,
    frameRate: fields.number('frameRate', root.number('frameRate')) || DEFAULT_FRAME_RATE,
    bones,
    slots,
    clips,
    boneIndex,
    slotIndex: indexOfParts(slots),
    clipIndex,
    boneAt: fields.objects('bone').map((bone) => boneIndex.get(bone.string('name')) ?? -1),
    defaultClip: Math.max(0, clipPlayedBy(actionsIn(fields, 'defaultActions'), clipIndex)),
  };
}
