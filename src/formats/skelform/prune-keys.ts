import { Fields, type JsonObject } from '../../support/json.js';
import { linkKeys } from './key-links.js';
import { frameOf, lastFrameOf, ROTATION_NUMBER } from './keys.js';

/** A rotation key on the first bone, spelled like `model`. */
function rotationKey(model: Fields, value: number): JsonObject {
  const element = model.has('element_str')
    ? { element: ROTATION_NUMBER, element_str: 'Rotation' }
    : { element: 'Rotation' };
  const id = model.has('element_id') ? { element_id: ROTATION_NUMBER } : {};
  return { ...model.raw, ...element, ...id, bone_id: 0, value, value_str: undefined };
}

/**
 * Removes the keys of removed bones, and renumbers the others. `newId` gives -1 for a removed bone. `restRotation` is
 * the value of a rotation key that leaves the first remaining bone at rest.
 */
export function pruneKeys(animation: Fields, newId: (id: number) => number, restRotation: number): void {
  const own = animation.objects('keyframes');
  if (own.length === 0) return;
  const keys = own.filter((key) => newId(key.integer('bone_id')) >= 0);
  for (const key of keys) key.raw.bone_id = newId(key.integer('bone_id'));

  // The last key sets the clip's length. A clip without any key would also get another draw order in version 0.1.
  const [length, lastFrame] = [lastFrameOf(own), lastFrameOf(keys)];
  const last = keys.findLast((key) => frameOf(key) === lastFrame);
  if (!last || lastFrame < length) {
    keys.push(new Fields({ ...(last?.raw ?? rotationKey(own[0], restRotation)), frame: length }));
  }
  if (own.some((key) => key.has('next_kf'))) linkKeys(keys);
  animation.raw.keyframes = keys.map(({ raw }) => raw);
}
