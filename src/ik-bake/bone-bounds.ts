import { activeSteps } from '../pose/constraints/create.js';
import { sampleClip } from '../pose/sampler.js';
import { SkinLookup } from '../pose/skin-lookup.js';
import { Solver } from '../pose/solver.js';
import { attachmentsOf } from '../rig/attachment-queries.js';
import type { Attachment, Skinned } from '../rig/attachments.js';
import { applyAll } from '../rig/geometry.js';
import { boundsOf, cornersOf } from '../rig/rects.js';
import type { Armature } from '../rig/rig.js';
import type { PointSampler } from './point-sampler.js';
import { secondsAt } from './sample-ticks.js';

/** x, y pairs in the space of a bone. */
interface BonePoints {
  bone: number;
  points: number[];
}

function verticesByBone({ binding, transform, vertices }: Skinned, bone: number): BonePoints[] {
  if (binding?.kind !== 'weights') return [{ bone, points: applyAll(transform, vertices) }];
  return binding.influences.flat().map((influence) => ({ bone: influence.bone, points: [influence.x, influence.y] }));
}

function pointsByBone(attachment: Attachment, bone: number): BonePoints[] {
  switch (attachment.kind) {
    case 'image':
      return [{ bone, points: applyAll(attachment.transform, cornersOf(attachment.rect)) }];
    case 'point':
      return [{ bone, points: [attachment.transform.x, attachment.transform.y] }];
    case 'box':
      return attachment.outline ? verticesByBone(attachment.outline, bone) : [];
    case 'mesh':
    case 'clipping':
      return verticesByBone(attachment, bone);
    default:
      return [];
  }
}

/**
 * For each bone, in its own space: its origin, then the corners of the bounding box of its attachments in all skins.
 */
function boneBounds(armature: Armature): number[][] {
  const byBone = armature.bones.map((): number[][] => []);
  for (const [index, slot] of armature.slots.entries()) {
    for (const { bone, points } of attachmentsOf(armature, index).flatMap((shown) => pointsByBone(shown, slot.bone)))
      byBone[bone].push(points);
  }
  return byBone.map((points) => {
    const box = boundsOf(points.flat());
    return box ? [0, 0, ...cornersOf(box)] : [0, 0];
  });
}

/** A few skin sets that together cover every combination in which the armature's constraints can be active. */
export function constraintSkinSets(armature: Armature): number[][] {
  const { constraints, skins, defaultSkins } = armature;
  const pathSlots = constraints.flatMap((constraint) => (constraint.kind === 'path' ? constraint.slot : []));
  const signatureOf = (chosen: number[]): string => {
    const steps = activeSteps(armature, new SkinLookup(armature, chosen));
    const running = constraints.map(({ skinOnly }, at) => skinOnly || steps[at] !== undefined);
    const withPaths = chosen.filter(
      (skin) => skin !== armature.baseSkin && pathSlots.some((slot) => skins[skin].slots.has(slot)),
    );
    return `${running} ${withPaths}`;
  };
  const alike = new Map([[signatureOf(defaultSkins), [...defaultSkins]]]);
  for (const skin of skins.keys()) {
    const signature = signatureOf([skin]);
    alike.set(signature, [...(alike.get(signature) ?? []), skin]);
  }
  return constraints.some(({ skinOnly }) => skinOnly) ? [defaultSkins, ...alike.values()] : [...alike.values()];
}

/**
 * Samples the corners of each bone's bounding box. If only bones move the art, no vertex deviates further than those
 * corners. The cost does not grow with the number of skins and meshes.
 */
export function boneBoundsSampler(source: Armature): PointSampler {
  const boxes = boneBounds(source);
  const skinSets = constraintSkinSets(source);
  return (rig, index, clipIndex) => {
    const armature = rig.armatures[index];
    const clip = armature.clips[clipIndex];
    const solvers = skinSets.map((skins) => new Solver(armature, new SkinLookup(armature, skins)));
    return (tick) => {
      const points: number[] = [];
      for (const solver of solvers) {
        const { bones } = solver.solve(sampleClip(armature, clip, secondsAt(clip, tick)));
        for (const [bone, box] of boxes.entries())
          if (solver.skinLookup.usesBone(bone)) points.push(...applyAll(bones[bone].matrix, box));
      }
      return points;
    };
  };
}
