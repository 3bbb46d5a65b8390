import { round } from '../../rig/geometry.js';
import { distinctNames } from '../../support/names.js';
import type { Sheet, SheetClip, SheetFrame } from '../sheet.js';
import { extrasFile } from './extras.js';
import type { Target } from './target.js';
import { textFile } from './text.js';

/** A class name that needs no escaping in a selector. */
function className(name: string): string {
  return name.replace(/[^\p{L}\p{M}\p{N}_-]+/gu, '_').replace(/^(?=[\d-])/, '_');
}

/**
 * Each page of the clip is a background layer, so that none has to load during playback.
 * A keyframe moves the layers that it does not use outside the element.
 */
function clipRules(sheet: Sheet, { frames, fps, loops }: SheetClip, name: string): string[] {
  const { cell, pivot, resolution = 1 } = sheet;
  const lengths = (...pixels: number[]): string =>
    pixels.map((length) => `${round(length / resolution, 4)}px`).join(' ');
  const pages = [...new Set(frames.map(({ page }) => page))];
  const position = ({ page, rect }: SheetFrame): string =>
    pages.map((layer) => (layer === page ? lengths(-rect.x, -rect.y) : lengths(cell.width + 1, 0))).join(', ');
  const keyframes = [...frames, frames[frames.length - 1]].map((frame, index) => {
    return `  ${round((100 * index) / frames.length, 4)}% { background-position: ${position(frame)}; }`;
  });
  const sizes = pages.map((page) => lengths(sheet.pages[page].width, sheet.pages[page].height));
  return [
    `.${name} {`,
    `  width: ${lengths(cell.width)};`,
    `  height: ${lengths(cell.height)};`,
    `  margin: ${lengths(-pivot.y)} 0 0 ${lengths(-pivot.x)};`,
    `  background-image: ${pages.map((page) => `url("${encodeURIComponent(sheet.pages[page].image)}")`).join(', ')};`,
    ...(resolution === 1 ? [] : [`  background-size: ${sizes.join(', ')};`]),
    '  background-repeat: no-repeat;',
    ...(sheet.filter === 'nearest' ? ['  image-rendering: pixelated;'] : []),
    `  animation: ${name} ${round(frames.length / fps)}s step-end ${loops ? 'infinite' : 'forwards'};`,
    '}',
    `@keyframes ${name} {`,
    ...keyframes,
    '}',
  ];
}

export const css: Target = {
  engine: 'CSS',
  grid: true,
  straightAlphaOnly: true,
  unnamedFrames: true,
  write(sheet) {
    const names = distinctNames(sheet.clips.map(({ id }) => className(`${sheet.name}-${id}`)));
    const rules = sheet.clips.flatMap((clip, index) => clipRules(sheet, clip, names[index]));
    return [extrasFile(sheet), textFile(`${sheet.name}.css`, ['@charset "UTF-8";', ...rules])];
  },
};
