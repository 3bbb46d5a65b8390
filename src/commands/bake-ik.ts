import path from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { type Deviation, worstDeviation } from '../bake/compare.js';
import { physicsReachesIk, solveIk } from '../bake/solve.js';
import { type Bundle, bundleOf, renamed } from '../formats/bundle.js';
import type { IkWriter } from '../formats/format.js';
import { type LoadedRig, loadRigBytes } from '../formats/load.js';
import { enforce } from '../rig/limits.js';
import { quote, RigbakeError } from '../support/errors.js';
import { formatBytes } from '../support/words.js';
import type { Baker, CommandContext, Task } from './command.js';

/**
 * The shares of the tolerance that reduction may use, in the order tried. The first leaves room for rounding;
 * the others are for armatures whose error is magnified where another nests them.
 */
const BUDGETS = [0.97, 0.5, 0.2, 0.02];

function hasIk({ rig }: LoadedRig): boolean {
  return rig.armatures.some(({ ik }) => ik.length > 0);
}

function placeOf({ armature, clip, frame }: Deviation): string {
  return `armature ${quote(armature)}, ${clip === undefined ? 'rest pose' : `clip ${quote(clip)}, frame ${frame}`}`;
}

async function bakeChecked(
  { task, loaded, note, progress, signal }: CommandContext,
  writer: IkWriter,
): Promise<Bundle> {
  const { tolerance, limits } = task.settings;
  const frames = loaded.rig.armatures.flatMap(({ clips }) => clips).reduce((sum, { clock }) => sum + clock.period, 0);
  enforce(limits, 'frames', frames, 'Look for a stray key');
  const pause = async (share: number): Promise<void> => {
    progress(share);
    await nextTurn();
    signal?.throwIfAborted();
  };
  let worst: Deviation | undefined;
  for (const budget of BUDGETS) {
    const { solved, keys, denseKeys } = await solveIk(loaded.rig, writer, budget * tolerance, pause);
    const bundle = bundleOf(loaded, path.basename(task.input.file), writer.write(solved));
    const reloaded = await loadRigBytes(bundle.files, { limits, atlas: task.settings.atlas }, bundle.main);
    worst = worstDeviation(loaded.rig, reloaded.rig);
    if (worst.error > tolerance || hasIk(reloaded)) continue;
    const saved = denseKeys > 0 ? ` (${Math.round(100 - (100 * keys) / denseKeys)}% fewer)` : '';
    note(`worst error ${worst.error.toFixed(3)} px; ${denseKeys} keys before reduction, ${keys} after${saved}`);
    return bundle;
  }
  throw new RigbakeError(
    `the baked rig would be off by ${worst?.error.toPrecision(3)} px (${worst && placeOf(worst)}), over the tolerance of ${tolerance}`,
    'Raise --tolerance, or bake a sheet instead.',
  );
}

function finalBundle(bundle: Bundle, { fileName }: Task, loaded: LoadedRig): Bundle {
  return fileName === undefined ? bundle : renamed(bundle, fileName, loaded);
}

async function bake(context: CommandContext): Promise<void> {
  const { task, loaded, staging, note, warn } = context;
  const writer = hasIk(loaded) ? await loaded.format.ikWriter?.(loaded.source) : undefined;
  if (!writer) note('it has no IK, so it is copied as it is');
  if (loaded.rig.armatures.some(physicsReachesIk)) {
    warn(
      'physics turns an IK chain or its parent; baked joints follow that motion where IK would resist it, and the error is measured without physics',
    );
  }
  const { main, files } = finalBundle(
    writer ? await bakeChecked(context, writer) : bundleOf(loaded, path.basename(task.input.file)),
    task,
    loaded,
  );
  for (const [name, bytes] of files) {
    // Beside its source, a renamed rig can go on using the same images.
    if (name !== main && !loaded.trace.read.has(path.resolve(task.folder, name))) staging.write(name, [bytes]);
  }
  note(`${main}: ${formatBytes(staging.write(main, [files.get(main) ?? '']))}`);
}

export const ikBaker: Baker = {
  bake,
  claims(task, loaded) {
    const { main } = finalBundle(bundleOf(loaded, path.basename(task.input.file)), task, loaded);
    return [hasIk(loaded) ? main.replace(/\.dbbin$/i, '.json') : main];
  },
};
