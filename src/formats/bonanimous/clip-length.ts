import type { Motion, Stop } from './node.js';

/** Milliseconds. A common period longer than this is no loop worth baking. */
const LONGEST_CYCLE = 30_000;
const NEUTRAL = { rotation: 0, scaleX: 1, scaleY: 1, x: 0, y: 0 };

function moves({ stops, repeat }: Motion): boolean {
  const base = repeat === Infinity ? stops[0] : NEUTRAL;
  const differs = (stop: Stop): boolean =>
    (Object.keys(NEUTRAL) as (keyof typeof NEUTRAL)[]).some((key) => stop[key] !== base[key]);
  return stops.some(differs);
}

function greatestCommonDivisor(first: number, second: number): number {
  return second === 0 ? first : greatestCommonDivisor(second, first % second);
}

function longest(lengths: number[]): number {
  return lengths.reduce((most, length) => Math.max(most, length), 0);
}

/** Nodes run side by side, each on its own clock. This is the shortest time, in milliseconds, that shows them all whole. */
export function clipLength(motions: Motion[]): { length: number; loops: boolean; seamless: boolean } {
  const moving = motions.filter(moves);
  const end = longest(
    moving.filter(({ repeat }) => repeat < Infinity).map(({ repeat, duration }) => repeat * duration),
  );
  const periods = moving
    .filter(({ repeat }) => repeat === Infinity)
    .map(({ duration, direction }) => Math.max(1, Math.round(duration * (direction.startsWith('alternate') ? 2 : 1))));
  if (periods.length === 0) return { length: end, loops: false, seamless: true };

  const slowest = longest(periods);
  let common = 1;
  for (const period of periods)
    if (common <= Math.max(LONGEST_CYCLE, slowest)) common *= period / greatestCommonDivisor(common, period);
  const cycle = common > LONGEST_CYCLE ? slowest : common;
  return { length: cycle * Math.max(1, Math.ceil(end / cycle)), loops: true, seamless: cycle === common };
}
