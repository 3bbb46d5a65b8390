import { chooseScale } from '../frames/cell.js';
import { backgroundAlpha, type Framing, framingAt, originOf } from '../frames/framing.js';
import { measureAll } from '../frames/measure.js';
import type { MeasuredArmature, MeasuredClip } from '../frames/measured.js';
import { type ArmaturePlan, type PlannedClip, planArmatures } from '../frames/plan.js';
import { frameCounter } from '../frames/progress.js';
import { requestOf } from '../frames/request.js';
import type { Settings } from '../options/options.js';
import { type OutputSize, outputSizes } from '../options/output-sizes.js';
import { checkNameTemplates, frameFileNamer, frameNames, refuseRepeatedFrameNames, safePath } from '../output/names.js';
import { areaOf } from '../rig/rects.js';
import { groupBy, inChunks } from '../support/lists.js';
import { counted, formatBytes } from '../support/words.js';
import type { BakeOutcome, Baker, CommandContext, Task } from './command.js';
import type * as onThread from './frames/on-thread.js';

const PIXELS_A_CALL = 2 ** 21;

/** Clips that share a cell, at one size. */
interface FrameSet {
  clips: MeasuredClip[];
  size: OutputSize;
  framing: Framing;
}

function fileNames({ input, settings }: Task, { ids, times }: PlannedClip, size: OutputSize): string[] {
  return frameNames(frameFileNamer(input, settings, { ids, size, isPerClip: true }), times.length).map(
    (name) => `${safePath(name)}.png`,
  );
}

/** Where all clips are baked, also that of any clip, since one may have gone from the rig. */
function seriesOf({ input, settings }: Task, { ids }: PlannedClip, size: OutputSize): string[] {
  const coversAll = settings.clip === undefined && (settings.frameName ?? settings.name ?? '{rig}').includes('{rig}');
  // The stand-ins are characters for private use, which making a name safe leaves alone.
  return [ids.clip, ...(coversAll ? ['\ue000'] : [])].map((clip) =>
    safePath(frameFileNamer(input, settings, { ids: { ...ids, clip }, size, isPerClip: true })(() => '\ue001'))
      .replaceAll('\ue000', '?')
      .replaceAll('\ue001', '*'),
  );
}

function allFileNames(task: Task, plans: ArmaturePlan[]): string[] {
  const sizes = outputSizes(task.settings);
  return plans.flatMap(({ clips }) => clips).flatMap((clip) => sizes.flatMap((size) => fileNames(task, clip, size)));
}

async function writeFrames(
  { task, settings, threads, staging, note }: CommandContext,
  { setup }: MeasuredArmature,
  { clips, size, framing }: FrameSet,
  advance: (frames: number) => void,
): Promise<void> {
  const { cell } = framing;
  const call = threads.caller<typeof onThread>();
  const files = clips.flatMap((clip) =>
    fileNames(task, clip, size).map((name, index) => ({ name, frame: requestOf(clip.frames[index], framing) })),
  );
  let bytes = 0;
  const chunks = inChunks(files, PIXELS_A_CALL, () => areaOf(cell)).map(async (chunk) => {
    const frames = chunk.map(({ frame }) => frame);
    const pngs = await call('drawPngs', { setup, frames, framing, compression: settings.compression });
    for (const [at, png] of pngs.entries()) bytes += staging.write(chunk[at].name, [png]);
    advance(chunk.length);
  });
  await Promise.all(chunks);
  const { x, y } = originOf(framing);
  const frames = `${settings.cell === 'clip' ? `${clips[0].name}: ` : ''}${counted(files.length, 'frame')}`;
  note(`${frames} of ${cell.width}x${cell.height}, origin at ${x},${y}, ${formatBytes(bytes)}`);
}

async function bake(context: CommandContext): Promise<BakeOutcome> {
  const { task, rig, settings } = context;
  const plans = planArmatures(rig, settings);
  if (settings.frameName !== undefined) refuseRepeatedFrameNames(allFileNames(task, plans));
  const armatures = await measureAll(context, plans);
  const sizes = outputSizes(settings);
  const advance = frameCounter(armatures, sizes.length, context.progress);
  for (const armature of armatures) {
    for (const size of sizes) {
      const scale = chooseScale(armature.extents, settings, size.scale);
      for (const clips of groupBy(armature.clips, ({ name }) => (settings.cell === 'clip' ? name : ''))) {
        const framing = framingAt(clips[0], settings, scale, size.resolution);
        await writeFrames(context, armature, { clips, size, framing }, advance);
      }
    }
  }
  const series = plans
    .flatMap(({ clips }) => clips)
    .flatMap((clip) => sizes.flatMap((size) => seriesOf(task, clip, size)));
  return { series: [...new Set(series)] };
}

export async function framesBaker(settings: Settings): Promise<Baker> {
  checkNameTemplates(settings);
  await backgroundAlpha(settings);
  return { bake, claims: (task, { rig }) => allFileNames(task, planArmatures(rig, settings)) };
}
