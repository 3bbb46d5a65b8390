import { chooseScale } from '../../frames/cell.js';
import { type Framing, framingAt } from '../../frames/framing.js';
import type { MeasuredArmature, MeasuredClip } from '../../frames/measured.js';
import { type OutputSize, outputSizes } from '../../options/output-sizes.js';
import { type ClipIds, outputName } from '../../output/names.js';
import { checkSize, type Encoder, frameLayoutOf, passCount } from '../../video/encode.js';
import { paletteImage } from '../../video/gif.js';
import type { CommandContext, Task } from '../command.js';
import type { FrameList } from './frame-source.js';
import { framesOf, playlistsOf } from './playlist.js';
import { paddingWarning } from './warnings.js';

/** One file to write. */
export interface VideoFile extends FrameList {
  name: string;
  fps: number;
  repeats: boolean;
  palette?: Uint8Array;
}

export function fileName(task: Task, { format }: Encoder, ids: ClipIds, size: OutputSize): string {
  const { input, settings } = task;
  return task.fileName ?? outputName(input, settings, { ids, size, isPerClip: !settings.join }) + format.extension;
}

/** With the white and the even sides that some formats need. */
function suitedToFormat({ settings, warn }: CommandContext, encoder: Encoder, framing: Framing): Framing {
  const { view, cell } = framing;
  const { evenSize, alpha } = encoder.format;
  const pad = (length: number): number => (evenSize ? length + (length % 2) : length);
  const padded = { ...cell, width: pad(cell.width), height: pad(cell.height) };
  checkSize(encoder, padded);
  const warning = paddingWarning(settings, encoder, cell, padded);
  if (warning) warn(warning);
  const backgrounds = alpha === 'none' ? ['white', ...view.backgrounds] : view.backgrounds;
  return { ...framing, view: { ...view, backgrounds }, cell: padded };
}

function givenPalette({ warn }: CommandContext, encoder: Encoder, { colors }: MeasuredClip): Uint8Array | undefined {
  if (!encoder.format.palettePass || !colors?.palette) return undefined;
  const { rgba, losesColor } = paletteImage(colors.palette, encoder.transparent);
  if (losesColor)
    warn(
      "a transparent gif holds 255 colours, so the palette's last becomes its nearest; with a --background, all stay",
    );
  return rgba;
}

/** All the files of one armature. */
export function videoFilesOf(context: CommandContext, encoder: Encoder, armature: MeasuredArmature): VideoFile[] {
  const { task, rig, settings } = context;
  const { setup, extents } = armature;
  const { evenSize, canRepeat } = encoder.format;
  return outputSizes(settings).flatMap((size) => {
    const scale = chooseScale(extents, settings, size.scale, evenSize ? 2 : 1);
    return playlistsOf(armature.clips, settings).map(({ clips, ids }): VideoFile => {
      const [first] = clips;
      const framed = settings.join ? { ...first, cellExtents: extents } : first;
      const repeats = (canRepeat ? settings.repeat : undefined) ?? clips.every(({ loops }) => loops);
      const palette = givenPalette(context, encoder, first);
      return {
        name: fileName(task, encoder, ids, size),
        fps: first.fps,
        repeats,
        palette,
        setup,
        frames: framesOf(rig, clips, settings, repeats),
        framing: suitedToFormat(context, encoder, framingAt(framed, settings, scale, size.resolution)),
        layout: frameLayoutOf(encoder),
        passes: passCount(encoder, palette),
      };
    });
  });
}
