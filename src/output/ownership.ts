// Decides whether a task may replace the files in its way. The rules are numbered as in docs/outputs.md.

import fs from 'node:fs';
import { probeFile } from '../formats/probe.js';
import type { BakeCommand, Settings } from '../options/options.js';
import { RigbakeError } from '../support/errors.js';
import { statOf } from '../support/files.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import type { FileAccessLog } from '../support/storage.js';
import type { Claims } from './claims.js';
import { couldBeBrokenRig, isDamagedCopy } from './damage.js';
import { type BakedRig, type EarlierBake, findEarlierBake } from './earlier-bakes.js';
import { hasHash } from './fingerprints.js';
import type { RigInput } from './names.js';
import { displayPath, isSameFile, lstatOf, sameFileTest } from './paths.js';
import { outputsOf } from './record.js';
import { isUneditedInAny, type RecordedFile, type RecordIndex } from './record-index.js';
import type { RigParts, RigUser } from './rig-parts.js';
import type { Staging } from './staging.js';

/** A task whose files are whole, and wait for their names. */
export interface StagedTask {
  task: { command: BakeCommand; settings: Settings; rigs: RigInput[] };
  accessLogs: FileAccessLog[];
  staging: Staging;
  /** The hash of each staged file by its final path, if the task keeps a record. */
  hashes: Map<string, string>;
  bakedRigs: BakedRig[];
}

/** The terms on which a task may write its files. */
export interface Admission {
  /** Staged files that must not be written or recorded, since they are there already as parts of another rig. */
  reused: string[];
  /** Rigs in the way that must be saved first. */
  earlierBakes: EarlierBake[];
  warnings: string[];
}

const OTHER_PLACE = 'Give another output folder or name.';

function wouldOverwriteInput(file: string, what: string): RigbakeError {
  return new RigbakeError(`its output would overwrite ${file}, ${what}`, OTHER_PLACE);
}

function wouldReplace(file: string, what: string): RigbakeError {
  return new RigbakeError(
    `its output would replace ${file}, which is ${what}`,
    'Give another output folder or name, or use --overwrite if that file may be lost.',
  );
}

function haveSameBytes(file: string, other: string): boolean {
  try {
    return statOf(file)?.size === statOf(other)?.size && fs.readFileSync(file).equals(fs.readFileSync(other));
  } catch {
    return false;
  }
}

/** An old cache does not say which command wrote a file, so it speaks for every command. */
function isOfCommand({ stored }: RecordedFile, command: BakeCommand): boolean {
  return (stored.record.command ?? command) === command;
}

/** Applies the rules to the tasks of one run. */
export class Ownership {
  constructor(
    private readonly claims: Claims,
    private readonly parts: RigParts,
    private readonly records: RecordIndex,
  ) {}

  /** Throws if the task would harm a rig, or take a file of another task. It changes nothing on disk. */
  async admit(staged: StagedTask): Promise<Admission> {
    const { task, accessLogs, staging, hashes } = staged;
    const writesRigs = task.command === 'bake-ik';
    const claims = staging.entries().map(([file]) => ({ file, hash: writesRigs ? hashes.get(file) : undefined }));
    const collision = this.claims.add(task, claims);
    if (collision) throw collision;

    const admission: Admission = { reused: [], earlierBakes: [], warnings: [] };
    const inTheWay = staging.entries().filter(([file]) => lstatOf(file)?.isDirectory() === false);
    if (inTheWay.length === 0) return admission;
    for (const [index, rig] of task.rigs.entries()) this.parts.noteLoaded(rig, accessLogs[index]);
    const isInput = sameFileTest(accessLogs.flatMap((log) => log.parts()));
    const ownInput = inTheWay.find(([file]) => isInput(file));
    if (ownInput) throw new RigbakeError(`its output would overwrite its own input, ${ownInput[0]}`, OTHER_PLACE);

    for (const [file, replacement] of inTheWay) {
      const isSame = writesRigs ? hasHash(file, hashes.get(file) ?? '') : haveSameBytes(file, replacement);
      if (!isSame) await this.admitChange(file, replacement, staged, admission);
      else if (writesRigs && (await this.belongsToSource(file))) admission.reused.push(file);
      else if (writesRigs) staging.noteUnchanged(file);
    }
    return admission;
  }

  private async admitChange(
    file: string,
    replacement: string,
    staged: StagedTask,
    admission: Admission,
  ): Promise<void> {
    const { command, settings } = staged.task;
    // Rule 1. A later job of a build may read this job's output, so only this job's rigs count before rule 2.
    if (this.parts.rigsNaming(file).some((rig) => rig.settings === settings))
      throw wouldOverwriteInput(file, 'which this run reads');

    // Rule 2.
    const listed = this.records.listing(file);
    const own = listed.filter((recorded) => isOfCommand(recorded, command));
    if (isUneditedInAny(own) || (own.length > 0 && isDamagedCopy(file, replacement))) {
      if (command === 'bake-ik') admission.warnings.push(...(await this.sharingWarnings(file, own)));
      return;
    }

    const users = await this.parts.usersOf(file);
    const reader = users.find(({ isInRun }) => isInRun);
    if (reader) {
      const isMain = reader.mainFile === file;
      throw wouldOverwriteInput(file, `which this run reads${isMain ? '' : ` for ${displayPath(reader.mainFile)}`}`);
    }
    if (users.length > 0 && (await this.isOfEarlierBake(users, staged, admission))) return;
    if (settings.overwrite) return;

    // Rule 3.
    const baked = listed.filter(({ stored }) => stored.record.command === 'bake-ik');
    if (isUneditedInAny(baked)) throw wouldReplace(file, 'a file of a rig that bake-ik wrote');
    if (users.length > 0 && baked.length > 0) throw wouldReplace(file, 'a file of a baked rig, but edited since');
    if (users.length > 0) {
      const [{ mainFile }] = users;
      throw wouldReplace(file, mainFile === file ? 'a rig' : `a part of the rig ${displayPath(mainFile)}`);
    }
    const isOldMetadata = command !== 'bake-ik' && own.length > 0;
    if (!isOldMetadata && (await couldBeBrokenRig(file, command === 'bake-ik' ? undefined : replacement)))
      throw wouldReplace(file, 'unreadable, and could be a rig');
  }

  /** Rule 4. Rigs that share the file must be about to be baked again too. */
  private async isOfEarlierBake(users: RigUser[], staged: StagedTask, { earlierBakes }: Admission): Promise<boolean> {
    const isUser = (main: string): boolean => users.some(({ mainFile }) => isSameFile(mainFile, main));
    const baked = staged.bakedRigs.find(({ file }) => isUser(file));
    if (!baked || !users.every(({ mainFile }) => this.claims.has(mainFile) && !this.hasRecord(mainFile))) return false;
    if (earlierBakes.some(({ mainFile }) => mainFile === baked.file)) return true;
    const earlier = await findEarlierBake(baked, this.parts);
    if (earlier) earlierBakes.push(earlier);
    return earlier !== undefined;
  }

  /** An old cache is no record here: a pull may have brought newer files than it knows. */
  private hasRecord(file: string): boolean {
    return this.records.listing(file).some(({ stored }) => stored.record.command !== undefined);
  }

  /** A file that has the bytes of a task's copy becomes that task's, unless a rig that rigbake did not bake uses it. */
  private async belongsToSource(file: string): Promise<boolean> {
    const isBaked = (other: string): boolean =>
      this.records.listing(other).some((recorded) => isOfCommand(recorded, 'bake-ik'));
    if (isBaked(file)) return false;
    const isSource = ({ mainFile, isInRun }: RigUser): boolean =>
      !isBaked(mainFile) && (isInRun || !this.claims.has(mainFile));
    return (await this.parts.usersOf(file)).some(isSource);
  }

  /** A changed atlas or image may also serve a rig of an earlier `bake-ik` call, which this run does not bake again. */
  private async sharingWarnings(file: string, listed: RecordedFile[]): Promise<string[]> {
    const others = listed.filter(({ stored }) => !stored.record.build && stored.record.command !== undefined);
    const warnings: string[] = [];
    for (const [other] of others.flatMap(({ stored }) => outputsOf(stored))) {
      if (!this.claims.has(other) && (await probeFile(other, DEFAULT_LIMITS)).kind === 'rig')
        warnings.push(`it changes ${file}, which the baked rig ${displayPath(other)} uses too; bake that rig again`);
    }
    return warnings;
  }
}
