import type { Rig } from '../rig/rig.js';
import type { SolvedIk, SolvedTrack } from '../rig/solved-ik.js';
import { boneBoundsSampler } from './bone-bounds.js';
import { type BakeContext, ClipBaker } from './clip-baker.js';
import { JointSolver } from './joint-solver.js';
import { bakeableConstraints, keptConstraints, type Obstacle } from './kept-constraints.js';
import { drawnPointSampler } from './point-sampler.js';

export interface IkBake {
  solved: SolvedIk;
  /** The constraints that could not be baked. */
  kept: { name: string; obstacle: Obstacle }[];
  /** The number of keys before reduction. `keys` is the number after it. */
  denseKeys: number;
  keys: number;
}

export interface BakeRequest extends Pick<BakeContext, 'layout' | 'tolerance' | 'limits' | 'pause'> {
  /** Reports the progress, from 0 to 1. */
  progress(fraction: number): void;
}

/** Bakes all clips of an armature. If keys cannot reproduce a pose, it stops and returns the constraints at fault. */
async function bakeClips(context: BakeContext & BakeRequest): Promise<IkBake | number[]> {
  const { rig, armature, solver, progress } = context;
  const { clips } = rig.armatures[armature];
  const { rest, replaced } = solver;
  const solved = { rest, replaced, clips: clips.map((): SolvedTrack[] => []) };
  const bake: IkBake = { solved: [solved], kept: [], denseKeys: 0, keys: 0 };
  for (const clip of rest.size > 0 ? [-1, ...clips.keys()] : []) {
    const baker = new ClipBaker(context, clip);
    const inexact = await baker.solve();
    if (inexact.length > 0) return inexact;
    if (clip < 0) continue;
    solved.clips[clip] = await baker.reducedKeys();
    bake.denseKeys += baker.denseKeys;
    bake.keys += solved.clips[clip].reduce((sum, { keys }) => sum + keys.length, 0);
    progress((armature + (clip + 1) / clips.length) / rig.armatures.length);
  }
  return bake;
}

async function bakeArmature(rig: Rig, index: number, request: BakeRequest): Promise<IkBake> {
  const armature = rig.armatures[index];
  const pointSampler = request.layout.artFollowsBonesOnly ? boneBoundsSampler(armature) : drawnPointSampler;
  const { constraints } = armature;
  const bakeable = new Set(bakeableConstraints(armature));
  const inexact = new Set<number>();
  for (;;) {
    const kept = keptConstraints(armature, inexact);
    const replaced = new Set([...bakeable].filter((at) => !kept.has(at)));
    const solver = new JointSolver(armature, replaced, kept.keys(), request.layout);
    const outcome = await bakeClips({ ...request, rig, armature: index, solver, pointSampler });
    if (!Array.isArray(outcome)) {
      const unbaked = [...kept].filter(([at]) => bakeable.has(at));
      return { ...outcome, kept: unbaked.map(([at, obstacle]) => ({ name: constraints[at].name, obstacle })) };
    }
    for (const at of outcome) inexact.add(at);
  }
}

/** Bakes into keys every constraint that keys can reproduce. */
export async function solveIk(rig: Rig, request: BakeRequest): Promise<IkBake> {
  const bakes: IkBake[] = [];
  for (const index of rig.armatures.keys()) bakes.push(await bakeArmature(rig, index, request));
  return {
    solved: bakes.flatMap(({ solved }) => solved),
    kept: bakes.flatMap(({ kept }) => kept),
    denseKeys: bakes.reduce((sum, { denseKeys }) => sum + denseKeys, 0),
    keys: bakes.reduce((sum, { keys }) => sum + keys, 0),
  };
}
