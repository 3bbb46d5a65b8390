import fs from 'node:fs';
import path from 'node:path';
import { couldBeMainFile } from '../formats/detect.js';
import { beginsLikeJson, probeFile } from '../formats/probe.js';
import { displayPath, foldersAbove, lstatOf } from '../output/paths.js';
import { codeOf, messageOf, RigbakeError } from '../support/errors.js';
import { statOf } from '../support/files.js';
import type { Limits } from '../support/limits.js';

function whyUnreachable(file: string): RigbakeError | undefined {
  const deadLink = foldersAbove(file).find((folder) => lstatOf(folder) && !statOf(folder));
  if (deadLink !== undefined) {
    const reason = `it lies behind ${displayPath(deadLink)}, a link to a folder that is not there`;
    return new RigbakeError(reason, 'Restore that folder, or remove the link.');
  }
  try {
    fs.opendirSync(path.dirname(file)).closeSync();
    fs.lstatSync(file);
  } catch (error) {
    if (!['ENOENT', 'ENOTDIR'].includes(codeOf(error) ?? ''))
      return new RigbakeError(`it cannot be reached (${messageOf(error)})`, 'Check the permissions of its folder.');
  }
  return undefined;
}

async function whyUnreadable(file: string, limits: Limits): Promise<RigbakeError | undefined> {
  if (!lstatOf(file) || statOf(file)?.isDirectory() || !couldBeMainFile(path.basename(file))) return undefined;
  const probe = await probeFile(file, limits);
  if (probe.kind === 'broken') return probe.error;
  // Valid JSON that is no rig was put there on purpose. Any other content may be the remains of a crash.
  if (probe.kind === 'rig' || beginsLikeJson(file)) return undefined;
  return new RigbakeError('it is damaged, or no rig any more', 'Restore it, or remove it.');
}

/** Explains why no search finds a rig that was baked before. Undefined if the rig has really been removed. */
export async function lostSourceError(file: string, limits: Limits): Promise<RigbakeError | undefined> {
  const error = whyUnreachable(file) ?? (await whyUnreadable(file, limits));
  return error && new RigbakeError(error.reason, `${error.remedy} Its earlier outputs stay.`, displayPath(file));
}
