import type { WriterContext } from '../frames/context.js';
import type { FrameRules, FrameSet } from '../frames/frame-set.js';
import type { ArmaturePlan } from '../frames/plan.js';
import type { Settings } from '../options/options.js';
import { type OutputSize, outputSizes } from '../options/output-sizes.js';
import { type ClipIds, outputName, type RigInput } from '../output/names.js';
import { checkSize, type Encoder, frameLayoutOf, passCount } from './encode.js';
import type { FrameList } from './frame-source.js';
import { paletteImage } from './gif.js';
import { playlistFrames, playlistsOf } from './playlist.js';
import { paddingWarning } from './warnings.js';

/** What decides a task's videos, apart from their frames. */
export interface VideoOutput {
  encoder: Encoder;
  /** The output file's name, if the user gave a file instead of a folder. */
  fileName?: string;
}

export type VideoContext = VideoOutput & WriterContext;

/** One file to write. */
export interface VideoFile extends FrameList {
  name: string;
  fps: number;
  repeats: boolean;
  palette?: Uint8Array;
}

export function frameRulesOf({ join }: Settings, { format }: Encoder): FrameRules {
  return {
    cellAlignment: format.evenSize ? 2 : 1,
    matte: format.alpha === 'none' ? 'white' : undefined,
    sharesCell: join,
  };
}

function nameOf({ encoder, fileName }: VideoOutput, rig: RigInput, ids: ClipIds, size: OutputSize): string {
  return fileName ?? `${outputName(rig, { ids, size, isPerClip: !rig.settings.join })}.${encoder.name}`;
}

/** The file name of each video that a rig will produce. */
export function videoNames(output: VideoOutput, rig: RigInput, plans: ArmaturePlan[]): string[] {
  return plans
    .flatMap(({ clips }) => playlistsOf(clips, rig.settings))
    .flatMap(({ ids }) => outputSizes(rig.settings).map((size) => nameOf(output, rig, ids, size)));
}

function fixedPalette({ encoder, warn }: VideoContext, { framing: { colors } }: FrameSet): Uint8Array | undefined {
  if (!encoder.format.palettePass || !colors?.palette) return undefined;
  const { rgba, losesColor } = paletteImage(colors.palette, encoder.transparent);
  if (losesColor)
    warn(
      "a transparent gif holds 255 colours, so the palette's last becomes its nearest; with a --background, all stay",
    );
  return rgba;
}

/** A file for each clip of a FrameSet or, with --join, one for all. */
export function videoFilesOf(context: VideoContext, frameSet: FrameSet): VideoFile[] {
  const { encoder, warn } = context;
  const { settings, setup, framing, size } = frameSet;
  const palette = fixedPalette(context, frameSet);
  checkSize(encoder, framing.cell);
  const warning = paddingWarning(settings, encoder, frameSet.unpaddedCell, framing.cell);
  if (warning) warn(warning);
  return playlistsOf(frameSet.clips, settings).map(({ clips, ids }): VideoFile => {
    const repeats = (encoder.format.canRepeat ? settings.repeat : undefined) ?? clips.every(({ loops }) => loops);
    return {
      name: nameOf(context, frameSet, ids, size),
      fps: clips[0].fps,
      repeats,
      palette,
      setup,
      frames: playlistFrames(setup.value.rig, clips, settings, repeats),
      framing,
      layout: frameLayoutOf(encoder),
      passes: passCount(encoder, palette),
    };
  });
}
