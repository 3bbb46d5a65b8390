import fs from 'node:fs';
import { chooseScale } from '../frames/cell.js';
import { backgroundAlpha, type Framing, framingAt } from '../frames/framing.js';
import { measureAll } from '../frames/measure.js';
import type { MeasuredArmature, MeasuredClip } from '../frames/measured.js';
import { type ArmaturePlan, type PlannedClip, planArmatures } from '../frames/plan.js';
import { frameCounter } from '../frames/progress.js';
import { type FrameRequest, requestOf } from '../frames/request.js';
import { type OutputSize, outputSizes } from '../options/output-sizes.js';
import { checkNameTemplates, outputName } from '../output/names.js';
import { writesOneFile } from '../output/out-path.js';
import type { Rig } from '../rig/rig.js';
import { quoteAll, UsageError } from '../support/errors.js';
import { counted, formatBytes } from '../support/words.js';
import type { CallGroup } from '../threads/call-group.js';
import { checkAbility, encodeVideo } from '../video/encode.js';
import { formatOfFile, VIDEO_FORMATS, type VideoFormat, type VideoFormatName } from '../video/formats.js';
import { type Ffmpeg, locateFfmpeg } from '../video/locate.js';
import type { Baker, BakeSettings, CommandContext, Task } from './command.js';
import type * as onThread from './video/on-thread.js';

/** Frames are drawn ahead of ffmpeg, but into no more memory than this. */
const AHEAD_BYTES = 2 ** 28;

interface Encoder {
  ffmpeg: Ffmpeg;
  name: VideoFormatName;
  format: VideoFormat;
  transparent: boolean;
}

/** Draws into a ring of buffers, so that memory does not grow with the video's length. */
async function* drawAhead(
  threads: CallGroup,
  { setup }: MeasuredArmature,
  framing: Framing,
  frames: FrameRequest[],
  drawn: () => void,
): AsyncIterable<Uint8Array> {
  const bytes = 4 * framing.cell.width * framing.cell.height;
  const slots = Math.max(1, Math.min(threads.concurrency + 2, Math.floor(AHEAD_BYTES / bytes)));
  const call = threads.caller<typeof onThread>();
  const memory = threads.sharedMemory(slots * bytes);
  const bufferOf = (index: number): Uint8Array => new Uint8Array(memory.value, (index % slots) * bytes, bytes);
  const begin = (index: number): Promise<void> | undefined =>
    frames[index] &&
    call('drawVideoFrame', { setup, frame: frames[index], framing, memory, offset: (index % slots) * bytes });
  const pending = Array.from({ length: slots }, (_, index) => begin(index));
  for (const index of frames.keys()) {
    await pending[index % slots];
    yield bufferOf(index);
    pending[index % slots] = begin(index + slots);
    drawn();
  }
}

function fileName(task: Task, { ids }: PlannedClip, size: OutputSize, { format }: Encoder): string {
  return task.fileName ?? outputName(task.input, task.settings, { ids, size, isPerClip: true }) + format.extension;
}

function plan(task: Task, rig: Rig, { format }: Encoder): ArmaturePlan[] {
  const plans = planArmatures(rig, task.settings, format.highestFps);
  const clips = plans.flatMap(({ clips }) => clips);
  if (task.fileName === undefined || clips.length * outputSizes(task.settings).length === 1) return plans;
  throw new UsageError(
    `it gives ${clips.length * outputSizes(task.settings).length} videos, but the output is one file`,
    `Give a folder after -o, or one --clip of ${quoteAll([...new Set(clips.map(({ name }) => name))])}.`,
    task.input.file,
  );
}

function stepOf({ format }: Encoder): number {
  return format.evenSize ? 2 : 1;
}

function videoFraming(
  clip: MeasuredClip,
  scale: number,
  size: OutputSize,
  { settings }: Task,
  encoder: Encoder,
): Framing {
  const step = stepOf(encoder);
  const framing = framingAt(clip, settings, scale, size.resolution);
  const { view, cell } = framing;
  if (!encoder.format.hasAlpha) view.backgrounds.unshift('white');
  const padded = { ...cell, width: cell.width + (cell.width % step), height: cell.height + (cell.height % step) };
  return { ...framing, cell: padded };
}

async function bake(context: CommandContext, encoder: Encoder): Promise<void> {
  const { task, rig, settings, threads, staging } = context;
  const armatures = await measureAll(context, plan(task, rig, encoder));
  const advance = frameCounter(
    armatures,
    outputSizes(settings).length * settings.loops * (encoder.format.palettePass ? 2 : 1),
    context.progress,
  );
  for (const armature of armatures) {
    for (const size of outputSizes(settings)) {
      const scale = chooseScale(armature.extents, settings, size.scale, stepOf(encoder));
      for (const clip of armature.clips) {
        const framing = videoFraming(clip, scale, size, task, encoder);
        const { cell } = framing;
        const frames = new Array<FrameRequest[]>(settings.loops)
          .fill(clip.frames.map((each) => requestOf(each, framing)))
          .flat();
        const name = fileName(task, clip, size, encoder);
        const file = staging.reserve(name);
        const recording = { fps: clip.fps, frames: frames.length, repeats: clip.loops, quality: settings.quality };
        const draw = (): AsyncIterable<Uint8Array> => drawAhead(threads, armature, framing, frames, () => advance(1));
        await encodeVideo(
          encoder.ffmpeg,
          { ...recording, ...cell, format: encoder.name, transparent: encoder.transparent, draw },
          file,
        );
        context.note(
          `${name}: ${counted(frames.length, 'frame')} of ${cell.width}x${cell.height} at ${clip.fps} fps, ${formatBytes(fs.statSync(file).size)}`,
        );
      }
    }
  }
}

export async function videoBaker(settings: BakeSettings, signal?: AbortSignal): Promise<Baker> {
  checkNameTemplates(settings);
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
  const name = settings.format ?? implied ?? 'mp4';
  const transparent = (await backgroundAlpha(settings)) < 255;
  const ffmpeg = await locateFfmpeg(settings.ffmpeg, process.env, signal);
  checkAbility(ffmpeg, name, transparent);
  const encoder = { ffmpeg, name, format: VIDEO_FORMATS[name], transparent };
  return {
    bake: (context) => bake(context, encoder),
    claims: (task, { rig }) =>
      plan(task, rig, encoder).flatMap(({ clips }) =>
        clips.flatMap((clip) => outputSizes(settings).map((size) => fileName(task, clip, size, encoder))),
      ),
  };
}
