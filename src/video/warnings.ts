import type { Settings } from '../options/options.js';
import type { Size } from '../rig/geometry.js';
import type { Encoder } from './encode.js';
import { isLossy } from './formats.js';
import { GIF_ALPHA_THRESHOLD } from './gif.js';

/** Warns of each given option that the format or another option makes ineffective. */
export function optionWarnings(
  settings: Settings,
  { name, format }: Encoder,
  fileName: string | undefined,
  backgroundAlpha: number,
): string[] {
  const { quality, fps = 0, repeat, background } = settings;
  const { maxFps = Infinity } = format;
  const paletteFlag = settings.palette === undefined ? settings.colors !== undefined && '--colors' : '--palette';
  return [
    quality !== undefined &&
      format.lossy === 'never' &&
      `--quality does not apply to ${name}; --colors, --fps and --scale make it smaller`,
    fps > maxFps &&
      `--fps ${fps} is lowered to ${maxFps}, since browsers play a faster ${name} too slowly; mp4, webm and mov take any rate`,
    repeat !== undefined &&
      !format.canRepeat &&
      `--${repeat ? '' : 'no-'}repeat does not apply to ${name}, where the player decides; --loops records several cycles`,
    background !== undefined &&
      backgroundAlpha < 255 &&
      format.alpha === 'none' &&
      `${name} has no alpha, so white shows through the --background; webm and mov have it`,
    backgroundAlpha > 0 &&
      backgroundAlpha < 255 &&
      format.alpha === 'binary' &&
      `a ${name}'s pixels are solid or clear, so the translucent --background becomes ${backgroundAlpha < GIF_ALPHA_THRESHOLD ? 'clear' : 'solid'}; apng and webp keep it`,
    paletteFlag &&
      isLossy(format, quality) &&
      `${name}${format.lossy === 'withQuality' ? ' with --quality' : ''} is lossy, so the colours of ${paletteFlag} will not be exact; gif, apng and lossless webp keep them`,
    settings.join && settings.cell === 'clip' && '--cell clip does not apply with --join, whose clips share one cell',
    settings.name !== undefined && fileName !== undefined && '--name does not apply where the output is one file',
  ].filter((warning) => typeof warning === 'string');
}

/** Warns if the format needs even sides and --size has an odd one. */
export function paddingWarning({ size }: Settings, { name }: Encoder, wanted: Size, padded: Size): string | undefined {
  if (!size || (wanted.width === padded.width && wanted.height === padded.height)) return undefined;
  return `${name} needs even sides, so the ${wanted.width}x${wanted.height} of --size is padded to ${padded.width}x${padded.height}; the other formats take any size`;
}
