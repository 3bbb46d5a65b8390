import type { OutputSize } from '../options/output-sizes.js';
import type { RigInput } from '../output/names.js';
import type { RendererSetup } from '../render/renderer.js';
import type { Size } from '../rig/geometry.js';
import type { SentOnce } from '../threads/sent-once.js';
import type { Extents } from './cell.js';
import type { Framing } from './framing.js';
import type { MeasuredClip } from './measured.js';

/**
 * Frames of one armature in one set of skins, ready to draw. They share a scale, a cell, a pivot and a palette.
 * A FrameSet never changes: another scale gives another FrameSet.
 */
export interface FrameSet extends Readonly<RigInput> {
  /** What a thread needs to draw these frames. */
  readonly setup: SentOnce<RendererSetup>;
  readonly clips: readonly MeasuredClip[];
  /** The scale and resolution as the user gave them, for use in file names. */
  readonly size: OutputSize;
  /** Pixels per rig unit at resolution 1, after --fit and --max-pages. */
  readonly scale: number;
  readonly framing: Framing;
  /** The cell's size before it was padded to the rules' `cellAlignment`. */
  readonly unpaddedCell: Size;
  /** The extents that the cell must hold, which include those of other skins. */
  readonly cellExtents: Extents;
  readonly rules: FrameRules;
}

/** What an output format demands of its frames. */
export interface FrameRules {
  /** The cell's sides must be multiples of this many pixels. */
  cellAlignment?: number;
  /** A CSS colour that goes under everything, for a format without alpha. */
  matte?: string;
  /** All clips must have one cell, whatever --cell says. */
  sharesCell?: boolean;
}

/** A bound on an output's size, which is met by lowering the scale. */
export interface ScaleBudget {
  /** Splits FrameSets into the groups whose scales are lowered together. */
  groupsOf(frameSets: FrameSet[]): FrameSet[][];
  /** Returns the group, rescaled to meet the bound. */
  fit(group: FrameSet[]): FrameSet[];
}

export function countFrames(clips: readonly MeasuredClip[]): number {
  return clips.reduce((sum, { frames }) => sum + frames.length, 0);
}

/**
 * A grouping key, equal for the FrameSets of one armature at one output size. They differ in skins or clips, and always
 * share a scale.
 */
export function scaleKey({ setup, size }: FrameSet): string {
  return `${setup.id} ${size.scale} ${size.resolution}`;
}
