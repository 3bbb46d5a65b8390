import { frameNumber } from '../../support/names.js';
import { counted, formatBytes } from '../../support/words.js';
import { backgroundAlpha } from '../framing.js';
import { frameMeter } from '../meter.js';
import type { Settings } from '../options/options.js';
import { checkNameTemplate, outputName, planShoots, type Variant } from '../plan.js';
import { shotOf, surveyAll } from '../survey.js';
import type { Baker, Task, Workshop } from '../task.js';
import { inChunks } from '../threads/crew.js';

const PIXELS_A_TASK = 2 ** 21;

function fileName({ rig, settings }: Task, variant: Omit<Variant, 'isPerClip'>, index: number): string {
  return `${outputName(rig.name, settings, { ...variant, isPerClip: true })}-${frameNumber(index, variant.take.times.length)}.png`;
}

async function bake(workshop: Workshop): Promise<void> {
  const { task, loaded, crew, staging } = workshop;
  const { settings } = task;
  const surveys = await surveyAll(workshop, planShoots(loaded.rig, settings));
  const advance = frameMeter(workshop, surveys);
  for (const survey of surveys) {
    for (const scale of settings.scale) {
      const framing = survey.framing(survey.scaleFor(scale));
      const { view, cell } = framing;
      const frames = survey.takes.flatMap((take) =>
        take.frames.map((frame, index) => ({
          shot: shotOf(frame, framing),
          name: fileName(task, { shoot: survey.shoot, take, scale }, index),
        })),
      );
      crew.expect(frames.length * cell.width * cell.height);
      let bytes = 0;
      const chunks = inChunks(frames, PIXELS_A_TASK, () => cell.width * cell.height).map(async (chunk) => {
        const input = {
          shots: chunk.map(({ shot }) => shot),
          camera: { view, cell },
          compression: settings.compression,
        };
        for (const [at, file] of (await crew.run('drawPngs', input, survey.scene)).entries())
          bytes += staging.write(chunk[at].name, [file]);
        advance(chunk.length);
      });
      await Promise.all(chunks);
      workshop.note(
        `${counted(frames.length, 'frame')} of ${cell.width}x${cell.height}, origin at ${-cell.x},${-cell.y}, ${formatBytes(bytes)}`,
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
      planShoots(rig, settings).flatMap((shoot) =>
        shoot.takes.flatMap((take) => settings.scale.map((scale) => fileName(task, { shoot, take, scale }, 0))),
      ),
  };
}
