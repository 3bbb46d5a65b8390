import type { Report, RunOptions } from './batch/report.js';
import { runCommand } from './batch/run-command.js';
import type { Options } from './options/options.js';

export type { Progress, Report, RigResult, RunOptions } from './batch/report.js';
export type { ArmatureInfo, ClipInfo, RigInfo } from './commands/inspect.js';
export type { ClipPoses, PoseSample } from './commands/pose.js';
export { type BuildOptions, build } from './incremental/build.js';
export {
  type DrawOptions,
  type LoadOptions,
  loadRig,
  type PoseOptions,
  type RigHandle as Rig,
} from './library/load-rig.js';
export { RigbakeError } from './support/errors.js';

/** A command's flags in camel case, and how to run it. */
export type BakeOptions = Options & RunOptions & { out: string };

/** Rig files, folders or globs. */
type Inputs = string | readonly string[];

/**
 * Packs rigs' frames into sprite sheets. Like the other commands, it rejects on a wrong call or an abort,
 * and lists a rig that fails under the report's `errors`.
 *
 * @example await sheet('art', { out: 'baked', preset: 'pixi', scale: 0.5 });
 */
export function sheet(inputs: Inputs, options: BakeOptions): Promise<Report> {
  return runCommand('sheet', inputs, options);
}

/** Records a video of each clip, through ffmpeg. */
export function video(inputs: Inputs, options: BakeOptions): Promise<Report> {
  return runCommand('video', inputs, options);
}

/** Writes a PNG of each frame, all of one size. */
export function frames(inputs: Inputs, options: BakeOptions): Promise<Report> {
  return runCommand('frames', inputs, options);
}

/** Writes rigs again in their own format, with IK solved into plain keys. */
export function bakeIk(inputs: Inputs, options: BakeOptions): Promise<Report> {
  return runCommand('bake-ik', inputs, options);
}
export type { Frame } from './commands/draw.js';
