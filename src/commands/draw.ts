import type { LoadedRig } from '../formats/load.js';
import { chooseScale } from '../frames/cell.js';
import { FrameRenderer } from '../frames/frame-renderer.js';
import { backgroundAlpha, framingAt, originOf } from '../frames/framing.js';
import { limitColors, measureArmature } from '../frames/measure.js';
import * as onThread from '../frames/on-thread.js';
import { requestOf } from '../frames/request.js';
import type { Settings } from '../options/options.js';
import { outputSizes } from '../options/output-sizes.js';
import { encodePng } from '../sheet/png/png.js';
import { CallingThread } from '../threads/calling-thread.js';
import { planOneClip } from './pose.js';

export interface Frame {
  width: number;
  height: number;
  /** RGBA with straight alpha, row by row from the top. */
  data: Uint8Array;
  /** The rig's origin, in pixels from the top-left. */
  origin: { x: number; y: number };
  toPng(): Uint8Array;
}

/** Draws the first frame that the settings choose, on the calling thread. */
export async function drawOneFrame(loaded: LoadedRig, settings: Settings): Promise<Frame> {
  await backgroundAlpha(settings);
  const { rig } = loaded;
  const ignore = (): void => undefined;
  const context = { loaded, rig, settings, threads: new CallingThread(onThread), warn: ignore, note: ignore };
  const plan = planOneClip(rig, { ...settings, at: settings.at?.slice(0, 1) });
  const armature = await measureArmature(context, plan);
  await limitColors(context, [armature]);

  const [[clip], [size]] = [armature.clips, outputSizes(settings)];
  const framing = framingAt(clip, settings, chooseScale(armature.extents, settings, size.scale), size.resolution);
  const { cell } = framing;
  const data = new Uint8Array(4 * cell.width * cell.height);
  const pixels = await FrameRenderer.of(armature.setup.value).drawCell(
    requestOf(clip.frames[0], framing),
    framing,
    data,
  );
  return { ...pixels, origin: originOf(framing), toPng: () => encodePng(pixels, 'default') };
}
