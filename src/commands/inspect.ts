import type { LoadedRig } from '../formats/load.js';
import { namesOf } from '../frames/select.js';
import { Player } from '../pose/player.js';
import { DEFAULT_FPS } from '../pose/timing.js';
import { Renderer } from '../render/renderer.js';
import { featuresOf } from '../rig/features.js';
import type { Rect } from '../rig/geometry.js';
import { enclosingPixels, intersection } from '../rig/rects.js';
import type { Limits } from '../support/limits.js';

export interface ClipInfo {
  name: string;
  fps: number;
  /** The length of one cycle, in seconds. */
  duration: number;
  loops: boolean;
}

export interface ArmatureInfo {
  name: string;
  bones: string[];
  /** Back to front. */
  slots: string[];
  clips: ClipInfo[];
  skins: string[];
  /** The skins that the editor shows. */
  defaultSkins: string[];
  /**
   * The bounds of the rest pose in rig space, or of the first frame if the rest pose is empty. Null if both are empty.
   */
  bounds: Rect | null;
  features: string[];
}

export interface RigInfo {
  name: string;
  format: string;
  /** The armature that is baked unless the `armature` option names another. */
  defaultArmature: string;
  armatures: ArmatureInfo[];
  images: { name: string; width: number; height: number }[];
  warnings: string[];
}

async function boundsOf({ rig }: LoadedRig, armature: number, limits: Limits): Promise<Rect | null> {
  const renderer = await Renderer.create({ rig, armature, showBones: false, limits });
  for (const clip of [-1, 0]) {
    const pose = new Player(rig, { armature, skins: rig.armatures[armature].defaultSkins, clip }).poseAt(0);
    const extent = await renderer.measure(pose, 1);
    const bounds = extent && intersection(extent.visibleBounds, extent.geometryBounds);
    if (bounds) return enclosingPixels(bounds);
  }
  return null;
}

export async function describeRig(loaded: LoadedRig, limits: Limits): Promise<RigInfo> {
  const { rig, name, warnings } = loaded;
  const armatures: ArmatureInfo[] = [];
  for (const [index, armature] of rig.armatures.entries()) {
    const [clipNames, skins] = [namesOf(armature.clips), namesOf(armature.skins)];
    armatures.push({
      name: armature.name,
      bones: armature.bones.flatMap((bone) => (bone.helper ? [] : bone.name)),
      slots: namesOf(armature.slots),
      clips: armature.clips.flatMap(({ fps = DEFAULT_FPS, duration, loops, internal }, clip) =>
        internal ? [] : { name: clipNames[clip], fps, duration, loops },
      ),
      skins,
      defaultSkins: armature.defaultSkins.flatMap((skin) => skins[skin] ?? []),
      bounds: await boundsOf(loaded, index, limits),
      features: featuresOf(armature),
    });
  }
  const images = rig.images.map((image) => ({ name: image.name, width: image.width, height: image.height }));
  return {
    name,
    format: rig.format,
    defaultArmature: rig.armatures[rig.mainArmature].name,
    armatures,
    images,
    warnings,
  };
}
