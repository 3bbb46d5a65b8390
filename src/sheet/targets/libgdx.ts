import { framesByPage } from '../sheet.js';
import { extrasFile } from './extras.js';
import type { Target } from './target.js';
import { textFile } from './text.js';

export const libgdx: Target = {
  engine: 'libGDX',
  rotation: 'counter-clockwise',
  pngOnly: true,
  write(sheet) {
    const { cell } = sheet;
    const filter = sheet.filter === 'nearest' ? 'Nearest' : 'Linear';
    const lines = framesByPage(sheet).flatMap((frames, index) => {
      const { image, width, height } = sheet.pages[index];
      // Older parsers read these keys by position, so there are no others.
      const regions = frames.flatMap(({ name, rect, offset, rotated }) => [
        name.slice(0, name.lastIndexOf('/')),
        `  rotate: ${rotated}`,
        `  xy: ${rect.x}, ${rect.y}`,
        `  size: ${rect.width}, ${rect.height}`,
        `  orig: ${cell.width}, ${cell.height}`,
        `  offset: ${offset.x}, ${cell.height - offset.y - rect.height}`,
        `  index: ${Number(name.slice(name.lastIndexOf('/') + 1))}`,
      ]);
      return [
        '',
        image,
        `size: ${width}, ${height}`,
        'format: RGBA8888',
        `filter: ${filter}, ${filter}`,
        'repeat: none',
        ...regions,
      ];
    });
    return [extrasFile(sheet), textFile(`${sheet.name}.atlas`, lines.slice(1))];
  },
};
