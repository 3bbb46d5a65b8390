import { setImmediate as nextTurn } from 'node:timers/promises';
import { describeRig, type RigInfo } from '../commands/inspect.js';
import { loadRigFile } from '../formats/load.js';
import type { Options } from '../options/options.js';
import { parseOptions } from '../options/parse.js';
import { resolveSettings } from '../options/settings.js';
import { withFile } from '../support/errors.js';
import { findRigs, passedOverWarning } from './find-rigs.js';

export interface Inspection {
  rigs: (RigInfo & { file: string })[];
  warnings: string[];
  errors: string[];
}

export async function inspectAll(inputs: string[], options: Options, signal: AbortSignal): Promise<Inspection> {
  const settings = resolveSettings('inspect', parseOptions(options, 'inspect', {}));
  const found = await findRigs(inputs, settings.limits, { signal });
  const inspection: Inspection = {
    rigs: [],
    warnings: found.passedOver.map(passedOverWarning),
    errors: found.errors.map(({ message }) => message),
  };
  for (const rig of found.rigs) {
    await nextTurn();
    signal.throwIfAborted();
    try {
      const info = await describeRig(await loadRigFile(rig, settings), settings.limits);
      inspection.rigs.push({ file: rig.file, ...info });
      inspection.warnings.push(...info.warnings.map((warning) => `${rig.file}: ${warning}`));
    } catch (error) {
      inspection.errors.push(withFile(error, rig.file).message);
    }
  }
  return inspection;
}
