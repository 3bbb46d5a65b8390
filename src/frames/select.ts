// How the names that a user gives are matched to a rig's armatures, clips, skins, slots and bones.
import { quote, quoteAll, RigbakeError } from '../support/errors.js';
import { distinctNames, foldName } from '../support/names.js';
import { require } from '../support/package.js';

export function isGlob(wanted: string): boolean {
  return /[*?[{]/.test(wanted);
}

/**
 * The indices that one name selects. Tries an exact match, then a match that ignores case and outer spaces, then a
 * glob.
 */
function matchName(wanted: string, names: string[]): number[] {
  const exact = names.indexOf(wanted);
  const loose = exact >= 0 ? exact : names.findIndex((name) => foldName(name.trim()) === foldName(wanted.trim()));
  if (loose >= 0) return [loose];
  if (!isGlob(wanted)) return [];
  const matches = (require('picomatch') as typeof import('picomatch'))(foldName(wanted), { bash: true, dot: true });
  return [...names.keys()].filter((index) => wanted === '*' || matches(foldName(names[index].trim())));
}

/** The indices in `names` that the `wanted` names or globs match, without repeats, in the order of `wanted`. */
export function matchNames(wanted: string[], names: string[]): number[] {
  return [...new Set(wanted.flatMap((name) => matchName(name, names)))];
}

/** The `wanted` names that match nothing. */
export function unmatchedNames(wanted: string[], names: string[]): string[] {
  return wanted.filter((name) => matchName(name, names).length === 0);
}

export function refuseUnmatched(kind: string, wanted: string[], names: string[]): void {
  const [missing] = unmatchedNames(wanted, names);
  if (missing === undefined) return;
  const existing = [...new Set(names)].filter((name) => name !== '');
  throw new RigbakeError(
    `it has no ${kind} ${quote(missing)}`,
    existing.length > 0 ? `Its ${kind}s are ${quoteAll(existing)}.` : `It has no ${kind}s.`,
  );
}

/** Throws if a plain name matches nothing. Returns the globs that match nothing, which may be meant for another rig. */
export function unmatchedGlobsOrThrow(kind: string, wanted: string[], names: string[]): string[] {
  const unmatched = unmatchedNames(wanted, names);
  refuseUnmatched(
    kind,
    unmatched.filter((name) => !isGlob(name)),
    names,
  );
  return unmatched;
}

/** Like `matchNames`, but throws if a name matches nothing. */
export function matchNamesOrThrow(kind: string, wanted: string[], names: string[]): number[] {
  refuseUnmatched(kind, wanted, names);
  return matchNames(wanted, names);
}

/** The names by which the user selects parts. Duplicate names are numbered. */
export function namesOf(parts: readonly { name: string }[]): string[] {
  return distinctNames(
    parts.map(({ name }) => name),
    (name) => name,
  );
}
