import fs from 'node:fs';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { folderWith } from './files.js';

// The package holds an ES module without saying so.
const source = fs.readFileSync(createRequire(import.meta.url).resolve('@cocos/dragonbones-js'));
const runtime = await import(pathToFileURL(`${folderWith({ 'runtime.mjs': source })}/runtime.mjs`).href);
runtime.DragonBones.yDown = true;

/** Answers every call that the runtime makes to a display by doing nothing. */
const display = () => new Proxy({}, { get: () => () => false });

class BlindSlot extends runtime.Slot {
  static toString = () => 'BlindSlot';
}
const HOOKS =
  'initDisplay disposeDisplay onUpdateDisplay addDisplay replaceDisplay removeDisplay updateZOrder updateVisible updateBlendMode updateColor updateFrame updateMesh updateGlueMesh updateTransform identityTransform';
for (const hook of HOOKS.split(' ')) BlindSlot.prototype[`_${hook}`] = () => undefined;

class BlindFactory extends runtime.BaseFactory {
  _dragonBones = new runtime.DragonBones(display());

  _buildTextureAtlasData() {
    return { returnToPool: () => undefined };
  }

  _buildArmature({ armature: data }) {
    const armature = runtime.BaseObject.borrowObject(runtime.Armature);
    armature.init(data, display(), {}, this._dragonBones);
    return armature;
  }

  _buildSlot(_, data, armature) {
    const slot = runtime.BaseObject.borrowObject(BlindSlot);
    slot.init(data, armature, {}, {});
    return slot;
  }
}

/** Where the official runtime puts each bone's origin and two points 20 units along its axes. */
export function officialPose(skeleton, clip, seconds) {
  const factory = new BlindFactory();
  const armature = factory.buildArmature(factory.parseDragonBonesData(skeleton).armatureNames[0]);
  armature.animation.fadeIn(clip, 0);
  // Without this, IK of a partial weight is applied again on top of the pose that building left.
  armature.invalidUpdate();
  armature.advanceTime(seconds + 1e-6);
  return armature
    .getBones()
    .toSorted((first, second) => first.name.localeCompare(second.name))
    .flatMap(({ globalTransformMatrix: { a, b, c, d, tx, ty } }) => [
      tx,
      ty,
      tx + 20 * a,
      ty + 20 * b,
      tx + 20 * c,
      ty + 20 * d,
    ]);
}
