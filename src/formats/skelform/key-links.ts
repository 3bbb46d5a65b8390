import type { Fields } from '../../support/json.js';
import { elementOf, frameOf } from './keys.js';

/**
 * Sets each key's `next_kf` to the index of the next later key on its track. SkelForm's runtimes follow these links.
 */
export function linkKeys(keys: Fields[]): void {
  const following = new Map<string, { at: number; frame: number; next: number }>();
  for (const [at, key] of [...keys.entries()].reverse()) {
    const track = `${key.integer('bone_id')} ${elementOf(key)}`;
    const after = following.get(track);
    const next = after?.frame === frameOf(key) ? after.next : (after?.at ?? -1);
    key.raw.next_kf = next;
    following.set(track, { at, frame: frameOf(key), next });
  }
}
