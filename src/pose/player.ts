import type { Clip } from '../rig/clips.js';
import { applyAll, clamp, IDENTITY, type Matrix, multiply } from '../rig/geometry.js';
import type { Armature, BlendMode, Rig } from '../rig/rig.js';
import { RigbakeError } from '../support/errors.js';
import { type Color, motionOf, type Pose } from './draw-list.js';
import { Instance } from './nesting.js';
import { hasPhysics, Simulation, type Warmup } from './physics.js';
import { sampleClip } from './sampler.js';
import { SkinLookup } from './skin-lookup.js';
import type { Skeleton } from './skinning.js';
import { attachmentMatrix, drawOrder, pivotShift, shapeOf, vectorDraw } from './slot-shapes.js';
import { Solver } from './solver.js';

/** What to play, by index. */
export interface Playback {
  armature: number;
  /** The first has priority. */
  skins: number[];
  /** -1 for the rest pose. */
  clip: number;
  /** Absent turns physics off. */
  physics?: Warmup;
}

/** What a slot hands down to the armature nested in it. */
interface Surround {
  matrix: Matrix;
  color: Color;
  blend: BlendMode;
}

interface Kit {
  skinLookup: SkinLookup;
  solver: Solver;
}

/** Poses one clip at any time. Ascending times are fastest, since nesting and physics carry on from the last. */
export class Player {
  private readonly armature: Armature;
  private readonly clip: Clip | undefined;
  private readonly kits = new Map<Armature, Kit>();
  private readonly simulation?: Simulation;
  private playing?: { instance: Instance; time: number };

  constructor(
    private readonly rig: Rig,
    playback: Playback,
  ) {
    const armature = rig.armatures[playback.armature];
    this.armature = armature;
    this.clip = armature.clips[playback.clip];
    const { solver } = this.kitOf(armature, playback.skins);
    if (playback.physics && hasPhysics(armature)) {
      const rate = this.clip?.clock.rate ?? 1;
      this.simulation = new Simulation(
        armature.bones,
        rate,
        playback.physics,
        (frame) => solver.solve(sampleClip(armature, this.clip, frame / rate)).bones,
      );
    }
  }

  poseAt(seconds: number): Pose {
    if (!this.playing || seconds < this.playing.time) {
      const instance = new Instance(this.rig, this.armature, this.kitOf(this.armature).skinLookup, false, 0);
      instance.play(this.clip);
      this.playing = { instance, time: 0 };
    }
    this.playing.time = seconds;
    this.playing.instance.advance(seconds);
    this.simulation?.advance(seconds);

    const pose: Pose = { bones: [], draws: [], boxes: [], sockets: [] };
    const surround: Surround = { matrix: IDENTITY, color: [1, 1, 1, 1], blend: 'normal' };
    pose.bones = this.collect(this.playing.instance, seconds, surround, pose).bones.map(({ matrix }) => matrix);
    const isSound =
      pose.bones.every(({ a, b, c, d, x, y }) => Number.isFinite(a + b + c + d + x + y)) &&
      pose.draws.every((draw) => motionOf(draw).every(Number.isFinite));
    if (!isSound)
      throw new RigbakeError(
        `its pose at ${seconds} s is not finite`,
        'Look for a stray, enormous value in its keys or physics.',
      );
    return pose;
  }

  private kitOf(armature: Armature, skins?: number[]): Kit {
    let kit = this.kits.get(armature);
    if (!kit) {
      const skinLookup = new SkinLookup(armature, skins);
      kit = { skinLookup, solver: new Solver(armature, skinLookup) };
      this.kits.set(armature, kit);
    }
    return kit;
  }

  /** Adds what an instance draws to the pose. */
  private collect(instance: Instance, seconds: number, surround: Surround, pose: Pose): Skeleton {
    const { armature } = instance;
    const { skinLookup, solver } = this.kitOf(armature);
    const sample = sampleClip(armature, instance.clip, Math.max(0, seconds - instance.startedAt));
    const skeleton = solver.solve(sample, armature === this.armature ? this.simulation : undefined);

    for (const index of drawOrder(armature, sample)) {
      const slot = armature.slots[index];
      const values = sample.slots[index];
      const attachment = skinLookup.attachment(index, values.attachment);
      if (!attachment) continue;
      const bone = skeleton.bones[slot.bone];
      const opacity = values.opacity * bone.alpha * surround.color[3];
      const [red, green, blue] = surround.color;
      const color: Color = [values.red * red, values.green * green, values.blue * blue, values.alpha * opacity];
      const blend = slot.blend === 'normal' ? surround.blend : slot.blend;
      const placed = (transform: Matrix): Matrix =>
        multiply(surround.matrix, attachmentMatrix(transform, slot, skeleton));

      if (attachment.kind === 'box') {
        const { name, shape, points, transform } = attachment;
        pose.boxes.push({ name, shape, slot: slot.name, points: applyAll(placed(transform), points) });
      } else if (attachment.kind === 'armature') {
        const child = instance.childIn(index);
        if (child) this.collect(child, seconds, { matrix: placed(attachment.transform), color, blend }, pose);
      } else if (attachment.kind === 'vector') {
        pose.draws.push(vectorDraw(slot.name, attachment, skeleton));
      } else if (color[3] > 0 || values.alphaOffset * opacity > 0) {
        const shape = shapeOf(attachment, slot, values, skeleton);
        if (!shape) continue;
        const shift = pivotShift(slot, skinLookup.attachment(index, slot.rest.attachment), bone);
        const offset: Color = [values.redOffset, values.greenOffset, values.blueOffset, values.alphaOffset * opacity];
        pose.draws.push({
          kind: 'texture',
          name: slot.name,
          region: shape.region,
          mesh: shape.mesh,
          points: applyAll(multiply(surround.matrix, shift), shape.points),
          color,
          offset: offset.some((amount) => amount !== 0)
            ? (offset.map((amount) => clamp(amount, -1, 1)) as Color)
            : undefined,
          blend,
        });
      }
    }
    return skeleton;
  }
}
