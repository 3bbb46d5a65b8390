// Removes duplicate frames: those with one pose before drawing, and those with the same pixels after it.
import type { FrameSet } from '../frames/frame-set.js';
import { frameBoxOf } from '../frames/framing.js';
import type { MeasuredFrame } from '../frames/measured.js';
import type { Point, Size } from '../rig/geometry.js';
import { getOrCreate } from '../support/get-or-create.js';
import { groupBy } from '../support/lists.js';
import type { Sprite } from './on-thread.js';

/** One sprite to draw. */
export interface SpriteJob {
  frameSet: FrameSet;
  /** The frames that show it. */
  frames: MeasuredFrame[];
  /** The first clip that shows it, counted through all the FrameSets. */
  clip: number;
  /** The sprite will be no larger than this once it is trimmed. */
  maxSize: Size;
}

/** Pixels that are stored once on a page, for all the jobs that drew them. */
export interface UniqueSprite {
  sprite: Sprite;
  /** `offset` is where that job's pixels lie in its cell. */
  users: { job: SpriteJob; offset: Point }[];
}

/** A job for each distinct pose or, on a grid, for each frame. `padded` gives the room that a size takes on a page. */
export function spriteJobsOf(frameSets: FrameSet[], isGrid: boolean, padded: (size: Size) => Size): SpriteJob[] {
  let clips = 0;
  return frameSets.flatMap((frameSet) => {
    const { framing } = frameSet;
    const all = frameSet.clips.flatMap(({ frames }) => {
      const clip = clips++;
      return frames.map((frame) => ({ frame, clip }));
    });
    return groupBy(all, ({ frame }) => (isGrid ? frame : frame.digest)).map((repeats) => {
      const [{ frame, clip }] = repeats;
      const size = isGrid ? framing.cell : (frameBoxOf(frame.extent, framing) ?? { width: 1, height: 1 });
      return { frameSet, frames: repeats.map((repeat) => repeat.frame), clip, maxSize: padded(size) };
    });
  });
}

/** `sprites` holds what each job drew into `memory`. Unless `merges` is set, every job keeps its own sprite. */
export function mergeIdentical(
  jobs: SpriteJob[],
  sprites: Sprite[],
  memory: SharedArrayBuffer,
  merges: boolean,
): UniqueSprite[] {
  const bytesOf = ({ offset, bytes }: Sprite): Buffer => Buffer.from(memory, offset, bytes);
  const all: UniqueSprite[] = [];
  const byFingerprint = new Map<string, UniqueSprite[]>();
  for (const [index, sprite] of sprites.entries()) {
    const alike = getOrCreate(byFingerprint, sprite.fingerprint, (): UniqueSprite[] => []);
    let unique = merges ? alike.find((other) => bytesOf(other.sprite).equals(bytesOf(sprite))) : undefined;
    if (!unique) {
      unique = { sprite, users: [] };
      all.push(unique);
      alike.push(unique);
    }
    unique.users.push({ job: jobs[index], offset: { x: sprite.rect.x, y: sprite.rect.y } });
  }
  return all;
}
