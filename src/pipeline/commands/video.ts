import fs from 'node:fs';
import { quoteAll, UsageError } from '../../support/errors.js';
import { counted, formatBytes } from '../../support/words.js';
import { checkAbility, encodeVideo } from '../../video/encode.js';
import { formatOfFile, VIDEO_FORMATS, type VideoFormat, type VideoFormatName } from '../../video/formats.js';
import { type Ffmpeg, locateFfmpeg } from '../../video/locate.js';
import { backgroundAlpha, cellOf, type Framing, frame, viewOf } from '../framing.js';
import { frameMeter } from '../meter.js';
import { checkNameTemplate, outputName, planShoots, type Shoot, type Variant } from '../plan.js';
import { type Survey, shotOf, surveyAll } from '../survey.js';
import type { Baker, Job, Task, Workshop } from '../task.js';
import { writesOneFile } from '../tasks-of.js';
import type { Crew } from '../threads/crew.js';
import type { Scene } from '../threads/protocol.js';
import type { Camera, Shot } from '../threads/stage.js';

/** Frames are drawn ahead of ffmpeg, but into no more memory than this. */
const AHEAD_BYTES = 2 ** 28;

interface Studio {
  ffmpeg: Ffmpeg;
  name: VideoFormatName;
  format: VideoFormat;
  transparent: boolean;
}

/** Draws into a ring of buffers, so that memory does not grow with the video's length. */
async function* drawAhead(
  crew: Crew,
  scene: Scene,
  camera: Camera,
  shots: Shot[],
  drawn: () => void,
): AsyncIterable<Uint8Array> {
  const bytes = 4 * camera.cell.width * camera.cell.height;
  const slots = Math.max(1, Math.min(crew.threads + 2, Math.floor(AHEAD_BYTES / bytes)));
  crew.expect((shots.length * bytes) / 4);
  const store = crew.sharedMemory(slots * bytes);
  const bufferOf = (index: number): Uint8Array => new Uint8Array(store, (index % slots) * bytes, bytes);
  const begin = (index: number): Promise<void> | undefined =>
    shots[index] && crew.run('drawInto', { shot: shots[index], camera, offset: (index % slots) * bytes }, scene);
  const pending = Array.from({ length: slots }, (_, index) => begin(index));
  for (const index of shots.keys()) {
    await pending[index % slots];
    yield bufferOf(index);
    pending[index % slots] = begin(index + slots);
    drawn();
  }
}

function fileName(task: Task, variant: Omit<Variant, 'isPerClip'>, { format }: Studio): string {
  return task.fileName ?? outputName(task.rig.name, task.settings, { ...variant, isPerClip: true }) + format.extension;
}

function plan(task: Task, rig: Workshop['loaded']['rig'], { format }: Studio): Shoot[] {
  const shoots = planShoots(rig, task.settings, format.highestFps);
  const takes = shoots.flatMap((shoot) => shoot.takes);
  if (task.fileName === undefined || takes.length * task.settings.scale.length === 1) return shoots;
  throw new UsageError(
    `it gives ${takes.length * task.settings.scale.length} videos, but the output is one file`,
    `Give a folder after -o, or one --clip of ${quoteAll([...new Set(takes.map(({ name }) => name))])}.`,
    task.rig.file,
  );
}

function videoFraming(survey: Survey, given: number, { settings }: Task, { format }: Studio): Framing {
  const step = format.evenSize ? 2 : 1;
  const scale = survey.scaleFor(given, step);
  const view = viewOf(settings, scale);
  if (!format.hasAlpha) view.backgrounds.unshift('white');
  const cell = cellOf(survey.extents, settings, scale);
  const padded = { ...cell, width: cell.width + (cell.width % step), height: cell.height + (cell.height % step) };
  return frame(survey.extents, settings, view, padded);
}

async function bake(workshop: Workshop, studio: Studio): Promise<void> {
  const { task, loaded, crew, staging } = workshop;
  const { settings } = task;
  const surveys = await surveyAll(workshop, plan(task, loaded.rig, studio));
  const advance = frameMeter(workshop, surveys, settings.loops * (studio.format.palettePass ? 2 : 1));
  for (const survey of surveys) {
    for (const scale of settings.scale) {
      const framing = videoFraming(survey, scale, task, studio);
      const { view, cell } = framing;
      for (const take of survey.takes) {
        const shots = new Array<Shot[]>(settings.loops).fill(take.frames.map((each) => shotOf(each, framing))).flat();
        const name = fileName(task, { shoot: survey.shoot, take, scale }, studio);
        const file = staging.reserve(name);
        const recording = { fps: take.fps, frames: shots.length, repeats: take.loops, quality: settings.quality };
        const draw = (): AsyncIterable<Uint8Array> =>
          drawAhead(crew, survey.scene, { view, cell }, shots, () => advance(1));
        await encodeVideo(
          studio.ffmpeg,
          { ...recording, ...cell, format: studio.name, transparent: studio.transparent, draw },
          file,
        );
        workshop.note(
          `${name}: ${counted(shots.length, 'frame')} of ${cell.width}x${cell.height} at ${take.fps} fps, ${formatBytes(fs.statSync(file).size)}`,
        );
      }
    }
  }
}

export async function videoBaker(settings: Job['settings']): Promise<Baker> {
  checkNameTemplate(settings.name);
  const { out } = settings;
  const implied = writesOneFile({ command: 'video', settings }) ? (formatOfFile(out) ?? 'apng') : undefined;
  if (implied && settings.format && implied !== settings.format) {
    throw new UsageError(`its extension does not go with --format ${settings.format}`, 'Change one of the two.', out);
  }
  if (!implied && /\.(avi|mkv|m4v|png|ogv|mpe?g|wmv|flv)$/i.test(out) && !fs.existsSync(out)) {
    throw new UsageError(
      'rigbake writes no video of that extension',
      `Use ${Object.keys(VIDEO_FORMATS).join(', ')}.`,
      out,
    );
  }
  const name = settings.format ?? implied ?? 'mp4';
  const transparent = (await backgroundAlpha(settings)) < 255;
  const ffmpeg = await locateFfmpeg(settings.ffmpeg, process.env);
  checkAbility(ffmpeg, name, transparent);
  const studio = { ffmpeg, name, format: VIDEO_FORMATS[name], transparent };
  return {
    bake: (workshop) => bake(workshop, studio),
    claims: (task, { rig }) =>
      plan(task, rig, studio).flatMap((shoot) =>
        shoot.takes.flatMap((take) => settings.scale.map((scale) => fileName(task, { shoot, take, scale }, studio))),
      ),
  };
}
