import type { ChildClip, Clip, Track } from '../../rig/clips.js';
import { isIk } from '../../rig/constraints.js';
import { makeClip, makeClock } from '../../rig/defaults.js';
import { round } from '../../rig/geometry.js';
import type { Armature } from '../../rig/rig.js';
import { quote } from '../../support/errors.js';
import type { Fields } from '../../support/json.js';
import { type Action, actionsOnKey } from './actions.js';
import type { ArmatureLookup, Project } from './armature-lookup.js';
import type { SkinReader } from './skins.js';
import { TYPE } from './timeline-types.js';
import { type BoneRef, KeyList } from './tracks.js';
import { nameOrDefault } from './values.js';

interface ClipContext {
  armature: Armature;
  lookup: ArmatureLookup;
  skins: SkinReader;
  project: Project;
}

class ClipReader {
  readonly clip: Clip;
  private readonly length: number;

  constructor(
    private readonly fields: Fields,
    private readonly context: ClipContext,
  ) {
    const { frameRate } = context.lookup;
    const playTimes = fields.number('playTimes', 1);
    this.length = Math.max(0, fields.number('duration'));
    const clock = makeClock(
      frameRate / (fields.number('scale', 1) || 1),
      this.length,
      playTimes > 0 ? playTimes : Infinity,
    );
    this.clip = makeClip(nameOrDefault(fields), clock, {
      fps: frameRate,
      blends: fields.string('blendType').toLowerCase() === '1d',
      internal: fields.string('type').toLowerCase() === 'node',
    });
  }

  read(): Clip {
    const { fields, clip } = this;
    let tick = 0;
    for (const key of fields.objects('frame')) {
      if (tick <= this.length) this.addActions(tick, actionsOnKey(key));
      tick += Math.max(0, key.number('duration', 1));
    }
    const order = fields.object('zOrder');
    this.add(order, this.list(order, 'frame')?.order(this.context.armature.slots.length));
    for (const entry of fields.objects('bone')) this.add(entry, this.boneTracks(entry));
    for (const entry of fields.objects('slot')) this.add(entry, this.slotTracks(entry));
    for (const entry of fields.objects('ffd'))
      this.add(entry, this.deformTrack(entry, nameOrDefault(entry, 'skin'), 'slot'));
    for (const entry of fields.objects('ik'))
      this.add(
        entry,
        this.ikTracks(entry, (key) => key.boolean('bendPositive', true), 'weight'),
      );
    for (const entry of fields.objects('timeline')) this.add(entry, this.genericTracks(entry));
    this.warnOfUnknownTargets();
    clip.actions.sort((first, second) => first.tick - second.tick);
    clip.events.sort((first, second) => first.tick - second.tick);
    return clip;
  }

  /** The runtime silently skips a timeline whose target is missing, which hides that a renamed bone no longer moves. */
  private warnOfUnknownTargets(): void {
    const { boneIndex, slotIndex, clipIndex } = this.context.lookup;
    const constraints = new Set(this.context.armature.constraints.filter(isIk).map(({ name }) => name));
    const entries = ['bone', 'slot', 'ik', 'timeline'].flatMap((key) => this.fields.objects(key));
    for (const name of entries.map((entry) => entry.string('name'))) {
      const exists = [boneIndex, slotIndex, clipIndex, constraints].some((names) => names.has(name));
      if (!exists)
        this.context.project.source.warn(`a timeline animates ${quote(name)}, which does not exist, and is skipped`);
    }
  }

  private list(entry: Fields, key: string): KeyList | undefined {
    const keys = entry.objects(key);
    // Version 6.0 gives timelines their own length.
    const closes = this.clip.clock.passes > 1 && this.context.project.major < 6;
    return keys.length > 0 ? new KeyList(keys, this.length, closes) : undefined;
  }

  private add(entry: Fields, found: Track | Track[] | undefined): void {
    const tracks = [found ?? []].flat();
    if (tracks.length === 0) return;
    const { clock, timelines } = this.clip;
    const { major, source } = this.context.project;
    const isVersion6 = major === 6;
    const scale = round(entry.number('scale', 1), 2) || 1;
    const offset = round(entry.number('offset'), 2);
    if (isVersion6 && entry.boolean('loop'))
      source.warn('timelines that loop on their own, a DragonBones 6.0 feature, play once a pass');
    const own = isVersion6
      ? { rate: clock.rate * scale, offset }
      : { rate: clock.rate / scale, offset: offset * this.length };
    const last = timelines.at(-1);
    if (last?.clock.rate === own.rate && last.clock.offset === own.offset) last.tracks.push(...tracks);
    else timelines.push({ clock: { ...clock, ...own }, tracks });
  }

  private addActions(tick: number, actions: Action[]): void {
    const { armature, lookup } = this.context;
    for (const { kind, ...action } of actions) {
      if (kind !== 'play') this.clip.events.push({ tick, kind, ...action });
      else {
        const slot = lookup.slotIndex.get(action.slot ?? '');
        const bone = lookup.boneIndex.get(action.bone ?? '');
        const onBone =
          bone === undefined ? undefined : [...armature.slots.keys()].filter((at) => armature.slots[at].bone === bone);
        this.clip.actions.push({ tick, clip: action.name, slots: slot === undefined ? onBone : [slot] });
      }
    }
  }

  /** An action on a key of a bone or slot targets that bone or slot, unless it names another. */
  private addActionsOf(list: KeyList | undefined, target: Pick<Action, 'bone' | 'slot'>): void {
    for (const { tick, value } of list?.keys ?? [])
      this.addActions(
        tick,
        actionsOnKey(value).map((action) => ({ ...target, ...action })),
      );
  }

  private boneOf(entry: Fields): BoneRef | undefined {
    const index = this.context.lookup.boneIndex.get(entry.string('name'));
    return index === undefined ? undefined : { index, rest: this.context.armature.bones[index].rest };
  }

  private boneTracks(entry: Fields): Track[] {
    const bone = this.boneOf(entry);
    if (!bone) return [];
    const name = entry.string('name');
    const whole = this.list(entry, 'frame');
    this.addActionsOf(whole, this.context.lookup.slotIndex.has(name) ? { bone: name, slot: name } : { bone: name });
    return [
      this.list(entry, 'translateFrame')?.translate(bone),
      this.list(entry, 'rotateFrame')?.rotate(bone),
      this.list(entry, 'scaleFrame')?.scale(bone),
      whole?.transform(bone, this.context.project.major < 4),
    ].flatMap((tracks) => tracks ?? []);
  }

  private slotTracks(entry: Fields): Track[] {
    const slot = this.context.lookup.slotIndex.get(entry.string('name'));
    if (slot === undefined) return [];
    const display = this.list(entry, entry.firstPresentKey('displayFrame', 'frame'));
    this.addActionsOf(display, { slot: entry.string('name') });
    return [
      display?.display(slot) ?? [],
      this.list(entry, entry.firstPresentKey('colorFrame', 'frame'))?.color(slot) ?? [],
    ].flat();
  }

  private deformTrack(entry: Fields, skin: string, slotKey: string): Track | undefined {
    const slot = this.context.lookup.slotIndex.get(entry.string(slotKey)) ?? -1;
    const mesh = this.context.skins.deformable(skin, slot, entry.string('name'));
    return mesh && this.list(entry, 'frame')?.deform(mesh);
  }

  private ikTracks(entry: Fields, bendsPositive: (key: Fields) => boolean, weightKey: string): Track[] | undefined {
    const index = this.context.armature.constraints.findIndex((own) => isIk(own) && own.name === entry.string('name'));
    return index < 0 ? undefined : this.list(entry, 'frame')?.ik(index, bendsPositive, weightKey);
  }

  private addChild(entry: Fields, parts: Partial<ChildClip>): undefined {
    const clip = this.context.lookup.clipIndex.get(entry.string('name'));
    if (clip !== undefined) this.clip.children.push({ clip, ...parts });
  }

  private genericTracks(entry: Fields): Track | Track[] | undefined {
    const { armature, lookup, project } = this.context;
    const list = this.list(entry, 'frame');
    const bone = this.boneOf(entry);
    const slot = lookup.slotIndex.get(entry.string('name'));
    if (!list) return undefined;
    switch (entry.integer('type')) {
      case TYPE.translate:
        return bone && list.translate(bone);
      case TYPE.rotate:
        return bone && list.turn(bone, list.angles('x'), list.angles('y'));
      case TYPE.scale:
        return bone && list.scale(bone);
      case TYPE.boneAlpha:
        return bone && { target: 'bones', index: bone.index, channel: 'alpha', ...list.rounded('value', 1, 2) };
      case TYPE.surface: {
        const lattice = bone && armature.bones[bone.index].lattice;
        return (
          lattice && list.deform({ deform: lattice.deform, size: lattice.points.length, toInfluences: (same) => same })
        );
      }
      case TYPE.display:
        if (slot !== undefined) this.addActionsOf(list, { slot: entry.string('name') });
        return slot === undefined ? undefined : list.display(slot);
      case TYPE.color:
        return slot === undefined ? undefined : list.color(slot);
      case TYPE.zIndex:
        return slot === undefined
          ? undefined
          : { target: 'slots', index: slot, channel: 'z', ...list.rounded('value', 0, 0) };
      case TYPE.slotAlpha:
        return slot === undefined
          ? undefined
          : { target: 'slots', index: slot, channel: 'opacity', ...list.rounded('value', 1, 2) };
      case TYPE.deform:
        return this.deformTrack(entry, armature.skins[armature.baseSkin]?.name ?? '', 'name');
      case TYPE.ik:
        return this.ikTracks(entry, (key) => key.number('x', 1) > 0, 'y');
      case TYPE.progress:
        return this.addChild(entry, { position: entry.number('x'), progress: list.rounded('value', 0, 4) });
      case TYPE.weight:
        return this.addChild(entry, { weight: list.rounded('value', 1, 4) });
      case TYPE.parameter:
        return this.addChild(entry, { parameter: list.rounded('x', 0, 4) });
      default:
        project.source.warn(
          `timelines of type ${quote(entry.string('type'))}, such as DragonBones 6.0 has for paths and shapes, are not played`,
        );
        return undefined;
    }
  }
}

export function readClip(fields: Fields, context: ClipContext): Clip {
  return new ClipReader(fields, context).read();
}
