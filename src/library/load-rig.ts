import { findRigs } from '../batch/find-rigs.js';
import type { Frame } from '../commands/draw.js';
import type { RigInfo } from '../commands/inspect.js';
import { type ClipPoses, poseClip } from '../commands/pose.js';
import { type LoadedRig, loadRigBytes, loadRigFile } from '../formats/load.js';
import type { Options, Settings } from '../options/options.js';
import { parseOptions } from '../options/parse.js';
import { resolveSettings } from '../options/settings.js';
import { UsageError, withFile } from '../support/errors.js';

export type LoadOptions = Pick<Options, 'atlas' | 'art' | 'imageRoot' | 'limit'>;
export type PoseOptions = Pick<
  Options,
  | 'armature'
  | 'clip'
  | 'skin'
  | 'overlay'
  | 'hide'
  | 'only'
  | 'speed'
  | 'once'
  | 'fps'
  | 'at'
  | 'lastFrame'
  | 'physics'
  | 'warmup'
>;
export type DrawOptions = Omit<PoseOptions, 'at' | 'fps' | 'speed' | 'lastFrame'> &
  Pick<
    Options,
    | 'fit'
    | 'size'
    | 'margin'
    | 'viewport'
    | 'background'
    | 'flipX'
    | 'filter'
    | 'supersample'
    | 'colors'
    | 'palette'
    | 'alphaCutoff'
    | 'showBones'
  > & {
    /** Seconds; 0 by default. */
    at?: number;
    scale?: number;
    resolution?: number;
  };

/** A rig in memory. Its methods run on the calling thread. */
export interface RigHandle {
  readonly name: string;
  readonly warnings: readonly string[];
  /** Describes the rig's armatures, clips, skins, size and features. */
  inspect(): Promise<RigInfo>;
  /** Bones and drawn shapes in rig space: at the times in `at`, or on every frame of the clip. */
  pose(options?: PoseOptions): ClipPoses;
  /** One frame, cropped to what it shows unless a `viewport` or a `size` is given. */
  draw(options?: DrawOptions): Promise<Frame>;
}

class LoadedRigHandle implements RigHandle {
  private lastDraw: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly loaded: LoadedRig,
    private readonly file: string,
  ) {}

  get name(): string {
    return this.loaded.name;
  }

  get warnings(): string[] {
    return this.loaded.warnings;
  }

  async inspect(): Promise<RigInfo> {
    const { describeRig } = await import('../commands/inspect.js');
    return describeRig(this.loaded, this.loaded.source.limits).catch(this.fail);
  }

  pose(options: PoseOptions = {}): ClipPoses {
    try {
      return poseClip(this.loaded.rig, this.settings('pose', options));
    } catch (error) {
      return this.fail(error);
    }
  }

  draw(options: DrawOptions = {}): Promise<Frame> {
    // A renderer has one canvas, so each draw waits for the previous one.
    const drawn = this.lastDraw
      .then(() => import('../commands/draw.js'))
      .then(({ drawOneFrame }) =>
        drawOneFrame(this.loaded, this.settings('frames', { ...options, at: options.at ?? 0 })),
      )
      .catch(this.fail);
    this.lastDraw = drawn.catch(() => undefined);
    return drawn;
  }

  private readonly fail = (error: unknown): never => {
    throw withFile(error, this.file);
  };

  private settings(command: 'pose' | 'frames', options: Options): Settings {
    return { ...resolveSettings(command, parseOptions(options, command, {})), limits: this.loaded.source.limits };
  }
}

/**
 * Loads one rig: from a path, from the bytes of a rig that is one file (a `.skf`, a `.kfs`, a zip),
 * or from all of a rig's files, keyed by their names.
 */
export async function loadRig(
  source: string | Uint8Array | Record<string, Uint8Array>,
  options: LoadOptions = {},
): Promise<RigHandle> {
  const settings = resolveSettings('inspect', parseOptions(options, 'inspect', {}));
  if (typeof source !== 'string') {
    const files = new Map(source instanceof Uint8Array ? [['rig', source]] : Object.entries(source));
    const loaded = await loadRigBytes(files, settings);
    return new LoadedRigHandle(loaded, loaded.name);
  }
  const { rigs, errors } = await findRigs([source], settings.limits);
  if (errors.length > 0) throw errors[0];
  if (rigs.length > 1) throw new UsageError(`it holds ${rigs.length} rigs`, 'Name one of them.', source);
  return new LoadedRigHandle(await loadRigFile(rigs[0], settings), rigs[0].file);
}
