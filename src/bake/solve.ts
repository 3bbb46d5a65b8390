import type { Armature, Rig } from '../rig/rig.js';
import type { KeyLayout, SolvedIk, SolvedTrack } from '../rig/solved-ik.js';
import { tracerFor } from './bone-boxes.js';
import { type BakeSetting, ClipBaker } from './clip-baker.js';
import { JointSolver } from './joint-solver.js';
import { isBakeable, keptConstraints, type Obstacle } from './kept-constraints.js';

export interface IkBake {
  solved: SolvedIk;
  /** By armature and clip: where it was solved. */
  ticks: number[][][];
  /** The constraints that could not be baked. */
  kept: { name: string; obstacle: Obstacle }[];
  /** With a key on each of those ticks, and after reduction. */
  denseKeys: number;
  keys: number;
}

type Pause = (share: number) => Promise<void>;

/** Stops early, and names the constraints to blame, if keys cannot reproduce a clip or the rest pose. */
async function bakeClips(setting: BakeSetting, { clips }: Armature, pause: Pause): Promise<IkBake | number[]> {
  const { rest, replaced } = setting.solver;
  const solved = { rest, replaced, clips: clips.map((): SolvedTrack[] => []) };
  const bake: IkBake = { solved: [solved], ticks: [[]], kept: [], denseKeys: 0, keys: 0 };
  for (const clip of rest.size > 0 ? [-1, ...clips.keys()] : []) {
    const baker = new ClipBaker(setting, clip);
    let inexact = baker.inexactConstraints();
    if (inexact.length === 0 && setting.layout.keysBetweenFrames) {
      baker.subdivide();
      inexact = baker.inexactConstraints();
    }
    if (inexact.length > 0) return inexact;
    if (clip < 0) continue;
    solved.clips[clip] = baker.reducedKeys();
    bake.ticks[0][clip] = baker.ticks;
    bake.denseKeys += baker.denseKeys;
    bake.keys += solved.clips[clip].reduce((sum, { keys }) => sum + keys.length, 0);
    await pause((clip + 1) / clips.length);
  }
  return bake;
}

async function bakeArmature(setting: Omit<BakeSetting, 'solver'>, pause: Pause): Promise<IkBake> {
  const armature = setting.rig.armatures[setting.armature];
  const { constraints } = armature;
  const inexact = new Set<number>();
  for (;;) {
    const kept = keptConstraints(armature, inexact);
    const replaced = new Set([...constraints.keys()].filter((index) => !kept.has(index)));
    const outcome = await bakeClips({ ...setting, solver: new JointSolver(armature, replaced) }, armature, pause);
    if (!Array.isArray(outcome)) {
      const unbaked = [...kept].filter(([index]) => isBakeable(constraints[index]));
      return { ...outcome, kept: unbaked.map(([index, obstacle]) => ({ name: constraints[index].name, obstacle })) };
    }
    for (const index of outcome) inexact.add(index);
  }
}

/** Solves every constraint that it can into keys. `pause` is awaited after each clip, with the share that is done. */
export async function solveIk(rig: Rig, layout: KeyLayout, tolerance: number, pause: Pause): Promise<IkBake> {
  const bakes: IkBake[] = [];
  for (const armature of rig.armatures.keys()) {
    const pauseWithin: Pause = (share) => pause((armature + share) / rig.armatures.length);
    bakes.push(
      await bakeArmature({ rig, armature, layout, tolerance, trace: tracerFor(rig.armatures[armature]) }, pauseWithin),
    );
  }
  return {
    solved: bakes.flatMap(({ solved }) => solved),
    ticks: bakes.flatMap(({ ticks }) => ticks),
    kept: bakes.flatMap(({ kept }) => kept),
    denseKeys: bakes.reduce((sum, { denseKeys }) => sum + denseKeys, 0),
    keys: bakes.reduce((sum, { keys }) => sum + keys, 0),
  };
}
