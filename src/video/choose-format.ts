import fs from 'node:fs';
import { VIDEO_FORMAT_NAMES, type VideoFormatName } from '../options/choices.js';
import type { Settings } from '../options/options.js';
import { videoFormatOf, writesOneFile } from '../output/out-path.js';
import { UsageError } from '../support/errors.js';

/** The format that --format names, else the one that the output file's extension implies, else mp4. */
export function chooseFormat(settings: Settings & { out: string }): VideoFormatName {
  const { out } = settings;
  const implied = writesOneFile('video', settings) ? (videoFormatOf(out) ?? 'apng') : undefined;
  if (implied && settings.format && implied !== settings.format) {
    throw new UsageError(`its extension does not go with --format ${settings.format}`, 'Change one of the two.', out);
  }
  if (!implied && /\.(avi|mkv|m4v|png|ogv|mpe?g|wmv|flv)$/i.test(out) && !fs.existsSync(out)) {
    throw new UsageError('rigbake writes no video of that extension', `Use ${VIDEO_FORMAT_NAMES.join(', ')}.`, out);
  }
  return settings.format ?? implied ?? 'mp4';
}
