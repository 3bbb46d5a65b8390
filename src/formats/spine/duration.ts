import { type Fields, isObject, type JsonObject } from '../../support/json.js';
import { entriesOf } from './skeleton/values.js';

/** The greatest time of any key in a clip, or in a part of one. */
export function lastKeyTime(part: unknown): number {
  const pending = [part];
  let last = 0;
  for (const item of pending) {
    if (isObject(item) && typeof item.time !== 'object') last = Math.max(last, Number(item.time) || 0);
    if (typeof item !== 'object' || item === null) continue;
    for (const inner of Object.values(item)) if (typeof inner === 'object') pending.push(inner);
  }
  return last;
}

function keyListsOf(timelines: Fields): JsonObject[][] {
  return Object.values(timelines.raw).filter((keys): keys is JsonObject[] => Array.isArray(keys) && keys.length > 0);
}

/**
 * A clip lasts until its last key. If that key was removed, this adds a no-op key at the same time. The key extends a
 * bone's or slot's timeline if there is one, since a new timeline would override other clips that play with this one.
 */
export function restoreDuration(clip: Fields, rootBone: string, duration: number): void {
  if (lastKeyTime(clip.raw) >= duration) return;
  const bones = clip.object('bones');
  const ofRoot = Object.hasOwn(bones.raw, rootBone) ? keyListsOf(bones.object(rootBone)) : [];
  const others = [bones, clip.object('slots')].flatMap(entriesOf).flatMap(([, timelines]) => keyListsOf(timelines));
  const own = ofRoot.at(0) ?? others.at(0);
  if (!own) {
    // A plain assignment would fail for a bone called __proto__.
    clip.raw.bones = { ...bones.raw, [rootBone]: { translate: [{ time: duration, x: 0, y: 0 }] } };
    return;
  }
  const last = own.reduce((latest, key) => (lastKeyTime(key) >= lastKeyTime(latest) ? key : latest));
  for (const key of ['curve', 'c2', 'c3', 'c4']) delete last[key];
  own.push({ ...last, time: duration });
}
