import fs from 'node:fs';
import { backgroundAlpha } from '../frames/framing.js';
import { measureAll } from '../frames/measure.js';
import type { ArmaturePlan } from '../frames/plan.js';
import { outputSizes } from '../options/output-sizes.js';
import { checkNameTemplates } from '../output/names.js';
import { writesOneFile } from '../output/out-path.js';
import type { Rig } from '../rig/rig.js';
import { quoteAll, UsageError } from '../support/errors.js';
import { counted, formatBytes } from '../support/words.js';
import { checkEncoderSupport, type Encoder, encodeVideo } from '../video/encode.js';
import { formatOfFile, VIDEO_FORMATS, type VideoFormatName } from '../video/formats.js';
import { locateFfmpeg } from '../video/locate.js';
import type { Baker, BakeSettings, CommandContext, Task } from './command.js';
import { fileName, type VideoFile, videoFilesOf } from './video/files.js';
import { frameSource } from './video/frame-source.js';
import { planVideos, playlistsOf } from './video/playlist.js';
import { optionWarnings } from './video/warnings.js';

function tooManyForOneFile({ settings, input }: Task, plans: ArmaturePlan[], videos: number): UsageError {
  const clips = [...new Set(plans.flatMap((each) => each.clips.map(({ name }) => name)))];
  const remedy =
    clips.length > 1 && !settings.join
      ? `Give a folder after -o, --join, or one --clip of ${quoteAll(clips)}.`
      : 'Give a folder after -o.';
  return new UsageError(`it gives ${videos} videos, but the output is one file`, remedy, input.file);
}

/** What to measure, and the names of the files that it gives. */
function plan(task: Task, rig: Rig, encoder: Encoder): { plans: ArmaturePlan[]; names: string[] } {
  const { settings } = task;
  const plans = planVideos(rig, settings, encoder.format.highestFps);
  const names = plans
    .flatMap(({ clips }) => playlistsOf(clips, settings))
    .flatMap(({ ids }) => outputSizes(settings).map((size) => fileName(task, encoder, ids, size)));
  if (task.fileName !== undefined && names.length > 1) throw tooManyForOneFile(task, plans, names.length);
  return { plans, names };
}

function summary({ name, frames, framing: { cell }, fps }: VideoFile, bytes: number): string {
  return `${name}: ${counted(frames.length, 'frame')} of ${cell.width}x${cell.height} at ${fps} fps, ${formatBytes(bytes)}`;
}

/** While ffmpeg finishes one file, the threads draw the next. */
async function record(context: CommandContext, encoder: Encoder, files: VideoFile[]): Promise<void> {
  const { threads, staging, signal } = context;
  const total = files.reduce((sum, { frames, passes }) => sum + passes * frames.length, 0);
  let sent = 0;
  const finishing: Promise<void>[] = [];
  const paths = files.map(({ name }) => staging.reserve(name));
  try {
    for (const [index, file] of files.entries()) {
      const { frames, framing, fps, repeats, palette } = file;
      const draw = frameSource(threads, file, () => context.progress(++sent / total));
      const video = { ...framing.cell, frames: frames.length, fps, repeats, palette, draw };
      finishing.push((await encodeVideo(encoder, video, paths[index], signal)).finished);
      // With one thread, nothing runs beside it.
      await finishing[threads.concurrency > 1 ? index - 1 : index];
    }
    await finishing.at(-1);
  } finally {
    // No ffmpeg may be writing when the files are cleared away.
    await Promise.allSettled(finishing);
  }
  for (const [index, file] of files.entries()) context.note(summary(file, fs.statSync(paths[index]).size));
}

async function bake(context: CommandContext, encoder: Encoder): Promise<void> {
  const armatures = await measureAll(context, plan(context.task, context.rig, encoder).plans);
  const files = armatures.flatMap((armature) => videoFilesOf(context, encoder, armature));
  await record(context, encoder, files);
}

function chooseFormat(settings: BakeSettings): VideoFormatName {
  const { out } = settings;
  const implied = writesOneFile('video', settings) ? (formatOfFile(out) ?? 'apng') : undefined;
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
  return settings.format ?? implied ?? 'mp4';
}

export async function videoBaker(settings: BakeSettings, signal?: AbortSignal): Promise<Baker> {
  checkNameTemplates(settings);
  const name = chooseFormat(settings);
  const alpha = await backgroundAlpha(settings);
  const ffmpeg = await locateFfmpeg(settings.ffmpeg, process.env, signal);
  const encoder = { ffmpeg, name, format: VIDEO_FORMATS[name], transparent: alpha < 255, quality: settings.quality };
  checkEncoderSupport(encoder);
  return {
    bake: (context) => {
      optionWarnings(context.task, encoder, alpha).forEach(context.warn);
      return bake(context, encoder);
    },
    claims: (task, { rig }) => plan(task, rig, encoder).names,
  };
}
