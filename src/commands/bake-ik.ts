import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Bundle, bundleOf, renameBundle } from '../formats/bundle.js';
import type { IkWriter } from '../formats/format.js';
import { type LoadedRig, loadRigBytes } from '../formats/load.js';
import type { RigContext } from '../frames/context.js';
import { type Deviation, worstDeviation } from '../ik-bake/deviation.js';
import { couldBeBakeOf } from '../ik-bake/earlier-bake.js';
import { hasBakeable, hasOnlyKeptConstraints, type Obstacle, physicsReachesIk } from '../ik-bake/kept-constraints.js';
import { type IkBake, solveIk } from '../ik-bake/solve.js';
import type { BakedRig } from '../output/earlier-bakes.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { enforce } from '../support/limits.js';
import { formatBytes } from '../support/words.js';
import type { Baker, CommandContext, Task } from './command.js';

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

function needsRewrite({ rig, format }: LoadedRig): boolean {
  return format.rewritesWithoutIk === true || rig.armatures.some(hasBakeable);
}

function reportResult({ keys, denseKeys, kept }: IkBake, worst: Deviation, { loaded, note, warn }: RigContext): void {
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
async function bakeAndVerify(
  { progress, signal }: CommandContext,
  rig: RigContext,
  writer: IkWriter,
): Promise<{ bundle: Bundle; keptNames: string[] }> {
  const { input, loaded } = rig;
  const { tolerance, limits, atlas } = rig.settings;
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
    const bundle = bundleOf(loaded, path.basename(input.file), writer.write(bake.solved));
    const reloaded = await loadRigBytes(bundle.files, { limits, atlas }, bundle.main);
    worst = await worstDeviation(loaded.rig, reloaded.rig, pause);
    if (worst.error > tolerance || !hasOnlyKeptConstraints(reloaded.rig, loaded.rig, bake.solved)) continue;
    reportResult(bake, worst, rig);
    return { bundle, keptNames: bake.kept.map(({ name }) => name) };
  }
  throw new RigbakeError(
    `the baked rig would be off by ${worst?.error.toPrecision(3)} px (${worst && describeLocation(worst)}), over the tolerance of ${tolerance}`,
    'Raise --tolerance, or bake a sheet instead.',
  );
}

function finalBundle(bundle: Bundle, { fileName }: Task, loaded: LoadedRig): Bundle {
  return fileName === undefined ? bundle : renameBundle(bundle, fileName, loaded);
}

/** The files that the task will write, known before baking. The main file still has the source's content. */
function plannedBundle(task: Task, { input, loaded }: RigContext): Bundle {
  const { format, source, archive } = loaded;
  const bakedPath = needsRewrite(loaded) && !archive ? format.bakedPath?.(source) : undefined;
  const replacement = bakedPath === undefined ? undefined : { path: bakedPath, bytes: source.bytes };
  return finalBundle(bundleOf(loaded, path.basename(input.file), replacement), task, loaded);
}

/**
 * The rig's files other than the main file. A rig written beside its source shares the source's files, so those are not
 * copied.
 */
function filesToCopy({ main, files }: Bundle, { folder }: Task, { accessLog }: LoadedRig): [string, Uint8Array][] {
  return [...files].filter(([name]) => name !== main && !accessLog.read.has(path.resolve(folder, name)));
}

async function bakeRig(context: CommandContext, rig: RigContext): Promise<BakedRig> {
  const { task, staging } = context;
  const { input, loaded, note, warn } = rig;
  const writer = needsRewrite(loaded) ? await loaded.format.ikWriter?.(loaded.source) : undefined;
  if (!writer) note('it has no IK, so it is copied as it is');
  if (loaded.rig.armatures.some(physicsReachesIk)) {
    warn(
      'physics turns an IK chain or its parent; baked joints follow that motion where IK would resist it, and the error is measured without physics',
    );
  }
  const { bundle, keptNames } = writer
    ? await bakeAndVerify(context, rig, writer)
    : { bundle: bundleOf(loaded, path.basename(input.file)), keptNames: [] };
  const { main, files } = finalBundle(bundle, task, loaded);
  for (const [name, bytes] of filesToCopy({ main, files }, task, loaded)) staging.write(name, [bytes]);
  note(`${main}: ${formatBytes(staging.write(main, [files.get(main) ?? '']))}`);
  return {
    file: path.join(task.folder, main),
    source: rig,
    couldBeEarlierBake: (other) => couldBeBakeOf(other, loaded.rig, keptNames),
  };
}

export const ikBaker: Baker = {
  async bake(context) {
    const bakedRigs: BakedRig[] = [];
    for (const rig of context.rigs) bakedRigs.push(await bakeRig(context, rig));
    return { bakedRigs };
  },
  claims: ({ task, rigs }) => rigs.map((rig) => plannedBundle(task, rig).main),
  copies: ({ task, rigs }) => rigs.flatMap((rig) => filesToCopy(plannedBundle(task, rig), task, rig.loaded)),
};
