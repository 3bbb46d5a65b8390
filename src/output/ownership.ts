// Every decision on whether rigbake may replace or remove a file is made here.
import fs from 'node:fs';
import path from 'node:path';
import { detectFormat } from '../formats/detect.js';
import { probeFile } from '../formats/probe.js';
import { RigbakeError } from '../support/errors.js';
import { statOf } from '../support/files.js';
import { isImage } from '../support/image.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import type { FileAccessLog } from '../support/storage.js';
import { isZip, sniffText } from '../support/text.js';
import { fileIdentity, fileKey, fileKeys, lstatOf } from './paths.js';
import { headOf, partsOf, type SourceFiles, type SourceRig } from './source-files.js';
import type { Staging } from './staging.js';
import { couldBeMoved, hashOfFile, isUnchanged, type Stamp, statusOf } from './stamps.js';
import { hasTimeMark, setTimeMark } from './time-mark.js';

/** A file that a rig's bake writes. Bakes that give the same `hash` may share it. */
export interface Claim {
  file: string;
  hash?: string;
}

/** What earlier builds wrote at a path. */
export type EarlierStamps = (file: string) => Stamp[];

/** Which rig of a run writes which file. */
export class Claims {
  private readonly byFile = new Map<string, { owner: SourceRig; hash?: string }>();

  /** Grants all of the claims, or none and says why. */
  add(owner: SourceRig, claims: Claim[]): RigbakeError | undefined {
    const keys = fileKeys(claims.map(({ file }) => file));
    for (const [index, { file, hash }] of claims.entries()) {
      const earlier = this.byFile.get(keys[index]);
      if (earlier && earlier.owner !== owner && (hash === undefined || hash !== earlier.hash))
        return collision(file, earlier.owner.input.file, owner.input.file);
    }
    for (const [index, { hash }] of claims.entries())
      if ((this.byFile.get(keys[index])?.owner ?? owner) === owner) this.byFile.set(keys[index], { owner, hash });
    return undefined;
  }
}

function collision(file: string, firstRig: string, secondRig: string): RigbakeError {
  if (firstRig === secondRig)
    return new RigbakeError(`two jobs would both write ${file}`, 'Give them different outputs, or a "name".', firstRig);
  const remedy = 'Rename one of the two, or bake them into different folders.';
  return new RigbakeError(`${secondRig} would write the same file, ${file}`, remedy, firstRig);
}

function wouldReplace(file: string, what: string): RigbakeError {
  return new RigbakeError(
    `its output would replace ${file}, which is ${what}`,
    'Give another output folder or name; or remove that file, if it is only an earlier output.',
  );
}

/** Whether rigbake can show that it wrote the file as it stands. */
export function isOwnOutput(file: string, stamps: Stamp[]): boolean {
  return lstatOf(file)?.isFile() === true && (stamps.some((stamp) => isUnchanged(file, stamp)) || hasTimeMark(file));
}

/** A file as a build wrote it. */
export interface RecordedFile {
  file: string;
  stamp: Stamp;
  /** For a plain copy: the source that it was copied from. */
  original?: Stamp;
}

/** Whether an output is still as it was written, and so may be removed once no job makes it. */
export function isRemovable({ file, stamp, original }: RecordedFile): boolean {
  if (!lstatOf(file)?.isFile() || !isUnchanged(file, stamp)) return false;
  // A source that was moved over its own copy has the right bytes too.
  return !original || !couldBeMoved(file, original) || statusOf(file) === stamp.status || hasTimeMark(file);
}

function haveSameBytes(file: string, other: string): boolean {
  try {
    return statOf(file)?.size === statOf(other)?.size && fs.readFileSync(file).equals(fs.readFileSync(other));
  } catch {
    return false;
  }
}

/** An output that was edited is someone's work. One that is cut off, or holds no rig or picture any more, is not. */
function isMerelyDamaged(file: string, replacement: string): boolean {
  try {
    const [bytes, wanted] = [file, replacement].map((one) => fs.readFileSync(one));
    const shorter = Math.min(bytes.length, wanted.length);
    if (bytes.subarray(0, shorter).equals(wanted.subarray(0, shorter))) return true;
    const isArt = (content: Buffer): boolean =>
      isZip(content) || isImage(content) || detectFormat(path.basename(file), content) !== undefined;
    return isArt(wanted) && !isArt(bytes);
  } catch {
    return false;
  }
}

async function couldBeBrokenRig(file: string): Promise<boolean> {
  const mayHoldRig = /\.(json|zip)$/i.test(file) && statOf(file)?.size !== 0;
  return mayHoldRig && (await probeFile(file, DEFAULT_LIMITS)).kind === 'broken';
}

/** Whether JSON, however much of it is left, opens with the same key as its replacement. */
function beginAlike(file: string, replacement: string): boolean {
  const [start, wanted] = [file, replacement].map((one) => sniffText(headOf(one)).replace(/\s/g, '').slice(0, 8));
  return start.startsWith('{') && wanted.startsWith(start);
}

/** One rig's bake, whole and waiting for its files' names. */
export interface StagedBake {
  rig: SourceRig;
  accessLog: FileAccessLog;
  staging: Staging;
  /** Its files are a rig, so nothing in them tells them from a source. */
  writesRig: boolean;
}

/** Decides which files the bakes of one run may write. */
export class Ownership {
  constructor(
    private readonly claims: Claims,
    private readonly sources: SourceFiles,
    private readonly earlier: EarlierStamps,
  ) {}

  /** Refuses a bake that would harm a rig, or take a file of another bake. Otherwise the files are its own. */
  async admit(bake: StagedBake): Promise<void> {
    const { rig, accessLog, staging, writesRig } = bake;
    const claims = staging.entries().map(([file, temporary]) => ({
      file,
      temporary,
      hash: writesRig ? hashOfFile(temporary) : undefined,
    }));
    const refusal = this.claims.add(rig, claims);
    if (refusal) throw refusal;
    const existing = claims.filter(({ file }) => lstatOf(file)?.isDirectory() === false);
    if (existing.length > 0) this.sources.noteLoaded(rig, accessLog);
    const inputs = new Set(existing.length > 0 ? partsOf(accessLog).flatMap((part) => fileIdentity(part) ?? []) : []);
    for (const { file } of existing) {
      if (inputs.has(fileIdentity(file) ?? ''))
        throw new RigbakeError(`its output would overwrite its own input, ${file}`, 'Give another output folder.');
    }
    for (const { file, temporary } of existing) {
      if (!haveSameBytes(file, temporary)) await this.refuseIfRig(file, temporary, writesRig);
      else if (writesRig && (await this.belongsToAnother(file, bake))) leaveInPlace(file, bake);
      else if (writesRig) staging.noteUnchanged(file);
    }
    for (const { temporary, hash } of claims) if (hash !== undefined) setTimeMark(temporary, hash);
  }

  private isOwn(file: string): boolean {
    return isOwnOutput(file, this.earlier(file));
  }

  private async refuseIfRig(file: string, replacement: string, writesRig: boolean): Promise<void> {
    const wasOutput = this.earlier(file).length > 0;
    if (this.isOwn(file) || (wasOutput && isMerelyDamaged(file, replacement))) return;
    const [rig] = await this.sources.rigsUsing(file);
    if (rig !== undefined)
      throw wouldReplace(file, rig === file ? 'a source' : `a part of the rig ${path.relative('.', rig)}`);
    if (!(await couldBeBrokenRig(file))) return;
    const isOldMetadata = !writesRig && (wasOutput || beginAlike(file, replacement));
    if (!isOldMetadata) throw wouldReplace(file, 'unreadable, and could be a rig');
  }

  /** A file with the very bytes that a bake would write passes for its output, unless a source needs it. */
  private async belongsToAnother(file: string, { staging }: StagedBake): Promise<boolean> {
    if (this.isOwn(file)) return false;
    const written = new Set(fileKeys(staging.entries().map(([output]) => output)));
    const isSource = (rig: string): boolean =>
      !this.isOwn(rig) && (!written.has(fileKey(rig)) || this.sources.isNamedInRun(rig));
    return (await this.sources.rigsUsing(file)).some(isSource);
  }
}

/** The bake then depends on the file instead of owning it. */
function leaveInPlace(file: string, { staging, accessLog }: StagedBake): void {
  staging.drop(path.relative(staging.folder, file));
  accessLog.read.set(path.resolve(file), fs.readFileSync(file));
}
