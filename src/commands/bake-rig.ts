// Bakes one rig: fits its keys, writes its file, and reads that back to verify it.
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Bundle } from '../formats/bundle.js';
import type { IkWriter, Source } from '../formats/format.js';
import { type LoadedRig, loadRigBytes } from '../formats/load.js';
import type { ArmatureRequest } from '../ik-bake/armature-baker.js';
import {
  type ClipIndex,
  type Comparison,
  type Deviation,
  DeviationMeter,
  describeMoment,
} from '../ik-bake/deviation.js';
import { withExactTimes } from '../ik-bake/exact-times.js';
import { hasOnlyKeptConstraints, type Obstacle } from '../ik-bake/kept-constraints.js';
import { findLayeringDifferences, type LayeringDifference } from '../ik-bake/layering.js';
import { findIdleClipping } from '../ik-bake/prune/idle-clipping.js';
import { unneededParts } from '../ik-bake/prune/unneeded-parts.js';
import { type KeptConstraint, RigBaker } from '../ik-bake/rig-baker.js';
import { strayingConstraints } from '../ik-bake/unbakeable-constraints.js';
import type { Settings } from '../options/options.js';
import type { Pruning } from '../rig/pruning.js';
import type { Rig } from '../rig/rig.js';
import type { KeyLayout, SolvedIk } from '../rig/solved-ik.js';
import { RigbakeError } from '../support/errors.js';
import { enforce } from '../support/limits.js';
import type { KeptParts } from './bake-choices.js';

/** How often the clips that stray past the tolerance are fitted, before their constraints are kept instead. */
const MAX_FITS = 7;
/** A deviation up to this many pixels comes from the file's rounding, so it is no reason to keep a constraint. */
const ROUNDING_ERROR = 0.01;
const PROGRESS_STEP = 0.002;
/** The event loop gets a turn after this many milliseconds of work, so that it sees a signal. */
const PAUSE_INTERVAL = 20;

export interface RigBakeRequest {
  settings: Settings;
  writer: IkWriter;
  /** By armature. */
  keptParts: KeptParts[];
  /** The main file is passed through the format's `encodeBinary`. */
  asBinary: boolean;
  /** Gives all files of the baked rig from its main file, and from other files that replace the source's. */
  toBundle(bytes: Uint8Array, companions?: Map<string, Uint8Array>): Bundle;
  signal?: AbortSignal;
  progress(fraction: number): void;
}

/** A baked rig's files, and the rig that they hold. */
interface WrittenRig {
  bundle: Bundle;
  /** The size of the skeleton's own file. */
  skeletonBytes: number;
  baked: Rig;
  solved: SolvedIk;
  /** By armature. Empty without `--prune`. */
  prunings: Pruning[];
}

export interface RigBake extends WrittenRig {
  layout: KeyLayout;
  kept: KeptConstraint[];
  /** The worst deviations. There is none between frames where runtimes play only whole frames. */
  worst: { onFrames: Deviation; betweenFrames?: Deviation };
  layering: LayeringDifference[];
}

function pauser(signal: AbortSignal | undefined): () => Promise<void> {
  let lastTurn = performance.now();
  return async () => {
    if (performance.now() - lastTurn > PAUSE_INTERVAL) {
      await nextTurn();
      lastTurn = performance.now();
    }
    signal?.throwIfAborted();
  };
}

async function findPrunings(baked: Rig, keptParts: KeptParts[], pause: () => Promise<void>): Promise<Pruning[]> {
  const prunings: Pruning[] = [];
  for (const [index, armature] of baked.armatures.entries()) {
    const idleClipping = await findIdleClipping(baked, index, pause);
    prunings.push({ ...unneededParts(armature, new Set(), keptParts[index].bones), idleClipping });
  }
  return prunings;
}

async function writeAndReload(
  { format, source }: LoadedRig,
  solved: SolvedIk,
  request: RigBakeRequest,
  pause: () => Promise<void>,
): Promise<WrittenRig> {
  const { settings, writer, keptParts, asBinary, toBundle } = request;
  let file: Source = { ...source, bytes: writer.write(solved) };
  let prunings: Pruning[] = [];
  let companions: Map<string, Uint8Array> | undefined;
  if (settings.prune && format.prune) {
    // The source's warnings have been given already.
    prunings = await findPrunings(await format.read({ ...file, warn: () => {} }), keptParts, pause);
    companions = await format.pruneCompanions?.(file, prunings);
    file = { ...file, bytes: await format.prune(file, prunings) };
  }
  const bytes = asBinary && format.encodeBinary ? await format.encodeBinary(file) : file.bytes;
  const bundle = toBundle(bytes, companions);
  const { rig: baked } = await loadRigBytes(
    bundle.files,
    { limits: settings.limits, atlas: settings.atlas },
    bundle.main,
  );
  return { bundle, skeletonBytes: bytes.length, baked, solved, prunings };
}

/** Fits, writes and measures, and fits again where the file strays. The last attempt may still be over the tolerance. */
async function fitAndVerify(
  loaded: LoadedRig,
  request: RigBakeRequest,
  kept: Map<number, Obstacle>[],
  pause: () => Promise<void>,
): Promise<Omit<RigBake, 'layering'> & { comparison: Comparison }> {
  const { settings, writer: layout, keptParts, progress } = request;
  const { tolerance, limits } = settings;
  const source = withExactTimes(loaded.rig);
  const requests = source.armatures.map((armature, index): ArmatureRequest => {
    const prunedBones = (replaced: ReadonlySet<number>): Set<number> =>
      settings.prune ? unneededParts(armature, replaced, keptParts[index].bones).bones : new Set();
    return { layout, tolerance, limits, kept: kept[index], prunedBones, pause };
  });
  const meter = new DeviationMeter(source, layout, pause);
  const fitWork = RigBaker.workOf(source);
  const fitShare = fitWork / (fitWork + meter.work);
  const baker = await RigBaker.bake(source, requests, (done) => progress(fitShare * done));

  for (let fit = 1, stale: ClipIndex[] | undefined; ; fit++) {
    const written = await writeAndReload(loaded, baker.solved(), request, pause);
    const sourceBones = source.armatures.map(({ bones }, index) =>
      [...bones.keys()].filter((bone) => !written.prunings[index]?.bones.has(bone)),
    );
    const comparison = { source, baked: withExactTimes(written.baked), sourceBones };
    await meter.measure(comparison, stale, (done) => progress(fitShare + (1 - fitShare) * done));
    const excessive = meter.exceeding(tolerance);
    stale = excessive.length > 0 && fit < MAX_FITS ? await baker.refit(excessive) : [];
    if (stale.length > 0) continue;
    const worst = { onFrames: meter.worst(), betweenFrames: meter.worstBetweenFrames() };
    return { ...written, layout, kept: baker.kept(), worst, comparison };
  }
}

export async function bakeRig(loaded: LoadedRig, request: RigBakeRequest): Promise<RigBake> {
  const { tolerance, limits } = request.settings;
  const frames = loaded.rig.armatures.flatMap(({ clips }) => clips).reduce((sum, { clock }) => sum + clock.period, 0);
  enforce(limits, 'frames', frames, 'Look for a stray key');
  const pause = pauser(request.signal);
  // Repeated work must not move the progress bar back.
  let furthest = 0;
  const progress = (fraction: number): void => {
    if (fraction < furthest + PROGRESS_STEP) return;
    furthest = fraction;
    request.progress(fraction);
  };
  const kept = request.keptParts.map(
    ({ constraints }) => new Map<number, Obstacle>(constraints.map((at) => [at, 'asked'])),
  );

  for (;;) {
    const { comparison, ...bake } = await fitAndVerify(loaded, { ...request, progress }, kept, pause);
    const worst = bake.worst.onFrames;
    if (worst.error <= tolerance) {
      if (!hasOnlyKeptConstraints(bake.baked, loaded.rig, bake.solved))
        throw new RigbakeError(
          'its baked form would not have exactly the kept constraints',
          'Give each constraint its own name.',
        );
      const layering: LayeringDifference[] = [];
      for (const [index, { replaced }] of bake.solved.entries())
        if (replaced.size > 0) layering.push(...(await findLayeringDifferences(comparison, index, tolerance, pause)));
      return { ...bake, layering };
    }
    const replaced = [...bake.solved[worst.armature].replaced.keys()];
    const atFault = worst.error > ROUNDING_ERROR ? strayingConstraints(comparison, worst, replaced) : [];
    if (atFault.length === 0) {
      throw new RigbakeError(
        `the baked rig would be off by ${worst.error.toPrecision(3)} px (${describeMoment(loaded.rig, worst)}), over the tolerance of ${tolerance}`,
        'Raise --tolerance, or bake a sheet instead.',
      );
    }
    for (const at of atFault) kept[worst.armature].set(at, 'inexact');
  }
}
