import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Bundle } from '../formats/bundle.js';
import { type LoadedRig, loadRigBytes } from '../formats/load.js';
import { type Deviation, worstDeviation } from '../ik-bake/deviation.js';
import { hasBakeable, hasOnlyKeptConstraints, type Obstacle } from '../ik-bake/kept-constraints.js';
import { type IkBake, solveIk } from '../ik-bake/solve.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { enforce, type Limits } from '../support/limits.js';

export interface RigBakeRequest {
  settings: { tolerance: number; limits: Limits; atlas?: string[] };
  /** The main file is passed through the format's `encodeBinary`. */
  asBinary: boolean;
  /** Gives all files of the baked rig, with these bytes as its main file. */
  toBundle(bytes: Uint8Array): Bundle;
  signal?: AbortSignal;
  progress(fraction: number): void;
  note(message: string): void;
  warn(message: string): void;
}

export interface RigBake {
  bundle: Bundle;
  /** The constraints that stay, although they are of a kind that can be baked. */
  keptNames: string[];
}

/**
 * The fractions of the tolerance that key reduction may use, tried in order. The first leaves room for rounding. The
 * smaller ones are for nested armatures, whose error the parent armature can magnify.
 */
const TOLERANCE_FRACTIONS = [0.97, 0.5, 0.2, 0.02];

const OBSTACLE_REASONS: Record<Obstacle, string> = {
  skin: 'belong to a skin',
  slider: 'depend on a slider',
  physics: 'depend on physics',
  order: 'must run after other constraints that stay',
  inexact: 'give a pose that one set of keys cannot, as when it differs between skins',
};

function reportResult(
  { keys, denseKeys, kept }: IkBake,
  worst: Deviation,
  loaded: LoadedRig,
  { note, warn }: RigBakeRequest,
): void {
  for (const [obstacle, reason] of Object.entries(OBSTACLE_REASONS)) {
    const names = kept.flatMap((constraint) => (constraint.obstacle === obstacle ? constraint.name : []));
    if (names.length > 0) warn(`these constraints are kept, not baked, since they ${reason}: ${quoteAll(names)}`);
  }
  const saved = denseKeys > 0 ? ` (${Math.round(100 - (100 * keys) / denseKeys)}% fewer)` : '';
  note(
    loaded.rig.armatures.some(hasBakeable)
      ? `worst error ${worst.error.toFixed(3)} px; ${denseKeys} keys before reduction, ${keys} after${saved}`
      : 'it has no IK or other constraint to bake',
  );
}

function describeLocation({ armature, clip, frame }: Deviation): string {
  return `armature ${quote(armature)}, ${clip === undefined ? 'rest pose' : `clip ${quote(clip)}, frame ${frame}`}`;
}

/** Bakes a rig, loads the result, and measures its deviation from the source. Retries with more keys if needed. */
export async function bakeRig(loaded: LoadedRig, request: RigBakeRequest): Promise<RigBake> {
  const { progress, signal, settings, asBinary, toBundle } = request;
  const { tolerance, limits, atlas } = settings;
  const { format, source } = loaded;
  const writer = await format.ikWriter?.(source);
  if (!writer) throw new Error('the format has no writer');
  const frames = loaded.rig.armatures.flatMap(({ clips }) => clips).reduce((sum, { clock }) => sum + clock.period, 0);
  enforce(limits, 'frames', frames, 'Look for a stray key');
  const pause = async (): Promise<void> => {
    await nextTurn();
    signal?.throwIfAborted();
  };
  let worst: Deviation | undefined;
  for (const fraction of TOLERANCE_FRACTIONS) {
    const bake = await solveIk(loaded.rig, {
      layout: writer,
      tolerance: fraction * tolerance,
      limits,
      pause,
      progress,
    });
    const bytes = writer.write(bake.solved);
    const bundle = toBundle((asBinary && (await format.encodeBinary?.({ ...source, bytes }))) || bytes);
    const reloaded = await loadRigBytes(bundle.files, { limits, atlas }, bundle.main);
    worst = await worstDeviation(loaded.rig, reloaded.rig, pause);
    if (worst.error > tolerance || !hasOnlyKeptConstraints(reloaded.rig, loaded.rig, bake.solved)) continue;
    reportResult(bake, worst, loaded, request);
    return { bundle, keptNames: bake.kept.map(({ name }) => name) };
  }
  throw new RigbakeError(
    `the baked rig would be off by ${worst?.error.toPrecision(3)} px (${worst && describeLocation(worst)}), over the tolerance of ${tolerance}`,
    'Raise --tolerance, or bake a sheet instead.',
  );
}
