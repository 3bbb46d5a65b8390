import { quote } from '../../support/errors.js';
import { escapeXml } from '../../support/xml.js';
import { framesByPage, framesOf, type Sheet, type SheetFrame } from '../sheet.js';
import { extrasFile } from './extras.js';
import type { Target } from './target.js';
import { textFile, XML_DECLARATION } from './text.js';

function subTexture({ cell, pivot }: Sheet, { name, rect, offset, rotated }: SheetFrame): string {
  const attributes = {
    name: escapeXml(name),
    x: rect.x,
    y: rect.y,
    // Unlike in the JSON targets, this is the size on the page, after rotation.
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

/** Starling builds a clip from the frames whose names begin with the clip's prefix, sorted as text. */
function selectionWarning(sheet: Sheet): string | undefined {
  const names = framesOf(sheet)
    .map(({ name }) => name)
    .sort();
  const unselectable = sheet.clips.find(({ frames, namePattern }) => {
    const selected = names.filter((name) => name.startsWith(namePattern.prefix));
    return selected.length !== frames.length || frames.some(({ name }, at) => name !== selected[at]);
  });
  const remedy = "a --frame-name such as '{clip}/{frame}' keeps clips apart and in order";
  return (
    unselectable &&
    `Starling cannot select clip ${quote(unselectable.name)} by the prefix ${quote(unselectable.namePattern.prefix)}; ${remedy}`
  );
}

export const starling: Target = {
  engine: 'Starling',
  rotation: 'clockwise',
  prefersWholeClips: true,
  pngOnly: true,
  premultipliedSetup: 'load it without premultiplying it again, which a BitmapData does',
  scaleSetup: "the sprite's scale",
  frameNameWarning: selectionWarning,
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
