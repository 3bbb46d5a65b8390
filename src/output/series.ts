import path from 'node:path';
import { namesStartingWith } from '../support/folder-listings.js';
import { foldName } from '../support/names.js';

/** A run of numbered files, such as a sheet's pages or a clip's frames. */
export interface Series {
  /** A path with `/` from the task's folder, without the extension. `*` stands for the number and `?` for any clip. */
  pattern: string;
  /** The number is padded with zeros to this many digits. */
  digits: number;
}

function toRegExp(part: string, digits: number, ending: string): RegExp {
  // A clip's name stops at a dash, or `hero-?-*` would match the frames of the rig `hero-big` too.
  const wildcards: Record<string, string> = { '*': `(?:[1-9]\\d*)?\\d{${digits}}`, '?': '[^-]+' };
  const source = foldName(part).replace(
    /[^\p{L}\p{N}]/gu,
    (sign) => wildcards[sign] ?? `\\u{${sign.codePointAt(0)?.toString(16)}}`,
  );
  return new RegExp(`^${source}${ending}$`, 'u');
}

/** The files of a series that lie below `folder` and have one of the extensions. */
export function filesOfSeries(
  { pattern, digits }: Series,
  folder: string,
  extensions: string[],
  list: (folder: string) => string[],
): string[] {
  return pattern.split('/').reduce(
    (folders, part, index, { length }) => {
      const wanted = toRegExp(part, digits, index === length - 1 ? `\\.(${extensions.join('|')})` : '');
      return folders.flatMap((parent) =>
        namesStartingWith(list(parent), part.split(/[*?]/)[0])
          .filter((name) => wanted.test(foldName(name)))
          .map((name) => path.join(parent, name)),
      );
    },
    [folder],
  );
}
