import type { Extent } from '../render/view.js';
import { totalArea } from '../rig/rects.js';
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { chooseScale, type Framing, framingAt } from './framing.js';
import type { Settings } from './options/options.js';
import type { PlannedTake, Shoot } from './plan.js';
import { choose } from './select.js';
import type { Workshop } from './task.js';
import { inChunks } from './threads/crew.js';
import type { Scene } from './threads/protocol.js';
import type { Instant, Shot } from './threads/stage.js';
import type { Sighting } from './threads/tasks.js';
import { timed } from './timed.js';

const FRAMES_A_TASK = 32;
const FRAME_OVERHEAD_PIXELS = 2 ** 14;

export type SurveyedFrame = Instant & Sighting;

export interface SurveyedTake extends PlannedTake {
  frames: SurveyedFrame[];
}

/** A shoot whose frames have all been posed and measured, but not drawn. */
export class Survey {
  readonly extents: (Extent | undefined)[];

  constructor(
    readonly shoot: Shoot,
    readonly scene: Scene,
    readonly takes: SurveyedTake[],
    /** The names of the bones in each frame's `sockets`. */
    readonly sockets: string[],
    private readonly settings: Settings,
  ) {
    this.extents = takes.flatMap(({ frames }) => frames.map(({ extent }) => extent));
  }

  scaleFor(given: number, step?: number): number {
    return chooseScale(this.extents, this.settings, given, step);
  }

  framing(scale: number): Framing {
    return framingAt(this.extents, this.settings, scale);
  }
}

export function shotOf({ playback, time, extent }: SurveyedFrame, framing: Framing): Shot {
  return { playback, time, box: framing.boxOf(extent) };
}

async function surveyShoot({ crew, loaded, task }: Workshop, shoot: Shoot): Promise<Survey> {
  const { settings } = task;
  const { rig } = loaded;
  const boneNames = rig.armatures[shoot.armature].bones.map(({ name }) => name);
  const wanted = (settings.socket ?? []).filter((name) => !shoot.hasSiblings || boneNames.includes(name));
  const sockets = choose('bone', wanted, boneNames).filter((bone) => boneNames[bone] !== '');
  const scene = crew.open({
    rig,
    armature: shoot.armature,
    showBones: settings.showBones ?? false,
    limits: settings.limits,
  });
  // Under --fit the scale is not known yet, so vector art is measured as finely as it can be.
  const scale = settings.fit ? Infinity : Math.max(...settings.scale);
  const frames = shoot.takes.reduce((sum, { times }) => sum + times.length, 0);
  crew.expect(frames * (totalArea(rig.images) + FRAME_OVERHEAD_PIXELS));
  const takes = shoot.takes.map(async (take): Promise<SurveyedTake> => {
    const all = take.times.map((time) => ({ playback: take.playback, time }));
    const sightings = await Promise.all(
      inChunks(all, FRAMES_A_TASK).map((instants) => crew.run('survey', { instants, scale, sockets }, scene)),
    );
    return { ...take, frames: sightings.flat().map((sighting, index) => ({ ...all[index], ...sighting })) };
  });
  return new Survey(
    shoot,
    scene,
    await Promise.all(takes),
    sockets.map((bone) => boneNames[bone]),
    settings,
  );
}

/** Measures every frame, and tells the user what was chosen. An armature that draws nothing is left out. */
export async function surveyAll(workshop: Workshop, shoots: Shoot[]): Promise<Survey[]> {
  const { settings } = workshop.task;
  const { armatures } = workshop.loaded.rig;
  if (armatures.length > 1 && settings.armature === undefined) {
    const [chosen, ...others] = new Set([armatures[shoots[0].armature], ...armatures].map(({ name }) => name));
    workshop.note(`armature ${quote(chosen)}; --armature chooses among the others: ${quoteAll(others)}`);
  }
  const surveys: Survey[] = [];
  for (const shoot of shoots) {
    for (const warning of shoot.warnings) workshop.warn(warning);
    const survey = await timed('measure', () => surveyShoot(workshop, shoot));
    if (settings.viewport || survey.extents.some(Boolean)) surveys.push(survey);
    else if (shoot.hasSiblings)
      workshop.warn(`armature ${quote(armatures[shoot.armature].name)} draws nothing, and is left out`);
  }
  if (surveys.length > 0) return surveys;
  throw new RigbakeError(
    'it draws nothing in the chosen frames',
    'Check --armature, --clip and --skin, or draw its skeleton with --show-bones.',
  );
}
