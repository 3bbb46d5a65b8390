import type { WriterContext } from '../frames/context.js';
import { countFrames, type FrameSet, scaleKey } from '../frames/frame-set.js';
import { originOf } from '../frames/framing.js';
import { frameCounter } from '../frames/progress.js';
import { requestOf } from '../frames/request.js';
import { areaOf } from '../rig/rects.js';
import { groupBy, inChunks } from '../support/lists.js';
import { counted, formatBytes } from '../support/words.js';
import { fileNames } from './names.js';
import type * as onThread from './on-thread.js';

const PIXELS_PER_CALL = 2 ** 21;

/** Resolves to the number of bytes written. */
async function writeFrameSet(
  { settings, threads, staging }: WriterContext,
  frameSet: FrameSet,
  advance: (frames: number) => void,
): Promise<number> {
  const { setup, clips, size, framing } = frameSet;
  const call = threads.caller<typeof onThread>();
  const files = clips.flatMap((clip) =>
    fileNames(frameSet, clip, size).map((name, index) => ({ name, frame: requestOf(clip.frames[index], framing) })),
  );
  let bytes = 0;
  const chunks = inChunks(files, PIXELS_PER_CALL, () => areaOf(framing.cell)).map(async (chunk) => {
    const frames = chunk.map(({ frame }) => frame);
    const pngs = await call('drawPngs', { setup, frames, framing, compression: settings.compression });
    for (const [at, png] of pngs.entries()) bytes += staging.write(chunk[at].name, [png]);
    advance(chunk.length);
  });
  await Promise.all(chunks);
  return bytes;
}

/** The prefix of a summary line: the clip's name under --cell clip, otherwise empty. */
function cellLabel({ settings, clips }: FrameSet): string {
  return settings.cell === 'clip' ? `${clips[0].name}: ` : '';
}

/** Writes an untrimmed PNG of each frame, and a note for each cell. */
export async function writePngFrames(context: WriterContext, frameSets: FrameSet[]): Promise<void> {
  const advance = frameCounter(frameSets, context.progress);
  for (const skins of groupBy(frameSets, (set) => `${scaleKey(set)} ${cellLabel(set)}`)) {
    const sizes = await Promise.all(skins.map((frameSet) => writeFrameSet(context, frameSet, advance)));
    const { framing } = skins[0];
    const { x, y } = originOf(framing);
    const frames = counted(countFrames(skins.flatMap(({ clips }) => clips)), 'frame');
    const bytes = formatBytes(sizes.reduce((sum, size) => sum + size, 0));
    const cell = `${framing.cell.width}x${framing.cell.height}`;
    context.note(`${cellLabel(skins[0])}${frames} of ${cell}, origin at ${x},${y}, ${bytes}`);
  }
}
