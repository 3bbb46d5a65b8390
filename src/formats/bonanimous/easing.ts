import type { Curve } from '../../rig/clips.js';
import { LINEAR } from '../../rig/defaults.js';

const EASING_KEYWORDS = new Map([
  ['ease-in', 'cubic-bezier(0.42, 0, 1, 1)'],
  ['ease-out', 'cubic-bezier(0, 0, 0.58, 1)'],
  ['ease-in-out', 'cubic-bezier(0.42, 0, 0.58, 1)'],
  ['step-start', 'steps(1, start)'],
  ['step-end', 'steps(1, end)'],
]);

/**
 * For each position of CSS `steps()`: whether it jumps at the start, and the number of jumps minus the number of steps.
 */
const STEP_POSITIONS = new Map<string, [boolean, number]>([
  ['end', [false, 0]],
  ['jump-end', [false, 0]],
  ['start', [true, 0]],
  ['jump-start', [true, 0]],
  ['jump-none', [false, -1]],
  ['jump-both', [true, 1]],
]);

function bezierOf(parts: string[]): Curve | undefined {
  const [x1, y1, x2, y2] = parts.map((part) => (part === '' ? Number.NaN : Number(part)));
  const valid = parts.length === 4 && [x1, x2].every((x) => x >= 0 && x <= 1) && [y1, y2].every(Number.isFinite);
  return valid ? { kind: 'bezier', x1, y1, x2, y2 } : undefined;
}

function stepsOf([text, position = 'end', excess]: string[]): Curve | undefined {
  const count = Number(text);
  const rule = STEP_POSITIONS.get(position);
  if (!rule || excess !== undefined || !Number.isInteger(count) || count < 1 || count + rule[1] < 1) return undefined;
  return { kind: 'steps', count, jumpsAtStart: rule[0], jumps: count + rule[1] };
}

/** Undefined if the text is no CSS easing function. */
export function parseEasing(text: string): Curve | undefined {
  const given = text.trim().toLowerCase();
  if (given === 'linear') return LINEAR;
  if (given === 'ease') return DEFAULT_EASING;
  const [, name, list = ''] = /^(cubic-bezier|steps)\((.*)\)$/s.exec(EASING_KEYWORDS.get(given) ?? given) ?? [];
  const parts = list.split(',').map((part) => part.trim());
  if (name === undefined) return undefined;
  return name === 'steps' ? stepsOf(parts) : bezierOf(parts);
}

export const DEFAULT_EASING: Curve = { kind: 'bezier', x1: 0.25, y1: 0.1, x2: 0.25, y2: 1 };
