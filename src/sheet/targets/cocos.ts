import { round } from '../../rig/geometry.js';
import { escapeXml } from '../../support/xml.js';
import { framesByPage, holdsOf, type Sheet, type SheetFrame } from '../sheet.js';
import { clipKey, extrasFile } from './extras.js';
import type { Target, TextFile } from './target.js';
import { textFile, XML_DECLARATION } from './text.js';

type PlistValue = string | number | boolean | PlistValue[] | { [key: string]: PlistValue };

/** Stands for an endless loop: the largest `loops` that fits a signed 32-bit integer. */
const LOOP_FOREVER = 2 ** 31 - 1;

function plistLines(value: PlistValue, indent: string): string[] {
  if (typeof value === 'string') return [`${indent}<string>${escapeXml(value)}</string>`];
  if (typeof value === 'boolean') return [`${indent}<${value}/>`];
  if (typeof value === 'number')
    return [Number.isInteger(value) ? `${indent}<integer>${value}</integer>` : `${indent}<real>${value}</real>`];
  const inner = `${indent}  `;
  if (Array.isArray(value)) {
    return value.length === 0
      ? [`${indent}<array/>`]
      : [`${indent}<array>`, ...value.flatMap((item) => plistLines(item, inner)), `${indent}</array>`];
  }
  const entries = Object.entries(value).flatMap(([key, item]) => [
    `${inner}<key>${escapeXml(key)}</key>`,
    ...plistLines(item, inner),
  ]);
  return [`${indent}<dict>`, ...entries, `${indent}</dict>`];
}

function plist(name: string, value: PlistValue): TextFile {
  return textFile(name, [XML_DECLARATION, '<plist version="1.0">', ...plistLines(value, ''), '</plist>']);
}

function frameProperties({ cell, pivot }: Sheet, { rect, offset, rotated }: SheetFrame): PlistValue {
  const size = `{${rect.width},${rect.height}}`;
  return {
    aliases: [],
    anchor: `{${round(pivot.x / cell.width)},${round(1 - pivot.y / cell.height)}}`,
    // From the cell's centre to the trimmed rectangle's, with y up.
    spriteOffset: `{${offset.x + (rect.width - cell.width) / 2},${(cell.height - rect.height) / 2 - offset.y}}`,
    spriteSize: size,
    spriteSourceSize: `{${cell.width},${cell.height}}`,
    textureRect: `{{${rect.x},${rect.y}},${size}}`,
    textureRotated: rotated,
  };
}

export const cocos: Target = {
  engine: 'Cocos',
  rotation: 'clockwise',
  sharesFrameCache: true,
  premultipliedSetup: 'turn off its own premultiplying, which cocos2d-x allows and Cocos2d-JS does not',
  scaleSetup: "the sprite's scale",
  write(sheet) {
    const pages = framesByPage(sheet).map((frames, page) => {
      const { stem, image, width, height } = sheet.pages[page];
      return plist(`${stem}.plist`, {
        frames: Object.fromEntries(frames.map((frame) => [frame.name, frameProperties(sheet, frame)])),
        metadata: {
          format: 3,
          premultiplyAlpha: sheet.premultiplied,
          size: `{${width},${height}}`,
          textureFileName: image,
        },
      });
    });
    const animations = sheet.clips.map((clip): [string, PlistValue] => {
      const frames = holdsOf(clip).map(({ frame, count }) => ({ spriteframe: frame.name, delayUnits: count }));
      return [clipKey(sheet, clip), { delayPerUnit: 1 / clip.fps, loops: clip.loops ? LOOP_FOREVER : 1, frames }];
    });
    const properties = { format: 2, spritesheets: pages.map(({ name }) => name) };
    return [
      extrasFile(sheet),
      ...pages,
      plist(`${sheet.name}.anims.plist`, { animations: Object.fromEntries(animations), properties }),
    ];
  },
};
