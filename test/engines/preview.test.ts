import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { decode, difference, paint, pixelAt } from '../support/pictures.js';
import { bake, expected, visit } from './browser.js';

test.each(['json', 'libgdx'])('the preview of %s plays, scrubs and shows overlays from file://', async (preset) => {
  const out = await bake(preset, { preview: true, socket: 'hand', rotate: true, maxSize: 150 });
  const page = await visit(pathToFileURL(path.join(out, 'hero.html')).href);
  await page.waitForFunction(() => document.getElementById('scrubber').value > 1);
  await page.selectOption('#zoom', '1');
  await page.selectOption('#background', 'black');
  const { width, height } = expected[0];
  const shown = async () => {
    const stage = await decode(await page.locator('#stage').screenshot());
    return paint(width, height, (x, y) => pixelAt(stage, x + 16, y + 16));
  };
  const onBlack = (frame) =>
    paint(width, height, (x, y) =>
      pixelAt(frame, x, y).map((level, channel, [, , , alpha]) => (channel === 3 ? 255 : (level * alpha) / 255)),
    );

  // Centring can put the canvas on half a pixel.
  await page.addStyleTag({ content: '#stage { margin: 0 auto auto 0 } header { height: 60px }' });
  for (const id of ['#show-pivot', '#show-sockets']) await page.uncheck(id);
  for (const [index, frame] of expected.entries()) {
    await page.fill('#scrubber', String(index));
    expect(difference(await shown(), onBlack(frame)).worst, `frame ${index}`).toBeLessThanOrEqual(3);
  }
  for (const id of ['#show-pivot', '#show-sockets', '#show-rects']) {
    await page.check(id);
    expect(difference(await shown(), onBlack(expected.at(-1))).worst, id).toBeGreaterThan(50);
    await page.uncheck(id);
  }
});
