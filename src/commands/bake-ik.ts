import path from 'node:path';
import { type Bundle, bundleOf, renameBundle } from '../formats/bundle.js';
import type { LoadedRig } from '../formats/load.js';
import { BINARY_NAME } from '../formats/spine/file-names.js';
import type { RigContext } from '../frames/context.js';
import { couldBeBakeOf } from '../ik-bake/earlier-bake.js';
import { hasBakeable } from '../ik-bake/kept-constraints.js';
import type { BakedRig } from '../output/earlier-bakes.js';
import type { Constraint } from '../rig/constraints.js';
import { quote, UsageError } from '../support/errors.js';
import { formatBytes } from '../support/words.js';
import { chooseKeptParts } from './bake-choices.js';
import { bakeRig } from './bake-rig.js';
import { type BakedRigSummary, summarize } from './bake-summary.js';
import type { Baker, CommandContext, Task } from './command.js';

function needsRewrite({ loaded: { rig, format }, settings }: RigContext): boolean {
  const isPruned = settings.prune === true && format.prune !== undefined;
  return isPruned || format.rewritesWithoutIk === true || rig.armatures.some(hasBakeable);
}

/** Whether the rig's main file is written as a binary. An output file with a binary's name implies `--binary`. */
function writesBinary({ fileName }: Task, { loaded, settings }: RigContext): boolean {
  if (!loaded.format.encodeBinary) return false;
  if (fileName !== undefined && BINARY_NAME.test(fileName)) return true;
  if (!settings.binary) return false;
  if (fileName === undefined || (loaded.archive && /\.zip$/i.test(fileName))) return true;
  throw new UsageError(
    `--binary contradicts the output's name, ${quote(fileName)}`,
    `End that name in ${loaded.archive ? '.zip' : '.skel or .skel.bytes'}, or leave out --binary.`,
  );
}

function finalBundle(bundle: Bundle, { fileName }: Task, loaded: LoadedRig): Bundle {
  return fileName === undefined ? bundle : renameBundle(bundle, fileName, loaded);
}

/** The files that the task will write, known before baking. The main file still has the source's content. */
function plannedBundle(task: Task, rig: RigContext): Bundle {
  const { input, loaded } = rig;
  const { format, source, archive } = loaded;
  const bakedPath = needsRewrite(rig) && !archive ? format.bakedPath?.(source, writesBinary(task, rig)) : undefined;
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

/**
 * A binary is baked from, and measured against, the source at the binary's precision. Otherwise a pose that rounding
 * decides, as where a scale passes through 0, would count as an error.
 */
async function rigToBake({ loaded, warn }: RigContext, asBinary: boolean): Promise<LoadedRig> {
  const rounded = asBinary ? await loaded.format.readAtBinaryPrecision?.(loaded.source) : undefined;
  // The source's own warnings were collected when it was loaded, so those of the writers need a new recipient.
  return { ...loaded, rig: rounded ?? loaded.rig, source: { ...loaded.source, warn } };
}

/** Writes a rig's files. `summary` is absent for a rig that is only copied. */
async function writeRig(
  context: CommandContext,
  rig: RigContext,
): Promise<{ bakedRig: BakedRig; summary?: BakedRigSummary }> {
  const { task, staging, signal, progress } = context;
  const { input, loaded, settings, note, warn } = rig;
  const { format } = loaded;
  const asBinary = writesBinary(task, rig);
  if (settings.binary && !asBinary) warn(`--binary does not apply to this ${loaded.rig.format} rig, and is ignored`);
  if (settings.prune && !format.prune) warn(`--prune does not apply to this ${loaded.rig.format} rig, and is ignored`);
  const keptParts = chooseKeptParts(loaded.rig, settings, warn);
  const bakedPath = format.bakedPath?.(loaded.source, asBinary) ?? loaded.source.path;
  const toBundle = (bytes: Uint8Array, companions?: Map<string, Uint8Array>): Bundle =>
    bundleOf(loaded, path.basename(input.file), { path: bakedPath, bytes, companions });
  const writer = needsRewrite(rig) ? await format.ikWriter?.(loaded.source, asBinary) : undefined;
  const request = { settings, keptParts, asBinary, toBundle, signal, progress };
  const bake = writer && (await bakeRig(await rigToBake(rig, asBinary), { ...request, writer }));
  if (!bake) note('it has no IK, so it is copied as it is');
  const figures = bake && summarize(rig, bake);

  const { main, files } = finalBundle(bake?.bundle ?? bundleOf(loaded, path.basename(input.file)), task, loaded);
  for (const [name, bytes] of filesToCopy({ main, files }, task, loaded)) staging.write(name, [bytes]);
  note(`${main}: ${formatBytes(staging.write(main, [files.get(main) ?? '']))}`);
  const file = path.join(task.folder, main);
  const isLeftAlone = ({ name, kind }: Constraint): boolean =>
    figures?.kept.includes(name) === true || (kind === 'path' && format.earlierBakesHavePaths === true);
  return {
    bakedRig: { file, source: rig, couldBeEarlierBake: (other) => couldBeBakeOf(other, loaded.rig, isLeftAlone) },
    summary: figures && { source: path.resolve(input.file), file: path.resolve(file), ...figures },
  };
}

export const ikBaker: Baker = {
  async bake(context) {
    const results: Awaited<ReturnType<typeof writeRig>>[] = [];
    for (const rig of context.rigs) results.push(await writeRig(context, rig));
    return { bakedRigs: results.map(({ bakedRig }) => bakedRig), summaries: results.map(({ summary }) => summary) };
  },
  claims: ({ task, rigs }) => rigs.map((rig) => plannedBundle(task, rig).main),
  copies: ({ task, rigs }) => rigs.flatMap((rig) => filesToCopy(plannedBundle(task, rig), task, rig.loaded)),
};
