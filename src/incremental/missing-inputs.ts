// A job whose input is missing may only be mistyped or unmounted, so its earlier outputs stay. Jobs have no names,
// and the config may have been edited, so a record is tied to a job by what the two have in common.
import { type Job, outputFolderOfJob } from '../batch/jobs.js';
import { covers } from '../batch/list-files.js';
import { optionsHash } from '../batch/task-record.js';
import { folderKey } from '../output/paths.js';
import type { StoredRecord } from '../output/record.js';
import type { Plan } from './plan.js';
import type { ProjectRecords } from './project-records.js';

interface JobTraits {
  job: Job;
  /** The `folderKey` of its output folder. */
  out: string;
  options: string;
}

/** Gives a test of whether a record could be of a job that has a missing input. `found` holds the rigs of all tasks. */
export function heldByMissingInput(
  plan: Plan,
  records: ProjectRecords,
  found: Set<string>,
): (stored: StoredRecord) => boolean {
  if (plan.missingInputs.length === 0) return () => false;
  const jobs = plan.jobs.map(
    (job): JobTraits => ({
      job,
      out: folderKey(outputFolderOfJob(job)),
      options: optionsHash([job.settings], records.base),
    }),
  );
  const isFailing = ({ job }: JobTraits): boolean => plan.missingInputs.some((missing) => missing.job === job);
  const recordedFolders = new Set([...new Set([...records.own.values()].map(({ out }) => out))].map(folderKey));

  return (stored) => {
    const { command, options } = stored.record;
    const [rigs, out] = [records.rigsOf(stored), folderKey(stored.out)];
    const reads = ({ job }: JobTraits): boolean => job.inputs.some((input) => rigs.some((rig) => covers(input, rig)));
    const candidates = jobs.filter(({ job }) => (command ?? job.command) === job.command);
    const healthy = candidates.filter((traits) => !isFailing(traits) && traits.out === out && reads(traits));
    if (healthy.some((traits) => traits.options === options)) return false;
    const isFormerFolder = jobs.every((traits) => traits.out !== out);
    return candidates.filter(isFailing).some((failing) => {
      // An old cache does not know the options. Then only the removal of a rig that is gone is surely the other job's.
      const isAlike = options === undefined ? rigs.some((rig) => found.has(rig)) : options === failing.options;
      if (healthy.length > 0 && !isAlike) return false;
      // Outputs in a folder that no job names may be from before the failing job's `out` was changed.
      return failing.out === out || (isFormerFolder && (!recordedFolders.has(failing.out) || reads(failing)));
    });
  };
}
