// Turns the options into clip specs. No later stage reads the options that say what to play.
import type { Settings } from '../options/options.js';
import type { ClipIds } from '../output/names.js';
import { hasPhysics } from '../pose/physics/simulation.js';
import type { Playback } from '../pose/playback.js';
import { DEFAULT_FPS, type TimingOptions } from '../pose/timing.js';
import type { Armature, Rig } from '../rig/rig.js';
import { distinctNames, safeName } from '../support/names.js';
import { checkClipNames, chooseClips, noClipsLeftError } from './choose-clips.js';
import { chooseSkins } from './choose-skins.js';
import { checkSlotNames, chooseHiddenSlots, type HiddenSlots } from './choose-slots.js';
import { matchNamesOrThrow, namesOf, refuseUnmatched } from './select.js';

const REST_POSE = 'rest';

/** One clip to bake: a source clip in a set of skins, with its own name, frame rate, speed and overlays. */
export interface ClipSpec extends TimingOptions {
  /** The clip's name in the rig, with a number added if two clips share it. */
  name: string;
  ids: ClipIds;
  source: Pick<Playback, 'armature' | 'skins' | 'clip'>;
  fps: number;
  hidden?: HiddenSlots;
}

/** The clips to bake from one armature. Later stages reuse this type with a richer `Clip`. */
export interface ArmatureClips<Clip = ClipSpec> {
  armature: number;
  clips: Clip[];
  /** Other armatures of the rig are baked too. */
  hasSiblings: boolean;
  warnings: string[];
  notes: string[];
}

function idsOf(parts: readonly { name: string }[]): string[] {
  return distinctNames(parts.map(({ name }) => safeName(name)));
}

function specsOfArmature(rig: Rig, index: number, siblings: Armature[], settings: Settings): ArmatureClips {
  const { speed, at, lastFrame, physics, warmup } = settings;
  const armature = rig.armatures[index];
  const hasSiblings = siblings.length > 1;
  const skins = chooseSkins(armature, settings);
  const { baked, overlays, once, notes } = chooseClips(armature, siblings, settings);
  const hidden = chooseHiddenSlots(rig, index, settings);
  const names = namesOf(armature.clips.map(({ name }) => ({ name: name || 'unnamed' })));
  const [armatureIds, skinIds, clipIds] = [rig.armatures, armature.skins, armature.clips].map(idsOf);

  const specOf = (skinSet: number[], clip: number): ClipSpec => ({
    name: names[clip] ?? REST_POSE,
    ids: {
      armature: armatureIds[index],
      hasSiblings,
      skin: skinIds[skinSet[0]] ?? 'default',
      clip: clipIds[clip] ?? REST_POSE,
    },
    source: { armature: index, skins: skinSet, clip },
    fps: settings.fps ?? armature.clips[clip]?.fps ?? DEFAULT_FPS,
    playsOnce: once.includes(clip),
    speed,
    at,
    lastFrame,
    physics,
    warmup,
    overlays,
    hidden,
  });
  const clips = skins.sets.flatMap((skinSet) => baked.map((clip) => specOf(skinSet, clip)));
  const warnings = [...baked, ...overlays].map((clip) => armature.clips[clip]?.warning).concat(skins.warning);
  if (warmup && !siblings.some(hasPhysics)) notes.push('it has no physics, so --warmup does not apply');
  return { armature: index, clips, hasSiblings, notes, warnings: warnings.filter((warning) => warning !== undefined) };
}

/** The specs of each chosen armature that has any of the chosen clips. A name that no armature has is an error. */
export function clipSpecsOf(rig: Rig, settings: Settings): ArmatureClips[] {
  const wanted = settings.armature;
  const chosen =
    wanted === undefined ? [rig.mainArmature] : matchNamesOrThrow('armature', [wanted], namesOf(rig.armatures));
  const armatures = chosen.map((index) => rig.armatures[index]);
  refuseUnmatched(
    'skin',
    settings.skin ?? [],
    armatures.flatMap(({ skins }) => namesOf(skins)),
  );
  const warnings = [...checkClipNames(armatures, settings), ...checkSlotNames(rig, chosen, settings)];
  const specs = chosen
    .map((index) => specsOfArmature(rig, index, armatures, settings))
    .filter(({ clips }) => clips.length > 0);
  if (specs.length === 0) throw noClipsLeftError(armatures);
  specs[0].warnings.push(...warnings);
  return specs;
}
