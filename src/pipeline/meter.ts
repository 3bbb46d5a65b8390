import type { Survey } from './survey.js';
import type { Workshop } from './task.js';

/** Turns finished frames into progress. Each surveyed frame is drawn `times` times at each scale. */
export function frameMeter({ task, progress }: Workshop, surveys: Survey[], times = 1): (frames: number) => void {
  const total = times * task.settings.scale.length * surveys.reduce((sum, { extents }) => sum + extents.length, 0);
  let done = 0;
  return (frames) => {
    done += frames;
    progress(Math.min(1, done / total));
  };
}
