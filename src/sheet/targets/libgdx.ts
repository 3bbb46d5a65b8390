import { distinctNames } from '../../support/names.js';
import type { NamePattern, Sheet } from '../sheet.js';
import { extrasFile } from './extras.js';
import type { Target } from './target.js';
import { textFile } from './text.js';

/** libGDX keeps a frame's number in the `index` key, so the region's name drops the number and its separator. */
function regionName({ prefix, suffix }: NamePattern): string {
  const name = prefix === '' ? suffix.replace(/^[-_./ ]/, '') : prefix.replace(/[-_./ ]$/, '') + suffix;
  // libGDX would read a line with a colon as a key and its value.
  return name.replaceAll(':', '_').trim();
}

/** The lines of each page's regions. */
function regionsByPage({ cell, pages, clips }: Sheet): string[][] {
  const regions = pages.map((): string[] => []);
  const names = distinctNames(
    clips.map(({ namePattern, id }) => regionName(namePattern) || id),
    (name) => name,
  );
  for (const [clip, { frames }] of clips.entries()) {
    for (const [index, { page, rect, offset, rotated }] of frames.entries()) {
      // Older parsers read these keys by position, so there are no others.
      regions[page].push(
        names[clip],
        `  rotate: ${rotated}`,
        `  xy: ${rect.x}, ${rect.y}`,
        `  size: ${rect.width}, ${rect.height}`,
        `  orig: ${cell.width}, ${cell.height}`,
        `  offset: ${offset.x}, ${cell.height - offset.y - rect.height}`,
        `  index: ${index}`,
      );
    }
  }
  return regions;
}

export const libgdx: Target = {
  engine: 'libGDX',
  rotation: 'counter-clockwise',
  pngOnly: true,
  premultipliedSetup: 'draw it after batch.setBlendFunction(GL20.GL_ONE, GL20.GL_ONE_MINUS_SRC_ALPHA)',
  scaleSetup: "the sprite's scale",
  write(sheet) {
    const filter = sheet.filter === 'nearest' ? 'Nearest' : 'Linear';
    const lines = regionsByPage(sheet).flatMap((regions, page) => {
      const { image, width, height } = sheet.pages[page];
      return [
        '',
        image,
        `size: ${width}, ${height}`,
        'format: RGBA8888',
        `filter: ${filter}, ${filter}`,
        'repeat: none',
        ...(sheet.premultiplied ? ['pma: true'] : []),
        ...regions,
      ];
    });
    return [extrasFile(sheet), textFile(`${sheet.name}.atlas`, lines.slice(1))];
  },
};
