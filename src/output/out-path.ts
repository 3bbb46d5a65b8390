import { BINARY_NAME } from '../formats/spine/file-names.js';
import { VIDEO_FORMAT_NAMES, type VideoFormatName } from '../options/choices.js';
import type { BakeCommand, Settings } from '../options/options.js';
import { quote } from '../support/errors.js';
import { statOf } from '../support/files.js';

const FILE_EXTENSIONS =
  /\.(png|jpe?g|jxl|avif|hei[cf]|bmp|tga|tiff?|svg|psd|ktx2?|dds|basis|ogg|3gp|swf|json|atlas|xml|plist|tres|css|html?|zip|skel|bytes)$/i;

const ADVICE: Record<BakeCommand, string> = {
  sheet: '--name sets the names of the files in it',
  frames: '--name or --frame-name sets the names of the files in it',
  video: `one video's name ends in ${VIDEO_FORMAT_NAMES.map((name) => `.${name}`).join(', ')}`,
  'bake-ik': "one rig's name ends in .json, .skf, .kfs or .zip, or in .skel for one Spine rig that is not zipped",
};

/** The video format that a file's extension stands for. */
export function videoFormatOf(file: string): VideoFormatName | undefined {
  return VIDEO_FORMAT_NAMES.find((name) => file.toLowerCase().endsWith(`.${name}`));
}

/** Whether a command's output is one file rather than a folder. */
export function writesOneFile(command: BakeCommand, { out, format }: Settings & { out: string }): boolean {
  const isVideo = videoFormatOf(out) !== undefined || (format === 'apng' && /\.png$/i.test(out));
  const named = command === 'video' ? isVideo : command === 'bake-ik' && /\.(skfe?|json|dbbin|zip|kfs)$/i.test(out);
  return named && !statOf(out)?.isDirectory();
}

/**
 * Whether a command's output is one file provided that its input is one Spine skeleton. For other inputs, such a name
 * stands for a folder.
 */
export function namesSpineBinary(command: BakeCommand, { out }: { out: string }): boolean {
  return command === 'bake-ik' && BINARY_NAME.test(out) && !statOf(out)?.isDirectory();
}

/** For an output that is named like a picture, a video or metadata, in case it becomes a new folder. */
export function folderNameWarning(command: BakeCommand, { out }: { out: string }): string | undefined {
  const looksLikeFile = FILE_EXTENSIONS.test(out) || videoFormatOf(out) !== undefined;
  if (!looksLikeFile || statOf(out)?.isDirectory()) return undefined;
  return `the output ${quote(out)} is named like a file, but ${command} makes a folder of it; ${ADVICE[command]}`;
}
