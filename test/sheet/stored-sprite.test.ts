import { expect, test } from 'vitest';
import { composePage } from '../../src/sheet/compose.js';
import { storedBytes, storeSprite } from '../../src/sheet/stored-sprite.js';
import { paint, same } from '../support/pictures.js';

const CLEAR = [0, 0, 0, 0];

/** Rows of every length and start, some empty and some with a hole. */
function raggedAt(x, y) {
  const [first, length] = [(y * 7) % 40, y % 9 ? (y * 37) % 700 : 0];
  return x >= first && x < first + length && x !== 300 ? [x & 255, y & 255, x >> 8, 255] : CLEAR;
}

test.each([
  ['as it is', 0],
  ['with its rim', 1],
])('a sprite of many bands comes back %s, across the strips of a page', (_, extrude) => {
  const rect = { x: 5, y: 3, width: 601, height: 700 };
  const store = new ArrayBuffer(8 + storedBytes(rect));
  storeSprite(paint(650, 710, raggedAt), rect, store, 8);
  const placement = { x: 11, y: 9, width: rect.width, height: rect.height, offset: 8 };
  const page = composePage({ width: 2000, height: 720, extrude, bleedMargin: 0, placements: [placement] }, store);

  const within = (place, length) => Math.min(length - 1, Math.max(0, place));
  const expected = paint(page.width, page.height, (across, down) => {
    const [x, y] = [within(across - 11, rect.width), within(down - 9, rect.height)];
    const isCovered = Math.max(Math.abs(across - 11 - x), Math.abs(down - 9 - y)) <= extrude;
    return isCovered ? raggedAt(rect.x + x, rect.y + y) : CLEAR;
  });
  expect(same(page, expected)).toBe(true);
});

test('the empty ends of rows take no room', () => {
  const size = { width: 90, height: 10 };
  const bar = paint(90, 10, (x) => (x >= 33 && x < 38 ? [1, 2, 3, 4] : CLEAR));
  const words = storeSprite(bar, { x: 0, y: 0, ...size }, new ArrayBuffer(storedBytes(size)), 0);
  expect(words).toHaveLength(2 * 10 + 1 + 5 * 10);
});
