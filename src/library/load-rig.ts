import { findRigs } from '../batch/find-rigs.js';
import type { RigInfo } from '../commands/inspect.js';
import { type ClipPoses, onlyClip, poseClip } from '../commands/pose.js';
import { type LoadedRig, loadRigBytes, loadRigFile } from '../formats/load.js';
import { backgroundAlpha, chooseScale, framingAt } from '../frames/framing.js';
import { requestOf } from '../frames/request.js';
import type { Options, Settings } from '../options/options.js';
import { parseOptions } from '../options/parse.js';
import { resolveSettings } from '../options/settings.js';
import type { RendererSetup } from '../render/renderer.js';
import { UsageError, withFile } from '../support/errors.js';

export type LoadOptions = Pick<Options, 'atlas' | 'art' | 'imageRoot' | 'limit'>;
export type PoseOptions = Pick<
  Options,
  'armature' | 'clip' | 'skin' | 'fps' | 'at' | 'lastFrame' | 'physics' | 'warmup'
>;
export type DrawOptions = Omit<PoseOptions, 'at' | 'fps' | 'lastFrame'> &
  Pick<Options, 'fit' | 'viewport' | 'background' | 'flipX' | 'filter' | 'supersample' | 'showBones'> & {
    /** Seconds; 0 by default. */
    at?: number;
    scale?: number;
  };

export interface Frame {
  width: number;
  height: number;
  /** RGBA with straight alpha, row by row from the top. */
  data: Uint8Array;
  /** The rig's origin, in pixels from the top-left. */
  origin: { x: number; y: number };
  toPng(): Uint8Array;
}

/** A rig in memory. Its methods run on the calling thread. */
export interface RigHandle {
  readonly name: string;
  readonly warnings: readonly string[];
  /** Its armatures, clips, skins, size and features. */
  inspect(): Promise<RigInfo>;
  /** Bones and drawn shapes in rig space: at the times in `at`, or on every frame of the clip. */
  pose(options?: PoseOptions): ClipPoses;
  /** One frame, cropped to what it shows unless a `viewport` is given. */
  draw(options?: DrawOptions): Promise<Frame>;
}

class LoadedRigHandle implements RigHandle {
  private readonly setups = new Map<string, RendererSetup>();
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
    // A renderer has one canvas, so draws take turns.
    const drawn = this.lastDraw
      .then(() => this.drawNow(this.settings('frames', { ...options, at: options.at ?? 0 })))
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

  private async drawNow(settings: Settings): Promise<Frame> {
    const [{ FrameRenderer }, { encodePng }] = await Promise.all([
      import('../frames/frame-renderer.js'),
      import('../sheet/png/png.js'),
      backgroundAlpha(settings),
    ]);
    const { rig } = this.loaded;
    const { playback, times } = onlyClip(rig, settings);
    const { showBones = false, limits, fit } = settings;
    const key = `${playback.armature} ${showBones}`;
    const setup = this.setups.get(key) ?? { rig, armature: playback.armature, showBones, limits };
    this.setups.set(key, setup);
    const renderer = FrameRenderer.of(setup);

    const frame = { playback, time: times[0] };
    const extents = [await (await renderer.ready()).measure(renderer.pose(frame), fit ? Infinity : settings.scale[0])];
    const framing = framingAt(extents, settings, chooseScale(extents, settings, settings.scale[0]));
    const { cell } = framing;
    const pixels = await renderer.drawCell(
      requestOf({ ...frame, extent: extents[0] }, framing),
      framing,
      new Uint8Array(4 * cell.width * cell.height),
    );
    return { ...pixels, origin: { x: 0 - cell.x, y: 0 - cell.y }, toPng: () => encodePng(pixels, 'default') };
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
