import type { RigContext } from '../frames/context.js';
import { backgroundAlpha } from '../frames/framing.js';
import { makeFrameSets } from '../frames/make-frame-sets.js';
import type { ArmaturePlan } from '../frames/plan.js';
import { checkNameTemplates } from '../output/names.js';
import { quoteAll, UsageError } from '../support/errors.js';
import { chooseFormat } from '../video/choose-format.js';
import { checkEncoderSupport } from '../video/encode.js';
import { frameRulesOf, type VideoOutput, videoNames } from '../video/files.js';
import { VIDEO_FORMATS } from '../video/formats.js';
import { locateFfmpeg } from '../video/locate.js';
import { planVideos } from '../video/playlist.js';
import { optionWarnings } from '../video/warnings.js';
import { writeVideos } from '../video/write.js';
import type { Baker, BakeSettings } from './command.js';

/** Plans a rig's videos. Throws if the output is a single file but the rig gives several videos. */
function plan(output: VideoOutput, rig: RigContext): ArmaturePlan[] {
  const { loaded, settings, input } = rig;
  const plans = planVideos(loaded.rig, settings, output.encoder.format.maxFps);
  const videos = videoNames(output, rig, plans).length;
  if (output.fileName === undefined || videos === 1) return plans;
  const clips = [...new Set(plans.flatMap((each) => each.clips.map(({ name }) => name)))];
  const remedy =
    clips.length > 1 && !settings.join
      ? `Give a folder after -o, --join, or one --clip of ${quoteAll(clips)}.`
      : 'Give a folder after -o.';
  throw new UsageError(`it gives ${videos} videos, but the output is one file`, remedy, input.file);
}

export async function videoBaker(settings: BakeSettings, signal?: AbortSignal): Promise<Baker> {
  checkNameTemplates(settings);
  const name = chooseFormat(settings);
  const alpha = await backgroundAlpha(settings);
  const ffmpeg = await locateFfmpeg(settings.ffmpeg, process.env, signal);
  const encoder = { ffmpeg, name, format: VIDEO_FORMATS[name], transparent: alpha < 255, quality: settings.quality };
  checkEncoderSupport(encoder);
  return {
    async bake(context) {
      const output = { encoder, fileName: context.task.fileName };
      optionWarnings(settings, encoder, output.fileName, alpha).forEach(context.warn);
      const frameSets = await makeFrameSets(context, (rig) => plan(output, rig), frameRulesOf(settings, encoder));
      await writeVideos({ ...context, ...output }, frameSets);
      return {};
    },
    claims({ task: { fileName }, rigs }) {
      const output = { encoder, fileName };
      return rigs.flatMap((rig) => videoNames(output, rig, plan(output, rig)));
    },
  };
}
