import type { Deformation, Key, Keyed, Track } from '../../rig/clips.js';
import { HOLD } from '../../rig/defaults.js';
import { clamp, DEGREE, round } from '../../rig/geometry.js';
import type { BoneValues, SlotValues } from '../../rig/values.js';
import type { Fields } from '../../support/json.js';
import { drawPositionsOf } from './draw-order.js';
import { placeKeys, unwrapAngles, unwrapAxes, withValues } from './keys.js';
import type { Deformable } from './skins.js';
import { anglesOf, COLOR_CHANNELS, colorOf, wrapRadians } from './values.js';

/** The bone that a timeline moves. */
export interface BoneRef {
  index: number;
  rest: BoneValues;
}

/** The keys of one DragonBones timeline. The caller knows the timeline's kind, and calls the method for it. */
export class KeyList {
  readonly keys: Key<Fields>[];
  private readonly fields: Fields[];

  /** With `closes`, a last key that tweens runs back to the first key's value. */
  constructor(
    keys: Fields[],
    private readonly length: number,
    private readonly closes: boolean,
  ) {
    this.keys = placeKeys(keys, length);
    this.fields = this.keys.map(({ value }) => value);
  }

  tweened<Value>(values: Value[], closingValue?: Value): Keyed<Value> {
    return withValues(this.keys, values, this.closes ? this.length : undefined, closingValue);
  }

  numbers(key: string, fallback = 0): number[] {
    return this.fields.map((fields) => fields.number(key, fallback));
  }

  /** In radians. */
  angles(key: string): number[] {
    return this.numbers(key).map((degrees) => degrees * DEGREE);
  }

  /** Keys whose values are rounded to `digits` decimal places, as the runtime stores them. */
  rounded(key: string, fallback: number, digits: number): Keyed<number> {
    return this.tweened(this.numbers(key, fallback).map((value) => round(value, digits)));
  }

  translate(bone: BoneRef): Track[] {
    return [this.bone(bone, 'x', this.numbers('x')), this.bone(bone, 'y', this.numbers('y'))];
  }

  scale(bone: BoneRef): Track[] {
    return [this.bone(bone, 'scaleX', this.numbers('x', 1)), this.bone(bone, 'scaleY', this.numbers('y', 1))];
  }

  rotate(bone: BoneRef): Track[] {
    return this.turn(bone, unwrapAngles(this.angles('rotate'), this.numbers('clockwise')), this.angles('skew'));
  }

  /** In radians. From the last key back to the first, rotation and skew take the shortest arc. */
  turn(bone: BoneRef, rotations: number[], skews: number[]): Track[] {
    const closing = (angles: number[]): number =>
      angles[angles.length - 1] + wrapRadians(angles[0] - angles[angles.length - 1]);
    return [this.bone(bone, 'rotation', rotations, closing(rotations)), this.bone(bone, 'skew', skews, closing(skews))];
  }

  /** The older keys that carry a whole transform. `turnsAxesApart` is the rule of versions before 4.0. */
  transform(bone: BoneRef, turnsAxesApart: boolean): Track[] {
    const transforms = this.fields.map((key) => key.object('transform'));
    const numbers = (key: string, fallback = 0): number[] =>
      transforms.map((transform) => transform.number(key, fallback));
    const turns = this.numbers('tweenRotate');
    const angles = turnsAxesApart ? unwrapAxes(transforms.map(anglesOf), turns) : transforms.map(anglesOf);
    const [rotations, skews] = [0, 1].map((part) => angles.map((pair) => pair[part]));
    const closing = this.keys.length;
    return [
      this.bone(bone, 'x', numbers('x')),
      this.bone(bone, 'y', numbers('y')),
      this.bone(bone, 'rotation', turnsAxesApart ? rotations : unwrapAngles(rotations, turns), rotations[closing]),
      this.bone(bone, 'skew', skews, skews[closing]),
      this.bone(bone, 'scaleX', numbers('scX', 1)),
      this.bone(bone, 'scaleY', numbers('scY', 1)),
    ];
  }

  display(index: number): Track {
    const keys = this.stepped((key) => key.integer(key.firstPresentKey('value', 'displayIndex')));
    return { target: 'slots', index, channel: 'attachment', keys };
  }

  color(index: number): Track[] {
    const colors = this.fields.map((key) => colorOf(key.object(key.firstPresentKey('value', 'color')), Math.round));
    return COLOR_CHANNELS.map((channel: keyof SlotValues, at) => {
      return { target: 'slots', index, channel, ...this.tweened(colors.map((color) => color[at])) };
    });
  }

  deform({ deform, size, toInfluences }: Deformable): Track {
    const deformationOf = (key: Fields): Deformation => {
      const start = clamp(key.integer('offset'), 0, size);
      return toInfluences({
        start,
        values: key.numbers(key.firstPresentKey('vertices', 'value')).slice(0, size - start),
      });
    };
    return { target: 'deform', index: deform, ...this.tweened(this.fields.map(deformationOf)) };
  }

  ik(index: number, bendsPositive: (key: Fields) => boolean, weightKey: string): Track[] {
    return [
      { target: 'constraints', index, channel: 'bend', keys: this.stepped((key) => (bendsPositive(key) ? 1 : -1)) },
      { target: 'constraints', index, channel: 'mix', ...this.rounded(weightKey, 1, 2) },
    ];
  }

  order(slotCount: number): Track {
    return { target: 'order', keys: this.stepped((key) => drawPositionsOf(key.numbers('zOrder'), slotCount)) };
  }

  private stepped<Value>(read: (key: Fields) => Value): Key<Value>[] {
    return this.keys.map(({ tick, value }) => ({ tick, value: read(value), curve: HOLD }));
  }

  /** The file's values are relative to the setup pose. */
  private bone({ index, rest }: BoneRef, channel: keyof BoneValues, values: number[], closing = values[0]): Track {
    const absolute = (value: number): number =>
      channel.startsWith('scale') ? rest[channel] * value : rest[channel] + value;
    return { target: 'bones', index, channel, ...this.tweened(values.map(absolute), absolute(closing)) };
  }
}
