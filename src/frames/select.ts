// How the names that a user gives are matched to a rig's armatures, clips, skins, slots and bones.
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { distinctNames, foldName } from '../support/names.js';
import { require } from '../support/package.js';

export function isGlob(wanted: string): boolean {
  return /[*?[{]/.test(wanted);
}

/** An exact name first, else one that differs only in case or outer spaces, else all that match as a glob. */
function matchName(wanted: string, names: string[]): number[] {
  const exact = names.indexOf(wanted);
  const loose = exact >= 0 ? exact : names.findIndex((name) => foldName(name.trim()) === foldName(wanted.trim()));
  if (loose >= 0) return [loose];
  if (!isGlob(wanted)) return [];
  const matches = (require('picomatch') as typeof import('picomatch'))(foldName(wanted), { bash: true, dot: true });
  return [...names.keys()].filter((index) => wanted === '*' || matches(foldName(names[index].trim())));
}

/** All that the `wanted` names stand for, each once, in the order asked for. */
export function matching(wanted: string[], names: string[]): number[] {
  return [...new Set(wanted.flatMap((name) => matchName(name, names)))];
}

/** Those of the `wanted` names that stand for nothing. */
export function unmatched(wanted: string[], names: string[]): string[] {
  return wanted.filter((name) => matchName(name, names).length === 0);
}

export function refuseUnmatched(kind: string, wanted: string[], names: string[]): void {
  const [missing] = unmatched(wanted, names);
  if (missing === undefined) return;
  const existing = [...new Set(names)].filter((name) => name !== '');
  throw new RigbakeError(
    `it has no ${kind} ${quote(missing)}`,
    existing.length > 0 ? `Its ${kind}s are ${quoteAll(existing)}.` : `It has no ${kind}s.`,
  );
}

/** As `matching`, but a name that stands for nothing is an error. */
export function choose(kind: string, wanted: string[], names: string[]): number[] {
  refuseUnmatched(kind, wanted, names);
  return matching(wanted, names);
}

/** The names by which parts are asked for: repeated ones are numbered. */
export function namesOf(parts: readonly { name: string }[]): string[] {
  return distinctNames(
    parts.map(({ name }) => name),
    (name) => name,
  );
}
