import { attachmentsOf } from '../rig/attachment-queries.js';
import type { Clip, Clock, PlayAction, ValueTrack } from '../rig/clips.js';
import type { Armature, Rig } from '../rig/rig.js';
import { quote, RigbakeError } from '../support/errors.js';
import { getOrCreate } from '../support/get-or-create.js';
import { readClock, snapToInteger, TICK_EPSILON, withClocks } from './clock.js';
import { countUpTo, valueAt } from './keyframes.js';
import type { Overlay } from './sampler.js';
import { SkinLookup } from './skin-lookup.js';

/** Times that differ by less than this many seconds count as equal. */
export const TIME_EPSILON = 1e-9;
/** The limit on cues, which are actions and attachment keys. Each is replayed, so a very fast loop would hang. */
export const MAX_CUES = 200_000;

const hostSlotCache = new WeakMap<Armature, number[]>();

/** The slots that can show a nested armature. */
function hostSlotsOf(armature: Armature): number[] {
  const isHost = (slot: number): boolean => attachmentsOf(armature, slot).some(({ kind }) => kind === 'armature');
  return getOrCreate(hostSlotCache, armature, () => [...armature.slots.keys()].filter(isHost));
}

/** The first time after `seconds` at which a clock reaches one of the entries. Both count from the clock's start. */
function nextTime(clock: Clock, entries: readonly { tick: number }[], seconds: number): number {
  const { period, passes, rate, offset } = clock;
  if (period <= 0 || entries.length === 0) return Infinity;
  const ticks = snapToInteger(seconds * rate + offset);
  const pass = Math.floor(ticks / period);
  const next = entries[countUpTo(entries, ticks - pass * period + TICK_EPSILON)];
  const inThisPass = next !== undefined && next.tick <= period;
  if (pass + (inThisPass ? 0 : 1) >= passes) return Infinity;
  return ((inThisPass ? pass * period + next.tick : (pass + 1) * period + entries[0].tick) - offset) / rate;
}

/** The actions that fire at exactly this time. Those at the end of a pass come before those at the next one's start. */
function actionsAt({ actions, clock }: Clip, seconds: number): PlayAction[] {
  const { period, passes } = clock;
  const on = (tick: number): PlayAction[] =>
    actions.slice(countUpTo(actions, tick - TICK_EPSILON), countUpTo(actions, tick + TICK_EPSILON));
  const ticks = snapToInteger(seconds * clock.rate);
  if (ticks === 0 || period <= 0) return on(0);
  const pass = Math.floor(ticks / period);
  const ending = ticks === pass * period && pass <= passes ? on(period) : [];
  return pass < passes ? [...ending, ...on(ticks - pass * period)] : ending;
}

/** The overlay's clip, changed to loop at the overlay's period. */
export function looped({ clip, period }: Overlay): Clip {
  return withClocks(clip, (clock) => ({ ...clock, period: snapToInteger(period * clip.clock.rate), passes: Infinity }));
}

/** The interval in which an instance played one clip, in seconds of the root clip. */
export interface PlayedInterval {
  armature: Armature;
  clip: Clip;
  start: number;
  /** Infinite while the clip is still playing. */
  end: number;
}

/**
 * A playing armature, with the nested instances that it shows. The clip of a nested armature depends on all earlier
 * attachment keys and actions, so this class replays them in order. All times are seconds of the root clip.
 */
export class ArmatureInstance {
  clip: Clip | undefined;
  startedAt = 0;
  private interval?: PlayedInterval;
  private now = 0;
  private cues = 0;
  private readonly hosts: number[];
  private readonly shown = new Map<number, { entry: number; instance?: ArmatureInstance }>();
  private attachmentTracks: { clock: Clock; track: ValueTrack }[] = [];
  private overlays: Clip[] = [];

  /**
   * The root instance is baked one clip at a time, so only a `nested` instance may switch its own clip. Whenever a
   * nested instance starts a clip, an interval is added to `history`.
   */
  constructor(
    private readonly rig: Rig,
    readonly armature: Armature,
    private readonly skinLookup: SkinLookup,
    private readonly nested: boolean,
    time: number,
    private readonly history?: PlayedInterval[],
  ) {
    this.now = time;
    this.hosts = hostSlotsOf(armature);
    for (const slot of this.hosts) this.show(slot, armature.slots[slot].rest.attachment);
  }

  childIn(slot: number): ArmatureInstance | undefined {
    return this.shown.get(slot)?.instance;
  }

  /** Starts the root instance. The attachment keys and actions of the overlays apply after those of the clip. */
  playWithOverlays(clip: Clip | undefined, overlays: Overlay[]): void {
    const clips = [clip ?? [], overlays.map(looped)].flat();
    this.overlays = clips.slice(1);
    this.play(clips[0]);
  }

  /** Starts a clip now. `begun` holds the clips already started at this instant, which stops a cycle of actions. */
  play(clip: Clip | undefined, begun = new Set<Clip>()): void {
    if (!clip || begun.has(clip)) return;
    this.clip = clip;
    this.startedAt = this.now;
    if (this.interval) this.interval.end = this.now;
    this.interval = { armature: this.armature, clip, start: this.now, end: Infinity };
    if (this.nested) this.history?.push(this.interval);
    const hosts = new Set(this.hosts);
    const timelines = [clip, ...this.overlays].flatMap((playing) => playing.timelines);
    this.attachmentTracks = timelines.flatMap(({ clock, tracks }) =>
      tracks.flatMap((track) =>
        track.target === 'slots' && track.channel === 'attachment' && hosts.has(track.index) ? [{ clock, track }] : [],
      ),
    );
    for (const { instance } of this.shown.values()) {
      if (instance && instance.clip?.name !== clip.name) instance.play(instance.clipNamed(clip.name));
    }
    this.applyCues(clip, begun.add(clip));
  }

  /** Replays all cues up to `time`. An earlier time has no effect. */
  advance(time: number): void {
    while (this.clip) {
      const next = this.nextCue(this.clip);
      if (next > time + TIME_EPSILON || next <= this.now) break;
      if (++this.cues > MAX_CUES) {
        throw new RigbakeError(
          `clip ${quote(this.clip.name)} is over the limit of ${MAX_CUES} actions and display keys in one bake`,
          'Check its speed.',
        );
      }
      this.moveTo(next);
      this.applyCues(this.clip, new Set());
    }
    this.moveTo(Math.max(time, this.now));
  }

  private stop(): void {
    if (this.interval) this.interval.end = this.now;
    for (const { instance } of this.shown.values()) instance?.stop();
  }

  private moveTo(time: number): void {
    this.now = time;
    for (const { instance } of this.shown.values()) instance?.advance(time);
  }

  private clipNamed(name: string): Clip | undefined {
    return this.armature.clips.find((clip) => clip.name === name);
  }

  private nextCue(clip: Clip): number {
    const elapsed = this.now - this.startedAt;
    let next = Math.min(...[clip, ...this.overlays].map(({ clock, actions }) => nextTime(clock, actions, elapsed)));
    for (const { clock, track } of this.attachmentTracks) {
      if (track.keys.length > 1) next = Math.min(next, nextTime(clock, track.keys, elapsed));
    }
    return this.startedAt + next;
  }

  private show(slot: number, entry: number): void {
    if (this.shown.get(slot)?.entry === entry) return;
    this.childIn(slot)?.stop();
    const attachment = this.skinLookup.attachment(slot, entry);
    let instance: ArmatureInstance | undefined;
    if (attachment?.kind === 'armature') {
      const armature = this.rig.armatures[attachment.armature];
      instance = new ArmatureInstance(this.rig, armature, new SkinLookup(armature), true, this.now, this.history);
      instance.play(armature.clips[attachment.clip]);
    }
    this.shown.set(slot, { entry, instance });
  }

  /** Applies the attachment keys of the current time, then its actions. */
  private applyCues(clip: Clip, begun: Set<Clip>): void {
    const elapsed = this.now - this.startedAt;
    const entries = new Map(this.hosts.map((slot) => [slot, this.armature.slots[slot].rest.attachment]));
    for (const { clock, track } of this.attachmentTracks) {
      const moment = readClock(clock, elapsed);
      if (moment) entries.set(track.index, valueAt(track, moment));
    }
    for (const [slot, entry] of entries) this.show(slot, entry);

    for (const { clip: name, slots } of [clip, ...this.overlays].flatMap((playing) => actionsAt(playing, elapsed))) {
      if (!slots && this.nested) this.play(this.clipNamed(name), begun);
      for (const slot of slots ?? []) {
        const child = this.childIn(slot);
        child?.play(child.clipNamed(name));
      }
    }
  }
}
