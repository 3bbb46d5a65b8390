// Writes the keys of each kind of timeline, with the defaults that the version's JSON leaves out.

import { clamp } from '../../../../rig/geometry.js';
import type { Fields } from '../../../../support/json.js';
import { ikValues, transformKeyMixes } from '../../skeleton/constraint-values.js';
import { movedPlaces } from '../../skeleton/draw-order.js';
import type { SkinEntry } from '../../skeleton/skin-entries.js';
import { choice, colorOf } from '../../skeleton/values.js';
import { deformSize } from '../../skeleton/vertices.js';
import { SEQUENCE_MODES } from '../layout.js';
import {
  mixBits,
  storedPathMixes,
  storedTransformMixes,
  writeFlaggedMix,
  writeIkAmounts,
  writeIkSwitches,
} from './constraints.js';
import { shapeOf } from './geometry.js';
import { beginCurvedKeys, writeCurvedKeys, writeFloatKeys, writePlainKeys } from './keys.js';
import { storedInheritMode } from './setup.js';
import { packFlags } from './sink.js';
import { optionalString, type SkeletonWriter } from './writer.js';

/** A timeline with at least one key. */
export interface Timeline {
  /** As the binary's version spells it. */
  kind: string;
  keys: Fields[];
  /** Names the timeline in messages. */
  label: string;
}

function writeValueKeys(writer: SkeletonWriter, keys: Fields[], names: string[], fallback = 0): void {
  writeFloatKeys(writer, keys, (key) => names.map((name) => key.number(name, fallback)));
}

/** The channels of a key of a colour timeline, from 0 to 1. */
function colorChannels(kind: string, key: Fields): readonly number[] {
  const rgb = (name: string): number[] => colorOf(key, name).slice(0, 3);
  if (kind === 'alpha') return [clamp(key.number('value'), 0, 1)];
  if (kind === 'rgb') return rgb('color');
  if (kind === 'rgb2') return [...rgb('light'), ...rgb('dark')];
  if (kind === 'rgba2') return [...colorOf(key, 'light'), ...rgb('dark')];
  // Spine 3 pads the dark colour to four bytes.
  return kind === 'twoColor' ? [...colorOf(key, 'light'), 0, ...rgb('dark')] : colorOf(key, 'color');
}

export function writeSlotKeys(writer: SkeletonWriter, { kind, keys, label }: Timeline): void {
  if (kind === 'attachment') {
    writePlainKeys(writer, keys, (key) => writer.sharedString(optionalString(key, 'name')));
    return;
  }
  if (kind === 'twoColor') writer.requireVersion(36, label);
  if (kind === 'alpha' && keys.some((key) => key.number('value') < 0 || key.number('value') > 1)) {
    writer.setup.source.warn(`${label} has values outside 0 to 1, which the binary has clamped`);
  }
  const values = (key: Fields): void => writer.sink.color(colorChannels(kind, key));
  writeCurvedKeys(writer, keys, { channels: colorChannels(kind, keys[0]).length, values });
}

export function writeBoneKeys(writer: SkeletonWriter, { kind, keys, label }: Timeline): void {
  if (kind === 'inherit') {
    writer.requireVersion(42, label);
    writePlainKeys(writer, keys, (key) => writer.sink.byte(storedInheritMode(key)));
  } else if (kind === 'rotate') {
    writeValueKeys(writer, keys, [writer.version < 40 ? 'angle' : 'value']);
  } else {
    writeValueKeys(writer, keys, /[xy]$/.test(kind) ? ['value'] : ['x', 'y'], kind.startsWith('scale') ? 1 : 0);
  }
}

export function writeIkKeys(writer: SkeletonWriter, { keys, label }: Timeline): void {
  const { sink } = writer;
  if (writer.version < 42) {
    writeCurvedKeys(writer, keys, {
      channels: 2,
      values: (key) => writeIkAmounts(writer, key, label),
      lateValues: (key) => writeIkSwitches(writer, key, label),
    });
    return;
  }
  const curves = beginCurvedKeys(writer, keys, 2);
  for (const [index, key] of keys.entries()) {
    const { mix, softness, bend, compress, stretch } = ikValues(key);
    const { type, handles } = curves[index - 1] ?? { type: 'linear', handles: [] };
    const switches = [softness !== 0, bend > 0, compress > 0, stretch > 0];
    sink.byte(packFlags(...mixBits(mix), ...switches, type === 'stepped', type === 'bezier'));
    sink.float(key.number('time'));
    writeFlaggedMix(sink, mix);
    if (softness !== 0) sink.float(softness);
    sink.floats(handles);
  }
}

export function writeTransformKeys(writer: SkeletonWriter, { keys }: Timeline): void {
  const { version } = writer;
  writeFloatKeys(writer, keys, (key) => storedTransformMixes(transformKeyMixes(key, version), version));
}

export function writePathKeys(writer: SkeletonWriter, { kind, keys }: Timeline): void {
  if (kind === 'mix') writeFloatKeys(writer, keys, (key) => storedPathMixes(key, writer.version));
  else writeValueKeys(writer, keys, [writer.version < 40 ? kind : 'value']);
}

export function writePhysicsKeys(writer: SkeletonWriter, { kind, keys }: Timeline): void {
  if (kind === 'reset') writePlainKeys(writer, keys);
  else writeValueKeys(writer, keys, ['value'], kind === 'mix' && writer.version >= 43 ? 1 : 0);
}

export function writeSliderKeys(writer: SkeletonWriter, { keys }: Timeline): void {
  writeValueKeys(writer, keys, ['value'], 1);
}

/** Displacements past the attachment's last vertex are cut off, since a runtime would write them out of bounds. */
export function writeDeformKeys(writer: SkeletonWriter, { keys }: Timeline, entry: SkinEntry): void {
  const { sink } = writer;
  const size = deformSize(shapeOf(writer, entry));
  const lateValues = (key: Fields): void => {
    const start = clamp(key.integer('offset'), 0, size);
    const displacements = key.numbers('vertices').slice(0, size - start);
    sink.varint(displacements.length);
    if (displacements.length > 0) sink.varint(start);
    sink.floats(displacements);
  };
  writeCurvedKeys(writer, keys, { channels: 1, lateValues });
}

export function writeSequenceKeys(writer: SkeletonWriter, { keys, label }: Timeline): void {
  writer.requireVersion(41, label);
  let delay = 0;
  writePlainKeys(writer, keys, (key) => {
    delay = key.number('delay', delay);
    const mode = SEQUENCE_MODES.indexOf(choice(key, 'mode', SEQUENCE_MODES));
    writer.sink.int(16 * Math.max(0, key.integer('index')) + mode);
    writer.sink.float(delay);
  });
}

/**
 * Writes draw-order keys that move some of `slots` within that list. The runtimes need a key's moves in the list's
 * order. A move to no free place is left out: the rig's reader ignores it too, with a warning.
 */
export function writeDrawOrderKeys(writer: SkeletonWriter, keys: Fields[], slots: number[], label: string): void {
  const { sink } = writer;
  const placeInList = new Map(slots.map((slot, place) => [slot, place]));
  const placeOf = (slot: string): number | undefined => placeInList.get(writer.setup.slotNames.find(slot, label));
  writePlainKeys(writer, keys, (key) => {
    const moves = [...movedPlaces(key, slots.length, placeOf)].sort(([first], [second]) => first - second);
    sink.list(moves, ([from, to]) => {
      sink.varint(from);
      sink.varint(to - from);
    });
  });
}
