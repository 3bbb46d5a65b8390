import type { Rig } from '../rig/rig.js';
import type { KeyLayout, SolvedIk } from '../rig/solved-ik.js';
import type { RigFolder } from '../support/folder.js';
import type { Limits } from '../support/limits.js';

/** One file, in the folder that holds it. */
export interface Located {
  folder: RigFolder;
  path: string;
}

/** A rig's main file, and what its reader needs. */
export interface Source extends Located {
  bytes: Uint8Array;
  /** The rig's name. */
  name: string;
  limits: Limits;
  /** Files that the user named, since their names do not match the rig's. */
  atlases: Located[];
  art?: Located;
  warn(message: string): void;
}

/** The first look at a file. Of one that is neither JSON nor XML, a search gives only the first 1024 bytes. */
export interface FileHeader {
  name: string;
  bytes: Uint8Array;
  /** Empty unless the file begins like JSON. */
  json: string;
  /** Empty unless the file begins like XML. */
  xml: string;
}

/** Writes a rig's main file again, with keys in place of IK. */
export interface IkWriter extends KeyLayout {
  write(solved: SolvedIk): { path: string; bytes: Uint8Array };
}

export interface Format {
  /** Whether this is the main file of a rig. */
  detect(file: FileHeader): boolean;
  /** Names that promise a rig, so that a search reports a broken one instead of passing it by. */
  names: RegExp;
  /**
   * The endings, in lower case, of the forms in which one skeleton may lie in a folder, the preferred one first.
   * Files that differ only in these are twins, and count as one rig.
   */
  twinEndings?: string[];
  /** For another of a rig's files: the paths, from that file's folder, at which the main file may be. `*` is any. */
  mainFilesFor?(name: string): string[];
  /** The rig's name, where the main file's stem is not it. Undefined means that its folder or archive names it. */
  nameOf?(fileName: string): string | undefined;
  /** If rigs usually come zipped: the extension, the main file, and files that belong there although no reader needs them. */
  archive?: { extension: string; main: string; extras: string[] };
  /** Readers are loaded only when a rig needs them. */
  read(source: Source): Promise<Rig>;
  ikWriter?(source: Source): Promise<IkWriter>;
  /** Where `ikWriter` puts the main file, if not always in its place. */
  bakedPath?(source: Source): string;
  /** `ikWriter` runs even for a rig without IK, which is otherwise copied. */
  rewritesWithoutIk?: boolean;
}
