import path from 'node:path';
import { identify, loadRigFile, type RigFile } from '../formats/load.js';
import { probeFile } from '../formats/probe.js';
import type { Settings } from '../options/options.js';
import { OPTIONS } from '../options/table.js';
import { listFolder, readHead, statOf } from '../support/files.js';
import { getOrCreate } from '../support/get-or-create.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { foldName } from '../support/names.js';
import { FileAccessLog } from '../support/storage.js';
import { isZip, sniffSyntax } from '../support/text.js';
import { contains, fileIdentity, foldersAbove, realPath } from './paths.js';

/** How many folders above a file its rig may lie, if the run does not name that rig. */
const FOLDERS_ABOVE = 5;
/** The endings of main files that refer to other files, and of those others. */
const REFERRING_FILE = /\.(json|xml|dbbin|skel|bytes|txt)$/i;
const REFERRED_FILE = /\.(png|jpe?g|webp|gif|svg|json|xml|atlas|bytes|txt)$/i;

/** The options that name files or folders to read. */
export const PATH_OPTIONS = (Object.keys(OPTIONS) as (keyof typeof OPTIONS)[]).filter(
  (key) => OPTIONS[key].kind.isPath && key !== 'out',
);

export function pathsInOptions(settings: Settings): string[] {
  return PATH_OPTIONS.flatMap((key) => (settings[key] ?? []) as string | string[]);
}

/** The files that a rig is made of, without those that its reader looked at and turned down. */
export function partsOf({ read, peeked }: FileAccessLog): string[] {
  return [...read.keys()].filter((file) => !peeked.has(file));
}

/** Empty if the file cannot be read. */
export function headOf(file: string): Uint8Array {
  try {
    return readHead(file);
  } catch {
    return new Uint8Array();
  }
}

export function beginsLikeJson(file: string): boolean {
  return sniffSyntax(headOf(file)) === 'json';
}

/** A rig that a run reads, and how. */
export interface SourceRig {
  input: RigFile;
  settings: Settings;
}

/** What loading a rig read, and whether it worked. */
export interface Attempt {
  accessLog: FileAccessLog;
  failed: boolean;
}

interface Parts {
  /** By folded real path. */
  files: Map<string, string>;
  failed: boolean;
}

function partsFrom({ accessLog, failed }: Attempt): Parts {
  return { files: new Map(partsOf(accessLog).map((file) => [foldName(realPath(file)), file])), failed };
}

async function attemptAlone(file: string): Promise<Attempt> {
  const accessLog = new FileAccessLog();
  const options = { limits: DEFAULT_LIMITS };
  try {
    await loadRigFile(identify(file, DEFAULT_LIMITS), options, accessLog);
    return { accessLog, failed: false };
  } catch {
    return { accessLog, failed: true };
  }
}

async function referringRigsIn(folder: string): Promise<string[]> {
  const rigs: string[] = [];
  for (const name of listFolder(folder).filter((entry) => REFERRING_FILE.test(entry))) {
    const file = path.join(folder, name);
    if ((await probeFile(file, DEFAULT_LIMITS)).kind === 'rig') rigs.push(file);
  }
  return rigs;
}

/** Whether the file's name ties it to this rig. */
function isNamedFor(file: string, rig: string): boolean {
  try {
    return fileIdentity(identify(file, DEFAULT_LIMITS).file) === fileIdentity(rig);
  } catch {
    return false;
  }
}

/** Tells which rigs a file belongs to: of those that a run reads, and of those that lie around the file. */
export class SourceFiles {
  private readonly rigsByFolder = new Map<string, Promise<string[]>>();
  private readonly partsAround = new Map<string, Promise<Parts>>();
  private readonly partsInRun = new Map<SourceRig, Promise<Parts>>();
  private readonly rigsReaching = new Map<string, SourceRig[]>();
  private mainFiles?: Set<string>;

  /** `attempt` loads one of `rigs`. It is called only for a rig that could use a file in question. */
  constructor(
    private readonly rigs: SourceRig[],
    private readonly attempt: (rig: SourceRig) => Promise<Attempt>,
  ) {}

  /** Spares loading the rig again. */
  noteLoaded(rig: SourceRig, accessLog: FileAccessLog): void {
    this.partsInRun.set(rig, Promise.resolve(partsFrom({ accessLog, failed: false })));
  }

  /** Whether the run reads the file as a rig's main file, or because an option names it. */
  isNamedInRun(file: string): boolean {
    this.mainFiles ??= new Set(
      this.rigs.flatMap(({ input, settings }) => [input.file, ...pathsInOptions(settings)].map((one) => realPath(one))),
    );
    return this.mainFiles.has(realPath(file));
  }

  /** The main files of the rigs that `file` is, or is a part of. */
  async rigsUsing(file: string): Promise<string[]> {
    if (statOf(file)?.size === 0) return [];
    if (this.isNamedInRun(file) || (await probeFile(file, DEFAULT_LIMITS)).kind === 'rig') return [file];
    if (!REFERRED_FILE.test(file)) return [];
    const [real, identity] = [realPath(file), fileIdentity(file)];
    const users: string[] = [];
    const consider = async (rig: string, parts: Promise<Parts>): Promise<void> => {
      const { files, failed } = await parts;
      const part = files.get(foldName(real));
      if ((part !== undefined && fileIdentity(part) === identity) || (failed && isNamedFor(file, rig))) users.push(rig);
    };
    for (const rig of getOrCreate(this.rigsReaching, path.dirname(real), (folder) => this.findRigsReaching(folder))) {
      await consider(
        rig.input.file,
        getOrCreate(this.partsInRun, rig, () => this.attempt(rig).then(partsFrom)),
      );
    }
    for (const folder of new Set([file, real].flatMap((one) => foldersAbove(one).slice(0, FOLDERS_ABOVE)))) {
      for (const rig of await getOrCreate(this.rigsByFolder, folder, referringRigsIn))
        if (!this.isNamedInRun(rig)) await consider(rig, this.partsOfUnnamed(rig));
    }
    return users;
  }

  private partsOfUnnamed(mainFile: string): Promise<Parts> {
    return getOrCreate(this.partsAround, mainFile, () => attemptAlone(mainFile).then(partsFrom));
  }

  /** The rigs of the run that are allowed to read in this folder, and are more than one file. */
  private findRigsReaching(folder: string): SourceRig[] {
    return this.rigs.filter(({ input, settings }) => {
      const roots = [input.file, ...pathsInOptions(settings)].flatMap((named) =>
        statOf(named)?.isDirectory() ? named : [path.dirname(named), path.dirname(realPath(named))],
      );
      return roots.some((root) => contains(root, folder)) && !isZip(headOf(input.file));
    });
  }
}
