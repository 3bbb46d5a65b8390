import type { Point, Rect } from '../../rig/geometry.js';
import { framesByPage } from '../sheet.js';
import { type Extras, extrasOf } from './extras.js';
import type { Target } from './target.js';
import { jsonFile } from './text.js';

/** Lists only, since Unity's JsonUtility reads no dictionaries. Rectangles and pivots have y up, as SpriteRect takes them. */
interface UnityFile {
  pages: { image: string; sprites: { name: string; rect: Rect; pivot: Point }[] }[];
  clips: { name: string; fps: number; loop: boolean; sprites: string[] }[];
  meta: { app: string; rigbake: Extras };
}

/** A slash would read as a folder in the project's menus. */
function spriteName(frame: { name: string }): string {
  return frame.name.replaceAll('/', '.');
}

export const unity: Target = {
  engine: 'Unity',
  pngOnly: true,
  premultipliedSetup:
    'turn off Alpha Is Transparency, and use a shader that blends One OneMinusSrcAlpha and leaves colour as it is',
  write(sheet) {
    const file: UnityFile = {
      pages: framesByPage(sheet).map((frames, index) => {
        const { image, height } = sheet.pages[index];
        const sprites = frames.map((frame) => {
          const { rect, offset } = frame;
          // A Unity sprite has no trim offset, so the offset goes into its pivot.
          const pivot = {
            x: (sheet.pivot.x - offset.x) / rect.width,
            y: (offset.y + rect.height - sheet.pivot.y) / rect.height,
          };
          return { name: spriteName(frame), rect: { ...rect, y: height - rect.y - rect.height }, pivot };
        });
        return { image, sprites };
      }),
      clips: sheet.clips.map(({ name, fps, loops, frames }) => ({
        name,
        fps,
        loop: loops,
        sprites: frames.map(spriteName),
      })),
      meta: { app: 'rigbake', rigbake: extrasOf(sheet) },
    };
    return [jsonFile(`${sheet.name}.unity.json`, file, 4)];
  },
};
