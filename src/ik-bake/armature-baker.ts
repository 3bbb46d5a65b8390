import type { Clip } from '../rig/clips.js';
import type { Armature, Rig } from '../rig/rig.js';
import { isScale, type KeyLayout, type SolvedArmature, type SolvedTrack } from '../rig/solved-ik.js';
import { enforce, type Limits } from '../support/limits.js';
import { boneOutlines } from './bone-outlines.js';
import { type ClipRequest, fitClip } from './fit/clip-fitter.js';
import type { SamplingContext } from './fit/clip-samples.js';
import { Kinematics } from './fit/kinematics.js';
import { MIN_REST_SCALE } from './fit/track-fitter.js';
import { JointSolver } from './joint-solver.js';
import { bakeableConstraints, keptConstraints, type Obstacle } from './kept-constraints.js';
import { firstSampleTimes, secondsAt } from './sample-times.js';
import { takesKeys, unbakeableTest } from './unbakeable-constraints.js';

export interface ArmatureRequest {
  layout: KeyLayout;
  /** The largest allowed deviation on a frame, in pixels. */
  tolerance: number;
  limits: Limits;
  /** The constraints that are known to stay, by index. */
  kept: ReadonlyMap<number, Obstacle>;
  /** The bones that will be pruned once these constraints are gone. They need no keys. */
  prunedBones(replaced: ReadonlySet<number>): ReadonlySet<number>;
  /** Awaited regularly, so that a long bake can be cancelled. */
  pause(): Promise<void>;
}

/** The replaced constraints that keys cannot reproduce, at the first time at which there are any. */
async function findUnbakeable(
  solver: JointSolver,
  outlines: number[][],
  { layout, tolerance, limits, pause }: ArmatureRequest,
  progress: (clip: number, fraction: number) => void,
): Promise<number[]> {
  const { clips, bones } = solver.armature;
  const unbakeableAt = unbakeableTest(solver, outlines, tolerance);
  for (const index of [-1, ...clips.keys()]) {
    const clip: Clip | undefined = clips[index];
    const times = firstSampleTimes(clip, layout);
    // Where keys may lie at any time, the source's keys add to the frames, and so the `frames` limit is no bound.
    if (layout.timing === 'seconds') enforce(limits, 'keys', times.length * bones.length, 'Look for a stray key');
    for (const [at, { tick }] of times.entries()) {
      const unbakeable = unbakeableAt(clip, secondsAt(clip, tick));
      if (unbakeable.length > 0) return unbakeable;
      if (clip) progress(index, at / times.length);
      await pause();
    }
  }
  return [];
}

/** Bakes every constraint of one armature that keys can reproduce. The rig must have exact times. */
export class ArmatureBaker {
  private readonly clips: SolvedTrack[][];
  private readonly sampling: SamplingContext;
  private readonly joints: number[];

  private constructor(
    private readonly index: number,
    /** The constraints of a bakeable kind that stay, by index. */
    readonly kept: Map<number, Obstacle>,
    solver: JointSolver,
    outlines: number[][],
    request: ArmatureRequest,
  ) {
    const pruned = request.prunedBones(solver.replaced);
    this.clips = solver.armature.clips.map(() => []);
    this.joints = solver.joints.filter((joint) => !pruned.has(joint));
    this.sampling = { ...request, solver, kinematics: new Kinematics(solver.armature, this.joints, outlines, pruned) };
  }

  /** Decides which constraints are replaced. `progress` follows the trial that this takes. */
  static async create(
    rig: Rig,
    index: number,
    request: ArmatureRequest,
    progress: (clip: number, fraction: number) => void,
  ): Promise<ArmatureBaker> {
    const armature = rig.armatures[index];
    const bakeable = bakeableConstraints(armature);
    const known = new Map(request.kept);
    for (;;) {
      const kept = keptConstraints(armature, known);
      const solver = new JointSolver(armature, new Set(bakeable.filter((at) => !kept.has(at))), request.layout);
      const staying = armature.constraints.filter((_, at) => kept.has(at));
      const outlines = solver.joints.length > 0 ? boneOutlines(rig, armature, staying) : [];
      const unbakeable = solver.joints.length > 0 ? await findUnbakeable(solver, outlines, request, progress) : [];
      for (const at of unbakeable) known.set(at, 'inexact');
      if (unbakeable.length > 0) continue;
      const unbaked = new Set(bakeable);
      return new ArmatureBaker(index, new Map([...kept].filter(([at]) => unbaked.has(at))), solver, outlines, request);
    }
  }

  get armature(): Armature {
    return this.sampling.solver.armature;
  }

  /** Fits every clip. If curves save too little in all, it fits them again with lines alone. */
  async fitAll(progress: (clip: number, fraction: number) => void): Promise<void> {
    const savings: number[] = [];
    for (const clip of this.clips.keys())
      savings.push(
        await this.fit(clip, { toleranceFactorAt: () => 1, progress: (fraction) => progress(clip, fraction) }),
      );
    const { layout } = this.sampling;
    if (savings.reduce((sum, saving) => sum + saving, 0) >= (layout.curves?.minSaving ?? 0)) return;
    this.sampling.layout = { ...layout, curves: undefined };
    for (const [clip, saving] of savings.entries())
      if (saving > 0) await this.fit(clip, { toleranceFactorAt: () => 1, progress: () => {} });
  }

  /** Fits one clip's keys, in place of any earlier ones. Returns how many linear keys' worth its curves save. */
  async fit(index: number, request: Pick<ClipRequest, 'toleranceFactorAt' | 'progress'>): Promise<number> {
    const { armature, joints, sampling } = this;
    const clip = armature.clips[index];
    if (joints.length === 0 || !takesKeys(armature, clip)) return 0;
    const requiredFrames = (bone: number): number[] => sampling.layout.requiredFrames?.(this.index, index, bone) ?? [];
    const { tracks, curveSaving } = await fitClip(sampling, { ...request, clip, joints, requiredFrames });
    this.clips[index] = tracks;
    return curveSaving;
  }

  solved(): SolvedArmature {
    const { solver } = this.sampling;
    const rest = new Map([...solver.rest].map(([bone, values]) => [bone, { ...values }]));
    for (const { bone, channels } of this.clips.flat()) {
      const values = rest.get(bone);
      for (const channel of channels.filter(isScale))
        if (values && Math.abs(values[channel]) < MIN_REST_SCALE) values[channel] = MIN_REST_SCALE;
    }
    const replaced = new Map([...solver.replaced].map((at) => [at, this.armature.constraints[at]]));
    return { rest, clips: this.clips, replaced };
  }
}
