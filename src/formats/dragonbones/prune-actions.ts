import { type Fields, isObject, type JsonObject } from '../../support/json.js';
import { type Action, actionsOnKey } from './actions.js';
import type { ArmatureLookup } from './armature-lookup.js';
import { placeKeys } from './keys.js';

const TYPE_OF_KIND: Record<Action['kind'], number> = { play: 0, event: 10, sound: 11 };

/** A key of a clip's own `frame` list, which holds actions and events. */
interface ActionKey {
  tick: number;
  raw: JsonObject;
}

/** The actions and events on the keys of a bone's or slot's timeline, each with its target spelled out. */
export function actionKeysOf(keys: Fields[], clip: Fields, target: Pick<Action, 'bone' | 'slot'>): ActionKey[] {
  return placeKeys(keys, Math.max(0, clip.number('duration'))).flatMap(({ tick, value }) =>
    actionsOnKey(value).map(({ kind, ...action }) => ({
      tick,
      raw: { [kind === 'play' ? 'actions' : 'events']: [{ type: TYPE_OF_KIND[kind], ...target, ...action }] },
    })),
  );
}

/** Adds keys to the clip's own `frame` list, whose keys lie at the running sum of their durations. */
export function addActionKeys(clip: Fields, added: ActionKey[]): void {
  if (added.length === 0) return;
  let end = 0;
  const own = clip.objects('frame').map((key): ActionKey => {
    const tick = end;
    end += Math.max(0, key.number('duration', 1));
    return { tick, raw: key.raw };
  });
  const keys = [...(own.length > 0 ? own : [{ tick: 0, raw: {} }]), ...added];
  keys.sort((first, second) => first.tick - second.tick);
  clip.raw.frame = keys.map(({ tick, raw }, at) => ({ ...raw, duration: (keys[at + 1]?.tick ?? tick) - tick }));
}

/**
 * Drops the play actions that are aimed at a removed bone. They reached no slot, but without their bone they would
 * switch the armature's own clip.
 */
export function dropActionsOnBones(clip: Fields, bones: Set<string>, { slotIndex }: ArmatureLookup): void {
  const isDropped = (action: unknown): boolean =>
    isObject(action) && bones.has(String(action.bone)) && !slotIndex.has(String(action.slot));
  // The keys of all other timelines aim their actions at a slot, which takes priority over a bone.
  const entries = [clip, ...clip.objects('bone').filter((entry) => !slotIndex.has(entry.string('name')))];
  for (const { raw } of entries.flatMap((entry) => entry.objects('frame'))) {
    for (const name of ['action', 'actions', 'event', 'events', 'sound']) {
      const actions = raw[name];
      if (Array.isArray(actions)) raw[name] = actions.filter((action) => !isDropped(action));
    }
  }
}
