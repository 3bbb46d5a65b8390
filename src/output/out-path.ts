import { statOf } from '../formats/support/storage.js';
import type { BakeCommand, Settings } from '../options/options.js';
import { formatOfFile } from '../video/formats.js';

/** Whether a command's output is one file rather than a folder. */
export function writesOneFile(command: BakeCommand, { out, format }: Settings & { out: string }): boolean {
  const isVideo = formatOfFile(out) !== undefined || (format === 'apng' && /\.png$/i.test(out));
  const named = command === 'video' ? isVideo : command === 'bake-ik' && /\.(skfe?|json|dbbin|zip|kfs)$/i.test(out);
  return named && !statOf(out)?.isDirectory();
}
