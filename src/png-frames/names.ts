import type { ArmaturePlan, PlannedClip } from '../frames/plan.js';
import { type OutputSize, outputSizes } from '../options/output-sizes.js';
import { frameFileNamer, frameNames, type RigInput, safePath } from '../output/names.js';
import type { Series } from '../output/series.js';
import { FRAME_DIGITS } from '../support/names.js';

/** Placeholders for wildcards. They are private-use characters, which `safePath` leaves unchanged. */
const [ANY_CLIP, ANY_NUMBER] = ['\ue000', '\ue001'];

export function fileNames(rig: RigInput, { ids, times }: PlannedClip, size: OutputSize): string[] {
  const names = frameNames(frameFileNamer(rig, { ids, size, isPerClip: true }), times.length);
  return names.map((name) => `${safePath(name)}.png`);
}

export function allFileNames(rig: RigInput, plans: ArmaturePlan[]): string[] {
  const sizes = outputSizes(rig.settings);
  return plans.flatMap(({ clips }) => clips).flatMap((clip) => sizes.flatMap((size) => fileNames(rig, clip, size)));
}

/**
 * The name patterns of the clip's numbered files. If all clips are baked, a second pattern matches any clip name, to
 * find the files of clips that the rig no longer has.
 */
export function seriesOf(rig: RigInput, { ids }: PlannedClip, size: OutputSize): Series[] {
  const { clip: chosen, frameName, name = '{rig}' } = rig.settings;
  const bakesAllClips = chosen === undefined && (frameName ?? name).includes('{rig}');
  return [ids.clip, ...(bakesAllClips ? [ANY_CLIP] : [])].map((clip) => {
    let digits = 0;
    const path = frameFileNamer(rig, { ids: { ...ids, clip }, size, isPerClip: true })((wanted = FRAME_DIGITS) => {
      digits = wanted;
      return ANY_NUMBER;
    });
    return { pattern: safePath(path).replaceAll(ANY_CLIP, '?').replaceAll(ANY_NUMBER, '*'), digits };
  });
}
