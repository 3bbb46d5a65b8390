import { mainFileOf, type Task } from '../commands/command.js';
import { realPath } from '../output/paths.js';
import { quote } from '../support/errors.js';

export interface NamedFrames {
  task: Task;
  frameNames?: string[];
}

/** One warning for each rig whose frames are named like those of an earlier one. */
export function sharedFrameNameWarnings(results: NamedFrames[]): string[] {
  const owners = new Map<string, string>();
  const warnings = new Map<string, string>();
  for (const { task, frameNames = [] } of results) {
    const file = mainFileOf(task);
    for (const name of frameNames) {
      const owner = owners.get(name) ?? file;
      owners.set(name, owner);
      if (owner === file || warnings.has(file) || realPath(owner) === realPath(file)) continue;
      warnings.set(
        file,
        `${file}: its frames have the same names as those of ${owner}, such as ${quote(name)}, and PixiJS and Cocos keep ` +
          "all frames in one cache; tell them apart with --frame-name '{folder}/{rig}/{clip}/{frame}', or with {folder} in --name",
      );
    }
  }
  return [...warnings.values()];
}
