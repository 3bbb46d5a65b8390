// How far a bone's channels may change at one sample before some point strays past a limit.
import { type Linearization, longestVector } from './kinematics.js';

export interface Interval {
  low: number;
  high: number;
}

/** The largest distance that any point moves for one unit of a channel, in pixels. */
export function maxSensitivity({ length, sensitivities }: Linearization, channel: number): number {
  return longestVector(sensitivities[channel], length);
}

/**
 * The multiples t for which changing the channels by `origin + t · direction` keeps every point within `limit` pixels.
 * A point that is already further may stay as far as it is.
 */
export function allowedSteps(model: Linearization, origin: number[], direction: number[], limit: number): Interval {
  const { length, errors, sensitivities } = model;
  let low = -Infinity;
  let high = Infinity;
  for (let at = 0; at < length; at += 2) {
    let errorX = errors[at];
    let errorY = errors[at + 1];
    const squaredLimit = Math.max(limit * limit, errorX * errorX + errorY * errorY);
    let stepX = 0;
    let stepY = 0;
    for (let channel = 0; channel < direction.length; channel++) {
      const movements = sensitivities[channel];
      errorX += origin[channel] * movements[at];
      errorY += origin[channel] * movements[at + 1];
      stepX += direction[channel] * movements[at];
      stepY += direction[channel] * movements[at + 1];
    }
    // The roots of |error + t · step|² = limit².
    const squaredStep = stepX * stepX + stepY * stepY;
    if (squaredStep === 0) continue;
    const along = errorX * stepX + errorY * stepY;
    const room = Math.max(0, squaredLimit - errorX * errorX - errorY * errorY);
    const root = Math.sqrt(along * along + squaredStep * room);
    low = Math.max(low, (-along - root) / squaredStep);
    high = Math.min(high, (-along + root) / squaredStep);
  }
  return { low, high };
}

/**
 * For each channel, the changes that keep every point within `limit` pixels, whatever the other channels do within
 * theirs. `towardsExact` is the change that gives the exact values. No change ends further than `maxReach` from those.
 */
export function allowedChanges(
  model: Linearization,
  towardsExact: number[],
  maxReach: number[],
  limit: number,
): Interval[] {
  const count = towardsExact.length;
  const origin = towardsExact.map(() => 0);
  const direction = origin.slice();
  // The fitted values may lie on the limit, where no box fits around them. The exact values are usually well inside.
  const share = count > 1 ? Math.min(1, allowedSteps(model, origin, towardsExact, limit).high / 2) : 0;
  for (let channel = 0; channel < count; channel++) origin[channel] = share * towardsExact[channel];

  const axes: Interval[] = [];
  const box: Interval[] = [];
  for (let channel = 0; channel < count; channel++) {
    direction[channel] = 1;
    const steps = allowedSteps(model, origin, direction, limit);
    direction[channel] = 0;
    const exact = towardsExact[channel] - origin[channel];
    const low = Math.min(0, Math.max(steps.low, exact - maxReach[channel]));
    const high = Math.max(0, Math.min(steps.high, exact + maxReach[channel]));
    axes.push({ low, high });
    box.push({ low: origin[channel] + low, high: origin[channel] + high });
  }

  // The allowed changes form a convex set, so a box lies inside it once all its corners do.
  for (let corner = 0; count > 1 && corner < 1 << count; corner++) {
    for (let channel = 0; channel < count; channel++)
      direction[channel] = (corner >> channel) & 1 ? axes[channel].high : axes[channel].low;
    const scale = Math.min(1, allowedSteps(model, origin, direction, limit).high);
    for (let channel = 0; channel < count; channel++) {
      const bound = origin[channel] + scale * direction[channel];
      if ((corner >> channel) & 1) box[channel].high = Math.min(box[channel].high, bound);
      else box[channel].low = Math.max(box[channel].low, bound);
    }
  }
  return box;
}
