import type { Channel, Clip, Key, Track } from '../../rig/clips.js';
import { makeClip, makeClock } from '../../rig/defaults.js';
import { restValue } from '../../rig/rest.js';
import type { Armature } from '../../rig/rig.js';
import type { BoneValues, SlotValues } from '../../rig/values.js';
import type { Fields } from '../../support/json.js';
import { bendOf } from './document.js';
import { elementOf, fpsOf, lastFrameOf, stepped, tracksOf, tweened } from './keys.js';

/** From SkelForm 0.2 on, the editor's sine easings use this approximation of π/2. */
const QUARTER_TURN = 1.57;

/** Each transform element's channel, and the sign that converts its value to rig space. */
export const TRANSFORM_ELEMENTS = new Map<string, [keyof BoneValues, number]>([
  ['PositionX', ['x', 1]],
  ['PositionY', ['y', -1]],
  ['Rotation', ['rotation', -1]],
  ['ScaleX', ['scaleX', 1]],
  ['ScaleY', ['scaleY', 1]],
]);

const TINT_ELEMENTS = new Map<string, keyof SlotValues>([
  ['TintR', 'red'],
  ['TintG', 'green'],
  ['TintB', 'blue'],
  ['TintA', 'alpha'],
]);

export function clipOf(animation: Fields, tracks: Track[]): Clip {
  const fps = fpsOf(animation);
  const clock = makeClock(fps, lastFrameOf(animation.objects('keyframes')) + 1, Infinity);
  return makeClip(animation.string('name'), clock, { fps, includesClosingFrame: true, timelines: [{ clock, tracks }] });
}

/** Reads clips for an armature that has one slot for each bone. */
export class ClipReader {
  /** For each bone, the texture names that it shows, each with its entry in the slot's lists. */
  readonly textures: Map<string, number>[];

  constructor(
    private readonly armature: Armature,
    restTextures: string[],
    private readonly version: number,
  ) {
    this.textures = restTextures.map((name) => new Map([[name, 0]]));
  }

  read(animation: Fields): Clip {
    return clipOf(
      animation,
      tracksOf(animation.objects('keyframes')).flatMap((keys) => this.track(keys) ?? []),
    );
  }

  private entryOf(bone: number, texture: string): number {
    const entries = this.textures[bone];
    const entry = entries.get(texture) ?? entries.size;
    entries.set(texture, entry);
    return entry;
  }

  private track(keys: Fields[]): Track | undefined {
    const index = keys[0].integer('bone_id');
    const element = elementOf(keys[0]);
    if (!this.armature.bones[index]) return undefined;
    const smooth = (sign: number): Key<number>[] => tweened(keys, QUARTER_TURN, (value) => sign * value);

    const transform = TRANSFORM_ELEMENTS.get(element);
    if (transform) return { target: 'bones', index, channel: transform[0], keys: smooth(transform[1]) };
    const tint = TINT_ELEMENTS.get(element);
    if (tint) return { target: 'slots', index, channel: tint, keys: smooth(1) };

    const step = this.steppedChannel(element, index);
    if (!step) return undefined;
    const [channel, read] = step;
    return channel.index < 0 ? undefined : { ...channel, keys: stepped(keys, read, restValue(this.armature, channel)) };
  }

  private steppedChannel(element: string, index: number): [Channel, (key: Fields) => number] | undefined {
    const { version } = this;
    const familyWith = (end: number): number =>
      this.armature.constraints.findIndex(({ kind, bones }) => kind === 'fabrik-ik' && bones.at(end) === index);
    switch (element) {
      case 'Zindex':
        return [{ target: 'slots', index, channel: 'z' }, (key) => key.integer('value')];
      case 'Texture':
        return [
          { target: 'slots', index, channel: 'attachment' },
          (key) => this.entryOf(index, key.string('value_str')),
        ];
      case 'Hidden':
        return [
          version >= 500
            ? { target: 'bones', index, channel: 'alpha' }
            : { target: 'slots', index, channel: 'opacity' },
          (key) => Number(key.number('value') === 0),
        ];
      case 'IkConstraint':
        return [
          { target: 'constraints', index: familyWith(0), channel: 'bend' },
          (key) => (version >= 400 ? bendOf(key.string('value_str')) : ([0, 1, -1][key.number('value')] ?? 0)),
        ];
      case 'IkMode':
        if (version < 400) return undefined;
        return [
          { target: 'constraints', index: familyWith(0), channel: 'arc' },
          (key) => Number(key.string('value_str') === 'Arc'),
        ];
      case 'MimicTarget':
        return [
          { target: 'constraints', index: familyWith(-1), channel: 'mimic' },
          (key) => Number(key.number('value') !== 0),
        ];
      default:
        return undefined;
    }
  }
}
