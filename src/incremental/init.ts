import fs from 'node:fs';
import path from 'node:path';
import { findRigs } from '../batch/find-rigs.js';
import { loadPreset } from '../options/presets.js';
import { contains, portablePath } from '../output/paths.js';
import { writeWhole } from '../output/staging.js';
import { RigbakeError } from '../support/errors.js';
import { DEFAULT_LIMITS } from '../support/limits.js';
import { CONFIG_NAME } from './config.js';

const SCHEMA = './node_modules/rigbake/schema/config.schema.json';
const OUT = 'baked';

/** Writes a first config into `folder`, with a job for each of its sub-folders that holds rigs. */
export async function writeFirstConfig(folder: string, preset: string): Promise<{ file: string; rigs: number }> {
  const file = path.join(folder, CONFIG_NAME);
  if (fs.existsSync(file)) throw new RigbakeError('it exists already', 'Edit it, or remove it first.', file);
  loadPreset(preset);
  const isOutput = (found: string): boolean => contains(path.join(folder, OUT), found);
  const { rigs, errors } = await findRigs([folder], DEFAULT_LIMITS, { skipsFor: () => isOutput });
  if (errors.length > 0) throw errors[0];

  const paths = rigs.map((rig) => portablePath(rig.file, folder).split('/'));
  const loose = paths.filter(({ length }) => length === 1).flat();
  const folders = [...new Set(paths.filter(({ length }) => length > 1).map(([top]) => top))];
  const isAlone = folders.length === 1 && loose.length === 0;
  const groups = [
    ...(loose.length > 0 ? [{ inputs: loose, out: OUT }] : []),
    ...folders.map((top) => ({ inputs: [top], out: isAlone ? OUT : `${OUT}/${top}` })),
  ];
  const config = {
    $schema: fs.existsSync(path.join(folder, SCHEMA)) ? SCHEMA : undefined,
    jobs: groups.map((group) => ({ command: 'sheet', ...group, preset, scale: 1 })),
  };
  writeWhole(folder, CONFIG_NAME, `${JSON.stringify(config, null, 2)}\n`);
  return { file, rigs: rigs.length };
}
