import type { Settings } from './options.js';

/** Warns of options that another option makes ineffective, whatever the rig and the output format. */
export function ignoredOptionWarnings(settings: Settings): string[] {
  const { at, fps, speed, lastFrame, warmup, physics, keepBone, prune } = settings;
  const ignored: [boolean, string][] = [
    [at !== undefined && fps !== undefined, '--fps does not apply to the times of --at'],
    [at !== undefined && speed !== undefined, '--speed does not apply to the times of --at'],
    [at !== undefined && lastFrame !== 'auto', '--last-frame does not apply to the times of --at'],
    [!physics && (warmup ?? 0) > 0, '--warmup does not apply with --no-physics'],
    [keepBone !== undefined && !prune, '--keep-bone does not apply without --prune'],
  ];
  return ignored.flatMap(([applies, warning]) => (applies ? warning : []));
}
