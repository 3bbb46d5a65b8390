import { type ClipTiming, timeClip } from '../pose/timing.js';
import type { Clip } from '../rig/clips.js';
import { enforce } from '../rig/limits.js';
import type { Rig } from '../rig/rig.js';
import { quote, UsageError } from '../support/errors.js';
import { distinctNames, safeName, safeRigName } from '../support/names.js';
import type { Settings } from './options/options.js';
import { chooseArmatures, chooseClips, chooseSkins, matchNames, missingPartsWarning, namesOf } from './select.js';

const REST_POSE = 'rest';
const TOKENS = ['rig', 'armature', 'skin', 'clip', 'scale'] as const;

export interface PlannedTake extends ClipTiming {
  clip?: Clip;
  /** The clip's, as the artist wrote it but unique. */
  name: string;
  /** Safe in a file name. */
  id: string;
  /** The same for the skin. */
  skinId: string;
}

/** All that is baked of one armature. Its frames share one cell. */
export interface Shoot {
  armature: number;
  armatureId: string;
  takes: PlannedTake[];
  /** One of several armatures. */
  hasSiblings: boolean;
  warnings: string[];
}

function idsOf(parts: readonly { name: string }[]): string[] {
  return distinctNames(parts.map(({ name }) => safeName(name)));
}

/** Of several armatures, each gives those of the wanted clips and skins that it has. */
function narrowed(wanted: string[] | undefined, parts: readonly { name: string }[]): string[] | undefined {
  return wanted?.filter((name) => matchNames(name, namesOf(parts)).length > 0);
}

function planShoot(rig: Rig, index: number, settings: Settings, highestFps: number): Pick<Shoot, 'takes' | 'warnings'> {
  const armature = rig.armatures[index];
  const skins = chooseSkins(armature, settings.skin);
  const skinIds = idsOf(armature.skins);
  const each = settings.skin ? skins : [...armature.skins.keys()];
  const outfits = settings.perSkin && each.length > 0 ? each.map((skin) => [skin, ...armature.defaultSkins]) : [skins];
  const names = distinctNames(
    armature.clips.map(({ name }) => name || 'unnamed'),
    (name) => name,
  );
  const ids = idsOf(armature.clips);
  const clips = chooseClips(armature, settings.clip);

  let frames = 0;
  const takes = outfits.flatMap((outfit) =>
    clips.map((clipIndex): PlannedTake => {
      const clip: Clip | undefined = armature.clips[clipIndex];
      const fps = settings.fps ?? clip?.fps;
      const timing = { ...settings, fps: fps && Math.min(fps, highestFps) };
      const take = timeClip(rig, { armature: index, skins: outfit, clip: clipIndex }, timing, settings.limits);
      frames += take.times.length * settings.loops;
      enforce(settings.limits, 'frames', frames, 'Choose fewer clips, lower --fps');
      return {
        ...take,
        clip,
        name: names[clipIndex] ?? REST_POSE,
        id: ids[clipIndex] ?? REST_POSE,
        skinId: skinIds[outfit[0]] ?? 'default',
      };
    }),
  );
  const warnings = [...clips.map((clip) => armature.clips[clip]?.warning), missingPartsWarning(armature, outfits[0])];
  return { takes, warnings: warnings.filter((warning) => warning !== undefined) };
}

export function planShoots(rig: Rig, settings: Settings, highestFps = Infinity): Shoot[] {
  const chosen = chooseArmatures(rig, settings.armature);
  const ids = idsOf(rig.armatures);
  const hasSiblings = chosen.length > 1;
  if (hasSiblings) {
    // A name that no armature has is still an error.
    const everything = {
      ...rig.armatures[chosen[0]],
      clips: chosen.flatMap((index) => rig.armatures[index].clips),
      skins: chosen.flatMap((index) => rig.armatures[index].skins),
    };
    chooseClips(everything, settings.clip);
    chooseSkins(everything, settings.skin);
  }
  return chosen.flatMap((index) => {
    const { clips, skins } = rig.armatures[index];
    const skin = narrowed(settings.skin, skins);
    const own = hasSiblings
      ? { ...settings, clip: narrowed(settings.clip, clips), skin: skin?.length ? skin : undefined }
      : settings;
    return own.clip?.length === 0
      ? []
      : { armature: index, armatureId: ids[index], hasSiblings, ...planShoot(rig, index, own, highestFps) };
  });
}

export function checkNameTemplate(template = ''): void {
  const stray = template.replace(new RegExp(`\\{(${TOKENS.join('|')})\\}`, 'g'), '').match(/\{[^}]*\}?|[/\\]/);
  if (stray) {
    const known = TOKENS.map((token) => `{${token}}`).join(', ');
    throw new UsageError(
      `the name template cannot hold ${quote(stray[0])}`,
      `Use ${known} and plain text; page and frame numbers are added.`,
    );
  }
}

/** One output, among those of a rig. */
export interface Variant {
  shoot: Shoot;
  take: PlannedTake;
  /** As the user gave it. */
  scale: number;
  isPerClip: boolean;
}

/** How an output's file names begin. Whatever tells a rig's outputs apart is added, if the template lacks it. */
export function outputName(rigName: string, settings: Settings, { shoot, take, scale, isPerClip }: Variant): string {
  const needed = [
    shoot.hasSiblings && '-{armature}',
    settings.perSkin && '-{skin}',
    isPerClip && '-{clip}',
    settings.scale.length > 1 && '@{scale}x',
  ];
  const given = settings.name ?? '{rig}';
  const template =
    given + needed.filter((part) => part && !given.includes(part.slice(1, part.indexOf('}') + 1))).join('');
  const values: Record<string, string> = {
    rig: safeRigName(rigName),
    armature: shoot.armatureId,
    skin: take.skinId,
    clip: take.id,
    scale: String(scale),
  };
  return safeName(
    template.replace(/\{(\w+)\}/g, (_, token: string) => values[token]),
    255,
  );
}

/** What all of a rig's outputs have in common: the template without the parts that vary. */
export function commonName(rigName: string, { name = '{rig}' }: Pick<Settings, 'name'>): string {
  const rig = safeRigName(rigName);
  return safeName(name.replace(/[-_@. ]?\{(?!rig)\w+\}x?/g, '').replaceAll('{rig}', () => rig) || rig, 255);
}
