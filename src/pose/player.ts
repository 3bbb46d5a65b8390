import type { Clip } from '../rig/clips.js';
import { IDENTITY, type Matrix } from '../rig/geometry.js';
import type { Armature, Rig } from '../rig/rig.js';
import { RigbakeError } from '../support/errors.js';
import { ArmatureInstance } from './armature-instance.js';
import { isFinitePose, type Pose } from './draw-list.js';
import { DrawListBuilder, type DrawState } from './draw-list-builder.js';
import { createSimulation, type Simulation } from './physics/create.js';
import { hasPhysics } from './physics/simulation.js';
import { clipOf, overlaysOf, type Playback } from './playback.js';
import { type Overlay, sampleClip } from './sampler.js';
import type { Skeleton } from './skeleton.js';
import { SkinLookup } from './skin-lookup.js';
import { Solver } from './solver.js';

const MIRROR_Y: Matrix = { a: 1, b: 0, c: 0, d: -1, x: 0, y: 0 };

/** Converts a bone's matrix from y up to rig space. The bone's y axis is flipped too, so the result is not mirrored. */
function withYDown({ a, b, c, d, x, y }: Matrix): Matrix {
  return { a, b: 0 - b, c: 0 - c, d, x, y: 0 - y };
}

/**
 * Poses one clip at any time. Ascending times are fastest, since nested armatures and physics resume from the last
 * time.
 */
export class Player {
  private readonly armature: Armature;
  private readonly clip: Clip | undefined;
  private readonly overlays: Overlay[];
  private readonly solvers = new Map<Armature, Solver>();
  private readonly hiddenSlots = new Map<Armature, Set<number>>();
  private readonly simulation?: Simulation;
  private playing?: { instance: ArmatureInstance; time: number };

  constructor(
    private readonly rig: Rig,
    playback: Playback,
  ) {
    const armature = rig.armatures[playback.armature];
    this.armature = armature;
    this.clip = clipOf(rig, playback);
    this.overlays = overlaysOf(rig, playback);
    this.solvers.set(armature, new Solver(armature, new SkinLookup(armature, playback.skins)));
    for (const [index, slots] of Object.entries(playback.hiddenNestedSlots ?? {})) {
      this.hiddenSlots.set(rig.armatures[Number(index)], new Set(slots));
    }
    if (playback.hiddenSlots) this.hiddenSlots.set(armature, new Set(playback.hiddenSlots));
    if (playback.physics && hasPhysics(armature)) {
      const animation = { armature, clip: this.clip, overlays: this.overlays };
      this.simulation = createSimulation(animation, this.solverOf(armature), playback.physics);
    }
  }

  poseAt(seconds: number): Pose {
    const { armature } = this;
    const solver = this.solverOf(armature);
    const localPose = sampleClip(armature, this.clip, seconds, this.overlays);
    const skeleton = solver.solve(localPose, this.simulation?.(seconds));
    const bones = skeleton.bones.map(({ matrix }) => (armature.yUp ? withYDown(matrix) : matrix));
    const pose: Pose = { bones, draws: [], boxes: [], sockets: [] };
    const matrix = armature.yUp ? MIRROR_Y : IDENTITY;
    const drawState: DrawState = { matrix, color: [1, 1, 1, 1], blend: 'normal', hidden: false };
    this.addSlots(pose, { instance: this.instanceAt(seconds), skeleton, drawState }, seconds);
    if (isFinitePose(pose)) return pose;
    throw new RigbakeError(
      `its pose at ${seconds} s is not finite`,
      'Look for a stray, enormous value in its keys or physics.',
    );
  }

  private solverOf(armature: Armature): Solver {
    const solver = this.solvers.get(armature) ?? new Solver(armature, new SkinLookup(armature));
    this.solvers.set(armature, solver);
    return solver;
  }

  private instanceAt(seconds: number): ArmatureInstance {
    if (!this.playing || seconds < this.playing.time) {
      const instance = new ArmatureInstance(this.rig, this.armature, this.solverOf(this.armature).skinLookup, false, 0);
      instance.playWithOverlays(this.clip, this.overlays);
      this.playing = { instance, time: 0 };
    }
    this.playing.time = seconds;
    this.playing.instance.advance(seconds);
    return this.playing.instance;
  }

  private addSlots(
    pose: Pose,
    { instance, skeleton, drawState }: { instance: ArmatureInstance; skeleton: Skeleton; drawState: DrawState },
    seconds: number,
  ): void {
    const { armature } = instance;
    const builder = new DrawListBuilder(
      skeleton,
      this.solverOf(armature).skinLookup,
      drawState,
      this.hiddenSlots.get(armature),
    );
    builder.addTo(pose, (slot, inner) => {
      const child = instance.childIn(slot);
      if (!child) return;
      const localPose = sampleClip(child.armature, child.clip, Math.max(0, seconds - child.startedAt));
      const solved = this.solverOf(child.armature).solve(localPose);
      this.addSlots(pose, { instance: child, skeleton: solved, drawState: inner }, seconds);
    });
  }
}
