import { damaged, quote, quoteAll, RigbakeError } from '../support/errors.js';
import { enforce, type Limits } from '../support/limits.js';
import { allAttachments, attachmentsOf } from './attachment-queries.js';
import type { Attachment } from './attachments.js';
import type { Clip } from './clips.js';
import { dependencyOrder, parentsFirst } from './order.js';
import { totalArea } from './rects.js';
import type { Armature, Rig } from './rig.js';

function sum<Item>(items: readonly Item[], amountOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

function geometrySize(attachment: Attachment): number {
  if (attachment.kind === 'mesh') return attachment.vertices.length / 2 + attachment.triangles.length / 3;
  if (attachment.kind === 'box') return (attachment.outline?.vertices.length ?? 0) / 2;
  return 'vertices' in attachment ? attachment.vertices.length / 2 : 0;
}

function keyCount({ timelines }: Clip): number {
  return sum(timelines, ({ tracks }) => sum(tracks, ({ keys }) => keys.length));
}

function checkMeshes(armature: Armature): void {
  for (const slot of armature.slots.keys()) {
    for (const mesh of attachmentsOf(armature, slot)) {
      if (mesh.kind !== 'mesh') continue;
      const owner = `the mesh of ${quote(armature.slots[slot].name)}`;
      const count = mesh.vertices.length / 2;
      if (!Number.isInteger(count) || mesh.uvs.length !== mesh.vertices.length) {
        throw damaged(`${owner} has ${count} vertices but ${mesh.uvs.length / 2} texture coordinates`);
      }
      const invalid = mesh.triangles.find((vertex) => !Number.isInteger(vertex) || vertex < 0 || vertex >= count);
      if (invalid !== undefined) throw damaged(`${owner} has a triangle on vertex ${invalid}, which does not exist`);
    }
  }
}

/** Sorts the clips so that each comes after the clips that play it as a child. */
export function clipsParentsFirst({ clips }: Armature): number[] {
  return dependencyOrder(
    clips.length,
    (clip) => clips[clip].children.map((child) => child.clip),
    (cycle) => damaged(`the clips ${quoteAll(cycle.map((clip) => clips[clip].name))} play each other in a cycle`),
  ).reverse();
}

export function nestedArmatures(armature: Armature): number[] {
  return allAttachments(armature).flatMap((entry) => (entry.kind === 'armature' ? [entry.armature] : []));
}

/** Applies the limits to the expanded rig. Ten nested armatures of ten slots each can expand to ten billion parts. */
function checkNesting({ armatures }: Rig, limits: Limits): void {
  const innerFirst = dependencyOrder(
    armatures.length,
    (index) => nestedArmatures(armatures[index]),
    (cycle) =>
      new RigbakeError(
        `the armatures ${quoteAll(cycle.map((index) => armatures[index].name))} nest each other in a cycle`,
        'Remove one of the nested armatures.',
      ),
  );
  const totals: { parts: number; depth: number; vertices: number }[] = [];
  for (const index of innerFirst) {
    const armature = armatures[index];
    const total = { parts: armature.bones.length + armature.slots.length, depth: 0, vertices: 0 };
    for (const slot of armature.slots.keys()) {
      let parts = 0;
      let vertices = 0;
      for (const entry of attachmentsOf(armature, slot)) {
        const inner = entry.kind === 'armature' ? totals[entry.armature] : undefined;
        parts = Math.max(parts, inner?.parts ?? 0);
        vertices = Math.max(vertices, inner?.vertices ?? geometrySize(entry));
        if (inner) total.depth = Math.max(total.depth, inner.depth + 1);
      }
      total.parts += parts;
      total.vertices += vertices;
    }
    enforce(limits, 'depth', total.depth);
    enforce(limits, 'bones', total.parts);
    enforce(limits, 'vertices', total.vertices);
    totals[index] = total;
  }
}

/** Checks the invariants of all formats, so that posing and drawing need no checks of their own. */
export function validateRig(rig: Rig, limits: Limits): void {
  enforce(limits, 'imagePixels', totalArea(rig.images));
  enforce(
    limits,
    'keys',
    sum(rig.armatures, ({ clips }) => sum(clips, keyCount)),
  );
  checkNesting(rig, limits);
  for (const armature of rig.armatures) {
    parentsFirst(armature.bones);
    clipsParentsFirst(armature);
    checkMeshes(armature);
    for (const { name, duration, clock } of armature.clips) {
      if (!(duration >= 0 && clock.rate > 0 && Number.isFinite(clock.rate))) {
        throw damaged(`clip ${quote(name)} has no usable length or speed`);
      }
    }
  }
}
