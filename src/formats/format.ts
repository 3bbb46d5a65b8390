import type { Pruning } from '../rig/pruning.js';
import type { Rig } from '../rig/rig.js';
import type { KeyLayout, SolvedIk } from '../rig/solved-ik.js';
import type { RigFolder } from '../support/folder.js';
import type { Limits } from '../support/limits.js';

/** One file, in the folder that holds it. */
export interface FileLocation {
  folder: RigFolder;
  path: string;
}

/** A rig's main file, and what its reader needs. */
export interface Source extends FileLocation {
  bytes: Uint8Array;
  /** The rig's name. */
  name: string;
  limits: Limits;
  /** The files of --atlas and --art, which cannot be found by the rig's name. */
  atlases: FileLocation[];
  art?: FileLocation;
  warn(message: string): void;
}

/**
 * What format detection sees of a file. A folder search reads only the first 1024 bytes of a file that is neither JSON
 * nor XML.
 */
export interface FileHeader {
  name: string;
  bytes: Uint8Array;
  /** The file's text if it begins like JSON, otherwise empty. */
  json: string;
  /** The file's text if it begins like XML, otherwise empty. */
  xml: string;
}

/** Writes a rig's main file again, with keys in place of IK. */
export interface IkWriter extends KeyLayout {
  write(solved: SolvedIk): Uint8Array;
}

export interface Format {
  /** Whether this is the main file of a rig. */
  detect(file: FileHeader): boolean;
  /**
   * Matches file names that are always rigs. A folder search reports such a file if it is broken, instead of skipping
   * it.
   */
  fileNamePattern: RegExp;
  /**
   * The lower-case file suffixes under which one skeleton may be exported, most preferred first. Files whose names
   * differ only in these suffixes count as one rig.
   */
  exportSuffixes?: string[];
  /**
   * Given a companion file such as an atlas, the paths at which the main file may be, relative to the companion's
   * folder. `*` means any file in that folder.
   */
  mainFilesFor?(name: string): string[];
  /**
   * Derives the rig's name, if it is not the main file's stem. Returns undefined if the rig is named after its folder
   * or archive.
   */
  nameOf?(fileName: string): string | undefined;
  /**
   * For a format that is usually zipped: the archive's extension, its main file, and extra files to keep although no
   * reader uses them.
   */
  archive?: { extension: string; main: string; extras: string[] };
  /** Readers are loaded only when a rig needs them. */
  read(source: Source): Promise<Rig>;
  /** `asBinary` says that the result will pass through `encodeBinary`, where keys have other sizes. */
  ikWriter?(source: Source, asBinary: boolean): Promise<IkWriter>;
  /** Like `read`, but with the numbers rounded as `encodeBinary` will round them. */
  readAtBinaryPrecision?(source: Source): Promise<Rig>;
  /** Converts a main file that `ikWriter` wrote to the format's binary form. */
  encodeBinary?(source: Source): Promise<Uint8Array>;
  /** Removes parts from a main file that `ikWriter` wrote. `prunings` is indexed by armature. */
  prune?(source: Source, prunings: Pruning[]): Promise<Uint8Array>;
  /**
   * Rewrites the rig's other files that list its bones, to match the result of `prune`. The keys are paths in
   * `source.folder`. Files that need no change are left out.
   */
  pruneCompanions?(source: Source, prunings: Pruning[]): Promise<Map<string, Uint8Array>>;
  /** The path of the baked main file, if that can differ from the source's path. `asBinary` is for `encodeBinary`. */
  bakedPath?(source: Source, asBinary: boolean): string;
  /** Releases up to 0.2.0 left the format's path constraints in a baked rig. */
  earlierBakesHavePaths?: boolean;
  /** `ikWriter` runs even for a rig without IK, which is otherwise copied. */
  rewritesWithoutIk?: boolean;
}
