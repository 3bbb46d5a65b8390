import { withNested } from '../rig/attachment-queries.js';
import type { Armature, Rig } from '../rig/rig.js';
import type { SolvedIk } from '../rig/solved-ik.js';
import { getOrCreate } from '../support/get-or-create.js';
import { groupBy } from '../support/lists.js';
import { ArmatureBaker, type ArmatureRequest } from './armature-baker.js';
import type { ClipIndex, Deviation } from './deviation.js';
import type { Obstacle } from './kept-constraints.js';

/** The fraction of an armature's work that goes into the trial of its constraints. */
const TRIAL_SHARE = 0.15;
/** What one frame costs for each bone and for each joint, in posed bones. It only steers the progress bar. */
const WORK_PER_FRAME = { bone: 10, joint: 150 };
/** A refit aims at this fraction of the tolerance, and tightens the fit by no more than `MIN_FACTOR` at once. */
const REFIT_AIM = 0.9;
const MIN_FACTOR = 0.2;

export interface KeptConstraint {
  name: string;
  obstacle: Obstacle;
}

/** The fractions of the tolerance that one clip's fit may use: everywhere, and further on single frames. */
interface Tightening {
  whole: number;
  byFrame: Map<number, number>;
}

/** The work of each clip, in posed bones. */
function workByClip({ clips, bones, constraints }: Armature): number[] {
  const joints = new Set(constraints.flatMap((constraint) => constraint.bones)).size;
  const perFrame = joints > 0 ? WORK_PER_FRAME.bone * bones.length + WORK_PER_FRAME.joint * joints : 0;
  return clips.map(({ clock }) => (clock.period + 1) * perFrame);
}

/** Bakes all armatures of a rig that has exact times. */
export class RigBaker {
  private readonly tightenings = new Map<string, Tightening>();

  private constructor(
    private readonly rig: Rig,
    private readonly bakers: ArmatureBaker[],
    private readonly tolerance: number,
  ) {}

  /** The work of `bake`, in posed bones. */
  static workOf({ armatures }: Rig): number {
    return armatures.flatMap(workByClip).reduce((sum, work) => sum + work, 0);
  }

  /** `requests` is indexed by armature. `progress` gets the fraction of the work that is done. */
  static async bake(rig: Rig, requests: ArmatureRequest[], progress: (fraction: number) => void): Promise<RigBaker> {
    const work = rig.armatures.map(workByClip);
    const total = RigBaker.workOf(rig) || 1;
    const bakers: ArmatureBaker[] = [];
    let done = 0;
    for (const [index, clips] of work.entries()) {
      const starts = [0];
      for (const part of clips) starts.push(starts[starts.length - 1] + part);
      const own = starts[clips.length];
      const report = (base: number, share: number) => (clip: number, fraction: number) =>
        progress((done + base * own + share * (starts[clip] + fraction * clips[clip])) / total);
      const baker = await ArmatureBaker.create(rig, index, requests[index], report(0, TRIAL_SHARE));
      await baker.fitAll(report(TRIAL_SHARE, 1 - TRIAL_SHARE));
      bakers.push(baker);
      done += own;
    }
    return new RigBaker(rig, bakers, requests[0].tolerance);
  }

  solved(): SolvedIk {
    return this.bakers.map((baker) => baker.solved());
  }

  kept(): KeptConstraint[] {
    return this.bakers.flatMap(({ armature, kept }) =>
      [...kept].map(([at, obstacle]) => ({ name: armature.constraints[at].name, obstacle })),
    );
  }

  /**
   * Fits the clips again that stray past the tolerance in the written file. The fit's model leaves out what magnifies
   * an error: kept constraints, lattices and the armatures that show a nested one. Returns those clips, and those
   * that show them; none if no other keys could help.
   */
  async refit(excessive: Deviation[]): Promise<ClipIndex[]> {
    const factorOf = ({ error }: Deviation): number => Math.max(MIN_FACTOR, (REFIT_AIM * this.tolerance) / error);
    const stale = new Map<string, [armature: number, clip: number]>();
    const markStale = (armature: number, clip: number): Tightening => {
      const key = `${armature} ${clip}`;
      stale.set(key, [armature, clip]);
      return getOrCreate(this.tightenings, key, () => ({ whole: 1, byFrame: new Map() }));
    };
    const nestedFactors = new Map<number, number>();
    for (const deviations of groupBy(excessive, ({ armature, clip }) => `${armature} ${clip}`)) {
      const [{ armature, clip }] = deviations;
      const factor = deviations.reduce((least, deviation) => Math.min(least, factorOf(deviation)), 1);
      for (const nested of this.nestedIn(armature))
        nestedFactors.set(nested, Math.min(factor, nestedFactors.get(nested) ?? 1));
      if (clip < 0) continue;
      const tightening = markStale(armature, clip);
      // If tighter frames have not been enough, the error is magnified throughout the clip.
      if (tightening.byFrame.size > 0) tightening.whole *= Math.min(factor, REFIT_AIM ** 2);
      for (const deviation of deviations) {
        const frame = Math.round(deviation.tick);
        tightening.byFrame.set(frame, (tightening.byFrame.get(frame) ?? 1) * factorOf(deviation) ** 2);
      }
    }
    for (const [armature, factor] of nestedFactors)
      for (const clip of this.rig.armatures[armature].clips.keys()) markStale(armature, clip).whole *= factor ** 2;
    for (const [key, [armature, clip]] of stale) {
      const { whole = 1, byFrame } = this.tightenings.get(key) ?? {};
      const toleranceFactorAt = (tick: number): number => whole * (byFrame?.get(Math.round(tick)) ?? 1);
      await this.bakers[armature].fit(clip, { toleranceFactorAt, progress: () => {} });
    }
    const refitted = new Set([...stale.values()].map(([armature]) => armature));
    return this.bakers.flatMap(({ armature: { clips } }, armature) => {
      const showsRefitted = this.nestedIn(armature).some((nested) => refitted.has(nested));
      const changed = [-1, ...clips.keys()].filter((clip) => showsRefitted || stale.has(`${armature} ${clip}`));
      return changed.map((clip) => ({ armature, clip }));
    });
  }

  /** The armatures that are nested in one, at any depth. */
  private nestedIn(armature: number): number[] {
    return withNested(this.rig, [armature]).slice(1);
  }
}
