import { escapeXml } from '../../support/xml.js';
import { framesByPage, type Sheet, type SheetFrame } from '../sheet.js';
import { extrasFile } from './extras.js';
import type { Target } from './target.js';
import { textFile, XML_DECLARATION } from './text.js';

function subTexture({ cell, pivot }: Sheet, { name, rect, offset, rotated }: SheetFrame): string {
  const attributes = {
    name: escapeXml(name),
    x: rect.x,
    y: rect.y,
    // Unlike in JSON, this is the size as stored.
    width: rotated ? rect.height : rect.width,
    height: rotated ? rect.width : rect.height,
    frameX: -offset.x,
    frameY: -offset.y,
    frameWidth: cell.width,
    frameHeight: cell.height,
    pivotX: pivot.x,
    pivotY: pivot.y,
    ...(rotated && { rotated }),
  };
  return `  <SubTexture ${Object.entries(attributes)
    .map(([key, value]) => `${key}="${value}"`)
    .join(' ')}/>`;
}

export const starling: Target = {
  engine: 'Starling',
  rotation: 'clockwise',
  prefersWholeClips: true,
  pngOnly: true,
  write: (sheet) => [
    extrasFile(sheet),
    ...framesByPage(sheet).map((frames, page) => {
      const { stem, image } = sheet.pages[page];
      const entries = frames.map((frame) => subTexture(sheet, frame));
      return textFile(`${stem}.xml`, [
        XML_DECLARATION,
        `<TextureAtlas imagePath="${escapeXml(image)}">`,
        ...entries,
        '</TextureAtlas>',
      ]);
    }),
  ],
};
