import type { LoadedRig } from '../formats/load.js';
import { FrameRenderer } from '../frames/frame-renderer.js';
import { backgroundAlpha, originOf } from '../frames/framing.js';
import { frameSetsOf } from '../frames/make-frame-sets.js';
import { measureArmature } from '../frames/measure.js';
import * as onThread from '../frames/on-thread.js';
import { requestOf } from '../frames/request.js';
import type { Settings } from '../options/options.js';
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
  const ignore = (): void => undefined;
  const input = { file: loaded.name, name: loaded.name, subfolder: '' };
  const context = { input, loaded, settings, warn: ignore, note: ignore };
  const threads = new CallingThread(onThread);
  const plan = planOneClip(loaded.rig, { ...settings, at: settings.at?.slice(0, 1) });
  const [{ setup, clips, framing }] = await frameSetsOf(
    context,
    await measureArmature(context, plan, threads),
    threads,
  );
  const { cell } = framing;
  const data = new Uint8Array(4 * cell.width * cell.height);
  const pixels = await FrameRenderer.of(setup.value).drawCell(requestOf(clips[0].frames[0], framing), framing, data);
  return { ...pixels, origin: originOf(framing), toPng: () => encodePng(pixels, 'default') };
}
