import path from 'node:path';
import { identifyRig, loadRigFile } from '../formats/load.js';
import { probeFile } from '../formats/probe.js';
import { pathsInOptions } from '../options/paths.js';
import { readHeadOrEmpty, statOf } from '../support/files.js';
import { FolderListings } from '../support/folder-listings.js';
import { getOrCreate } from '../support/get-or-create.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { FileAccessLog } from '../support/storage.js';
import { isZip } from '../support/text.js';
import type { RigInput } from './names.js';
import { foldersAbove, realPath } from './paths.js';

/** A rig that the run does not name is looked for in a file's folder and the four above it. */
const FOLDERS_SEARCHED = 5;
/** The extensions of main files that refer to other files, and of the files that they refer to. */
const REFERRING_FILE = /\.(json|xml|dbbin|skel|bytes|txt)$/i;
const REFERRED_FILE = /\.(png|jpe?g|webp|gif|svg|json|xml|atlas|bytes|txt)$/i;

/** What loading a rig read, and whether the load worked. */
export interface LoadAttempt {
  accessLog: FileAccessLog;
  failed: boolean;
}

/** A rig that a file is the main file of, or a part of. */
export interface RigUser {
  mainFile: string;
  /** The run reads this rig. */
  isInRun: boolean;
}

/**
 * Tells which rigs a file belongs to, for files that no record lists. Only loading a rig shows its parts. Each rig is
 * loaded at most once, only if a file within its reach is asked about, and only the paths of its parts are kept.
 */
export class RigParts {
  /** All maps are keyed by real path. */
  private readonly usersByPart = new Map<string, Set<RigUser>>();
  private readonly failedRigs = new Map<string, RigUser>();
  private readonly rigsByRoot = new Map<string, RigInput[]>();
  private readonly namedBy = new Map<string, RigInput[]>();
  private readonly indexedRigs = new Map<RigInput, Promise<void>>();
  private readonly indexedRoots = new Map<string, Promise<void>>();
  private readonly indexedFolders = new Map<string, Promise<void>>();
  private readonly listings = new FolderListings();

  /** `rigs` are all that the run reads, and `attempt` loads one of them. */
  constructor(
    private readonly rigs: RigInput[],
    private readonly attempt: (rig: RigInput) => Promise<LoadAttempt>,
  ) {}

  /** Saves loading a rig again that has been loaded for its bake. */
  noteLoaded(rig: RigInput, accessLog: FileAccessLog): void {
    getOrCreate(this.indexedRigs, rig, async () =>
      this.index({ mainFile: rig.input.file, isInRun: true }, { accessLog, failed: false }),
    );
  }

  /** The run's rigs whose main file this is, or whose options name it. */
  rigsNaming(file: string): RigInput[] {
    if (this.namedBy.size === 0) this.indexNames();
    return this.namedBy.get(realPath(file)) ?? [];
  }

  async usersOf(file: string): Promise<RigUser[]> {
    if (this.rigsNaming(file).length > 0) return [{ mainFile: file, isInRun: true }];
    if (statOf(file)?.size === 0) return [];
    if ((await probeFile(file, DEFAULT_LIMITS)).kind === 'rig') return [{ mainFile: file, isInRun: false }];
    if (!REFERRED_FILE.test(file)) return [];
    const real = realPath(file);
    for (const root of foldersAbove(real)) await getOrCreate(this.indexedRoots, root, () => this.indexRunRigs(root));
    for (const folder of [file, real].flatMap((one) => foldersAbove(one).slice(0, FOLDERS_SEARCHED)))
      await getOrCreate(this.indexedFolders, folder, () => this.indexOtherRigs(folder));
    return [...new Set([...(this.usersByPart.get(real) ?? []), ...this.failedRigNamedFor(file)])];
  }

  private indexNames(): void {
    for (const rig of this.rigs) {
      for (const named of [rig.input.file, ...pathsInOptions(rig.settings)]) {
        const real = realPath(named);
        getOrCreate(this.namedBy, real, (): RigInput[] => []).push(rig);
        // A rig may read only in and below the folders of the files that the user named.
        const roots = statOf(real)?.isDirectory() ? [real] : [path.dirname(real), realPath(path.dirname(named))];
        for (const root of new Set(roots)) getOrCreate(this.rigsByRoot, root, (): RigInput[] => []).push(rig);
      }
    }
  }

  private async indexRunRigs(root: string): Promise<void> {
    for (const rig of this.rigsByRoot.get(root) ?? []) {
      const user = { mainFile: rig.input.file, isInRun: true };
      await getOrCreate(this.indexedRigs, rig, async () => {
        if (!isZip(readHeadOrEmpty(user.mainFile))) this.index(user, await this.attempt(rig));
      });
    }
  }

  private async indexOtherRigs(folder: string): Promise<void> {
    for (const name of this.listings.of(folder).filter((entry) => REFERRING_FILE.test(entry))) {
      const mainFile = path.join(folder, name);
      if (this.rigsNaming(mainFile).length > 0 || (await probeFile(mainFile, DEFAULT_LIMITS)).kind !== 'rig') continue;
      const accessLog = new FileAccessLog(this.listings);
      let failed = false;
      try {
        await loadRigFile(identifyRig(mainFile, DEFAULT_LIMITS), { limits: DEFAULT_LIMITS }, accessLog);
      } catch {
        failed = true;
      }
      this.index({ mainFile, isInRun: false }, { accessLog, failed });
    }
  }

  private index(user: RigUser, { accessLog, failed }: LoadAttempt): void {
    for (const part of accessLog.parts()) getOrCreate(this.usersByPart, realPath(part), () => new Set()).add(user);
    if (failed) this.failedRigs.set(realPath(user.mainFile), user);
  }

  /** A rig that fails to load does not show all its parts, but a file's name may still tie the file to it. */
  private failedRigNamedFor(file: string): RigUser[] {
    if (this.failedRigs.size === 0) return [];
    try {
      const user = this.failedRigs.get(realPath(identifyRig(file, DEFAULT_LIMITS, this.listings).file));
      return user ? [user] : [];
    } catch {
      return [];
    }
  }
}
