import type { NodeAnimation, NodeKeyframe } from './node.js';

/**
 * If the nodes' common period is longer than this, the clip loops on the longest node's period instead, with a seam.
 */
const MAX_CYCLE_MS = 30_000;
const NEUTRAL = { rotation: 0, scaleX: 1, scaleY: 1, x: 0, y: 0 };

function hasMotion({ keyframes, repeat }: NodeAnimation): boolean {
  const base = repeat === Infinity ? keyframes[0] : NEUTRAL;
  const differs = (keyframe: NodeKeyframe): boolean =>
    (Object.keys(NEUTRAL) as (keyof typeof NEUTRAL)[]).some((key) => keyframe[key] !== base[key]);
  return keyframes.some(differs);
}

function greatestCommonDivisor(first: number, second: number): number {
  return second === 0 ? first : greatestCommonDivisor(second, first % second);
}

function longest(lengths: number[]): number {
  return lengths.reduce((most, length) => Math.max(most, length), 0);
}

/**
 * The shortest clip length, in milliseconds, in which every node completes its cycles. Nodes run in parallel, each with
 * its own duration.
 */
export function clipLength(animations: NodeAnimation[]): { length: number; loops: boolean; seamless: boolean } {
  const moving = animations.filter(hasMotion);
  const end = longest(
    moving.filter(({ repeat }) => repeat < Infinity).map(({ repeat, duration }) => repeat * duration),
  );
  const periods = moving
    .filter(({ repeat }) => repeat === Infinity)
    .map(({ duration, direction }) => Math.max(1, Math.round(duration * (direction.startsWith('alternate') ? 2 : 1))));
  if (periods.length === 0) return { length: end, loops: false, seamless: true };

  const longestPeriod = longest(periods);
  let commonPeriod = 1;
  for (const period of periods)
    if (commonPeriod <= Math.max(MAX_CYCLE_MS, longestPeriod))
      commonPeriod *= period / greatestCommonDivisor(commonPeriod, period);
  const cycle = commonPeriod > MAX_CYCLE_MS ? longestPeriod : commonPeriod;
  return { length: cycle * Math.max(1, Math.ceil(end / cycle)), loops: true, seamless: cycle === commonPeriod };
}
