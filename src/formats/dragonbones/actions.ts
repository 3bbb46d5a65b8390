import type { ClipEvent } from '../../rig/clips.js';
import { Fields, isObject } from '../../support/json.js';

export type Action = Omit<ClipEvent, 'tick' | 'kind'> & { kind: ClipEvent['kind'] | 'play' };

const KINDS = new Map<string, Action['kind']>([
  ['0', 'play'],
  ['play', 'play'],
  ['10', 'event'],
  ['frame', 'event'],
  ['11', 'sound'],
  ['sound', 'sound'],
]);

const KIND_OF_KEY: [string, Action['kind']][] = [
  ['event', 'event'],
  ['sound', 'sound'],
  ['action', 'play'],
  ['events', 'event'],
  ['actions', 'play'],
];

function readEntry(entry: Fields, fallback: Action['kind']): Action | undefined {
  const plays = entry.has('gotoAndPlay');
  const stated = entry.has('type') ? KINDS.get(entry.string('type').toLowerCase()) : fallback;
  const kind = plays ? 'play' : stated;
  const name = entry.string(plays ? 'gotoAndPlay' : 'name');
  if (!kind || name === '') return undefined;
  const action: Action = { name, kind };
  if (entry.string('bone')) action.bone = entry.string('bone');
  if (entry.string('slot')) action.slot = entry.string('slot');
  if (entry.array('ints').length > 0) action.ints = entry.numbers('ints');
  if (entry.array('floats').length > 0) action.floats = entry.numbers('floats');
  if (entry.array('strings').length > 0)
    action.strings = entry
      .array('strings')
      .filter((item) => typeof item !== 'object')
      .map(String);
  return action;
}

/**
 * Reads the actions under `key`, given as one name or as a list. Real files also have other values there, which the
 * DragonBones runtime ignores.
 */
export function actionsIn(owner: Fields, key: string, kind: Action['kind'] = 'play'): Action[] {
  const value = owner.raw[key];
  if (typeof value === 'string') return value === '' ? [] : [{ name: value, kind }];
  if (!Array.isArray(value)) return [];
  return value.filter(isObject).flatMap((entry) => readEntry(new Fields(entry, owner, key), kind) ?? []);
}

export function actionsOnKey(key: Fields): Action[] {
  return KIND_OF_KEY.flatMap(([name, kind]) => actionsIn(key, name, kind));
}

/** The index of the last existing clip that the actions play; -1 if there is none. */
export function clipPlayedBy(actions: Action[], clips: Map<string, number>): number {
  const played = actions.findLast(({ kind, name }) => kind === 'play' && clips.has(name));
  return played ? (clips.get(played.name) ?? -1) : -1;
}
