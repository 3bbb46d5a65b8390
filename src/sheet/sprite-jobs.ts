// Deduplicates frames: by pose before drawing, and by pixels after drawing.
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
  /** The frames that show this sprite. */
  frames: MeasuredFrame[];
  /** The index of the first clip that shows this sprite, counted across all FrameSets. */
  clip: number;
  /** The sprite will be no larger than this once it is trimmed. */
  maxSize: Size;
}

/** Pixels that are stored once on a page, for all the jobs that drew them. */
export interface UniqueSprite {
  sprite: Sprite;
  /** The jobs that drew these pixels. `offset` is the sprite's position in that job's cell. */
  users: { job: SpriteJob; offset: Point }[];
}

/**
 * Makes a job for each distinct pose or, on a grid, for each frame. `padded` rounds a size up to the space that it
 * takes on a page.
 */
export function spriteJobsOf(frameSets: FrameSet[], isGrid: boolean, padded: (size: Size) => Size): SpriteJob[] {
  let clips = 0;
  return frameSets.flatMap((frameSet) => {
    const { framing } = frameSet;
    const all = frameSet.clips.flatMap(({ frames }) => {
      const clip = clips++;
      return frames.map((frame) => ({ frame, clip }));
    });
    return groupBy(all, ({ frame }) => (isGrid ? frame : frame.digest)).map((duplicates) => {
      const [{ frame, clip }] = duplicates;
      const size = isGrid ? framing.cell : (frameBoxOf(frame.extent, framing) ?? { width: 1, height: 1 });
      return { frameSet, frames: duplicates.map((duplicate) => duplicate.frame), clip, maxSize: padded(size) };
    });
  });
}

/** Merges sprites with identical pixels, if `deduplicate` is set. `sprites[i]` is what `jobs[i]` drew into `memory`. */
export function mergeIdentical(
  jobs: SpriteJob[],
  sprites: Sprite[],
  memory: SharedArrayBuffer,
  deduplicate: boolean,
): UniqueSprite[] {
  const bytesOf = ({ offset, bytes }: Sprite): Buffer => Buffer.from(memory, offset, bytes);
  const all: UniqueSprite[] = [];
  const byFingerprint = new Map<string, UniqueSprite[]>();
  for (const [index, sprite] of sprites.entries()) {
    const candidates = getOrCreate(byFingerprint, sprite.fingerprint, (): UniqueSprite[] => []);
    let unique = deduplicate ? candidates.find((other) => bytesOf(other.sprite).equals(bytesOf(sprite))) : undefined;
    if (!unique) {
      unique = { sprite, users: [] };
      all.push(unique);
      candidates.push(unique);
    }
    unique.users.push({ job: jobs[index], offset: { x: sprite.rect.x, y: sprite.rect.y } });
  }
  return all;
}
