import { round } from '../../rig/geometry.js';
import { distinctNames } from '../../support/names.js';
import type { Sheet, SheetClip, SheetFrame } from '../sheet.js';
import { extrasFile } from './extras.js';
import type { Target } from './target.js';
import { textFile } from './text.js';

/** Needs no escaping in a selector. */
function className(name: string): string {
  return name.replace(/[^\p{L}\p{M}\p{N}_-]+/gu, '_').replace(/^(?=[\d-])/, '_');
}

/** Every page of the clip is a layer, so none has to load mid-play. Those not in use lie beyond the element's edge. */
function clipRules(sheet: Sheet, { frames, fps, loops }: SheetClip, name: string): string[] {
  const { cell, pivot } = sheet;
  const pages = [...new Set(frames.map(({ page }) => page))];
  const position = ({ page, rect }: SheetFrame): string =>
    pages.map((layer) => (layer === page ? `${-rect.x}px ${-rect.y}px` : `${cell.width + 1}px 0px`)).join(', ');
  const keyframes = [...frames, frames[frames.length - 1]].map((frame, index) => {
    return `  ${round((100 * index) / frames.length, 4)}% { background-position: ${position(frame)}; }`;
  });
  return [
    `.${name} {`,
    `  width: ${cell.width}px;`,
    `  height: ${cell.height}px;`,
    `  margin: ${-pivot.y}px 0 0 ${-pivot.x}px;`,
    `  background-image: ${pages.map((page) => `url("${encodeURIComponent(sheet.pages[page].image)}")`).join(', ')};`,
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
  write(sheet) {
    const names = distinctNames(sheet.clips.map(({ id }) => className(`${sheet.name}-${id}`)));
    const rules = sheet.clips.flatMap((clip, index) => clipRules(sheet, clip, names[index]));
    return [extrasFile(sheet), textFile(`${sheet.name}.css`, ['@charset "UTF-8";', ...rules])];
  },
};
