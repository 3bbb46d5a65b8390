import { backgroundAlpha, chooseScale, framingAt } from '../frames/framing.js';
import { measureAll } from '../frames/measure.js';
import { type PlannedClip, planArmatures } from '../frames/plan.js';
import { frameCounter } from '../frames/progress.js';
import { requestOf } from '../frames/request.js';
import type { Settings } from '../options/options.js';
import { checkNameTemplate, outputName } from '../output/names.js';
import { inChunks } from '../support/lists.js';
import { frameNumber } from '../support/names.js';
import { counted, formatBytes } from '../support/words.js';
import type { Baker, CommandContext, Task } from './command.js';
import type * as onThread from './frames/on-thread.js';

const PIXELS_A_CALL = 2 ** 21;

function fileName({ input, settings }: Task, { ids, times }: PlannedClip, scale: number, index: number): string {
  return `${outputName(input.name, settings, { ids, scale, isPerClip: true })}-${frameNumber(index, times.length)}.png`;
}

async function bake(context: CommandContext): Promise<void> {
  const { task, rig, settings, threads, staging } = context;
  const { compression } = settings;
  const call = threads.caller<typeof onThread>();
  const armatures = await measureAll(context, planArmatures(rig, settings));
  const advance = frameCounter(armatures, settings.scale.length, context.progress);
  for (const { setup, clips, extents } of armatures) {
    for (const scale of settings.scale) {
      const framing = framingAt(extents, settings, chooseScale(extents, settings, scale));
      const { cell } = framing;
      const files = clips.flatMap((clip) =>
        clip.frames.map((frame, index) => ({
          frame: requestOf(frame, framing),
          name: fileName(task, clip, scale, index),
        })),
      );
      let bytes = 0;
      const chunks = inChunks(files, PIXELS_A_CALL, () => cell.width * cell.height).map(async (chunk) => {
        const pngs = await call('drawPngs', { setup, frames: chunk.map(({ frame }) => frame), framing, compression });
        for (const [at, png] of pngs.entries()) bytes += staging.write(chunk[at].name, [png]);
        advance(chunk.length);
      });
      await Promise.all(chunks);
      context.note(
        `${counted(files.length, 'frame')} of ${cell.width}x${cell.height}, origin at ${-cell.x},${-cell.y}, ${formatBytes(bytes)}`,
      );
    }
  }
}

export async function framesBaker(settings: Settings): Promise<Baker> {
  checkNameTemplate(settings.name);
  await backgroundAlpha(settings);
  // Names sort in order of time, whatever order the times were given in.
  settings.at?.sort((first, second) => first - second);
  return {
    bake,
    claims: (task, { rig }) =>
      planArmatures(rig, settings).flatMap(({ clips }) =>
        clips.flatMap((clip) => settings.scale.map((scale) => fileName(task, clip, scale, 0))),
      ),
  };
}
