import path from 'node:path';
import type { Task } from '../commands/command.js';
import { loadRigFile } from '../formats/load.js';
import { portablePath } from '../output/paths.js';
import { partsOf, pathsInOptions } from '../output/source-files.js';
import { hashOf, inputStamp, isUnchanged, type Stamp } from '../output/stamps.js';
import { listFolder } from '../support/files.js';
import { getOrCreate } from '../support/get-or-create.js';
import { foldName } from '../support/names.js';
import { FileAccessLog } from '../support/storage.js';

/** What a bake found on disk. Paths are relative to the config, so a project can move. */
export interface Dependencies {
  /** The files that it used. */
  inputs: [string, Stamp][];
  /** The files that it looked at and turned down. */
  peeks?: [string, Stamp][];
  /** A folder, the names that were looked for in it (null for all), and a hash of what answered to them. */
  lookups: [string, string[] | null, string][];
}

function answerOf(listing: string[], names: string[] | null): string {
  const wanted = names && new Set(names);
  return hashOf(listing.filter((name) => (wanted ? wanted.has(foldName(name)) : !name.startsWith('.'))).join('/'));
}

/** As the bake saw them, whatever has changed since. */
export function dependenciesOf({ read, peeked, missed, listings }: FileAccessLog, base: string): Dependencies {
  const stamps = (arePeeks: boolean): [string, Stamp][] =>
    [...read]
      .filter(([file]) => peeked.has(file) === arePeeks)
      .map(([file, bytes]) => [portablePath(file, base), inputStamp(file, bytes)]);
  return {
    inputs: stamps(false),
    peeks: stamps(true),
    lookups: [...missed].map(([folder, wanted]) => {
      const names = wanted === 'all' ? null : [...wanted].map(foldName);
      return [portablePath(folder, base), names, answerOf(listings.get(folder) ?? [], names)];
    }),
  };
}

/** The files and folders in which a change could matter, as absolute paths. */
export function pathsOf({ inputs, peeks = [], lookups }: Dependencies, base: string): string[] {
  return [...inputs, ...peeks, ...lookups].map(([file]) => path.resolve(base, file));
}

/** Compares dependencies with the disk at one moment. It lists no folder twice. */
export class DependencyCheck {
  private readonly listings = new Map<string, string[]>();

  constructor(private readonly base: string) {}

  areUnchanged(files: [string, Stamp][]): boolean {
    return files.every(([file, stamp]) => isUnchanged(path.resolve(this.base, file), stamp));
  }

  /** Whether a reader would meet the same things as it looks for a rig's files. */
  findsTheSame({ peeks = [], lookups }: Dependencies): boolean {
    return (
      this.areUnchanged(peeks) &&
      lookups.every(([folder, names, answer]) => answerOf(this.listing(folder), names) === answer)
    );
  }

  /**
   * For a rig among whose files others have come or gone. If loading it again takes the same files and has nothing
   * new to warn of, they make no difference, and these are its dependencies from here on.
   */
  async confirmByLoading(task: Task, earlier: Dependencies, warnings: string[]): Promise<Dependencies | undefined> {
    const accessLog = new FileAccessLog();
    const loaded = await loadRigFile(task.input, task.settings, accessLog).catch(() => undefined);
    if (!loaded?.warnings.every((warning) => warnings.includes(warning))) return undefined;
    // A command may read the file that an option names, where no reader does.
    const named = new Set(pathsInOptions(task.settings).map((file) => path.resolve(file)));
    const listed = (files: string[]): string => files.filter((file) => !named.has(file)).join('\0');
    const before = earlier.inputs.map(([file]) => path.resolve(this.base, file));
    if (listed(partsOf(accessLog)) !== listed(before)) return undefined;
    return { ...dependenciesOf(accessLog, this.base), inputs: earlier.inputs };
  }

  private listing(folder: string): string[] {
    return getOrCreate(this.listings, folder, () => listFolder(path.resolve(this.base, folder)));
  }
}
