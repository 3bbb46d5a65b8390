import type { ClipEvent } from '../rig/clips.js';
import type { Rig } from '../rig/rig.js';
import { quote, RigbakeError } from '../support/errors.js';
import { ArmatureInstance, looped, MAX_CUES, type PlayedInterval, TIME_EPSILON } from './armature-instance.js';
import { slackOf, snapToInteger } from './clock.js';
import { clipOf, overlaysOf, type Playback } from './playback.js';
import { SkinLookup } from './skin-lookup.js';
import type { ClipTiming } from './timing.js';

export interface TimedEvent extends Omit<ClipEvent, 'tick'> {
  /** Seconds into the root armature's clip. */
  time: number;
  /** The nested armature that fires the event. The event's bone and slot belong to that armature. */
  armature?: string;
}

function* eventsWithin({ clip, start, end }: PlayedInterval): Generator<TimedEvent> {
  if (clip.events.length === 0) return;
  const { rate, period } = clip.clock;
  const passes = period > 0 ? clip.clock.passes : 1;
  // A pass that would begin just as the interval ends is never played.
  for (let pass = 0; pass < passes && start + (pass * period) / rate < end - TIME_EPSILON; pass++) {
    for (const { tick, ...event } of clip.events) {
      const time = start + (pass * period + tick) / rate;
      if (time <= end + TIME_EPSILON) yield { time, ...event };
    }
  }
}

/** The events of one pass of a clip, by ascending time. Includes those of overlays and nested armatures. */
export function eventsOfPass(rig: Rig, playback: Playback): TimedEvent[] {
  const armature = rig.armatures[playback.armature];
  const clip = clipOf(rig, playback);
  if (!clip) return [];
  const overlays = overlaysOf(rig, playback);
  const history: PlayedInterval[] = overlays.map((overlay) => ({
    armature,
    clip: looped(overlay),
    start: 0,
    end: Infinity,
  }));
  const root = new ArmatureInstance(rig, armature, new SkinLookup(armature, playback.skins), false, 0, history);
  root.playWithOverlays(clip, overlays);
  root.advance(clip.duration);

  const events: TimedEvent[] = clip.events.map(({ tick, ...event }) => ({ time: tick / clip.clock.rate, ...event }));
  for (const interval of history) {
    for (const event of eventsWithin({ ...interval, end: Math.min(interval.end, clip.duration) })) {
      if (
        events.push(interval.armature === armature ? event : { ...event, armature: interval.armature.name }) > MAX_CUES
      ) {
        throw new RigbakeError(
          `clip ${quote(interval.clip.name)} is over the limit of ${MAX_CUES} events in one bake`,
          'Check its speed.',
        );
      }
    }
  }
  return events.sort((first, second) => first.time - second.time);
}

/** The events of one pass, each with its frame and with its time in seconds of the baked clip. */
export function eventsOfFrames(rig: Rig, timing: ClipTiming): (TimedEvent & { frame: number })[] {
  const { playback, fps, speed, times } = timing;
  const slack = slackOf(clipOf(rig, playback));
  return eventsOfPass(rig, playback).map(({ time, ...event }) => ({
    frame: Math.min(times.length - 1, Math.floor(snapToInteger(((time + slack) / speed) * fps))),
    time: time / speed,
    ...event,
  }));
}
