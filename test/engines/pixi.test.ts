import { expect, test } from 'vitest';
import { decode, pixelsOf } from '../support/pictures.js';
import { bake, bakeTwoPages, differences, doubled, expected, expectFrames, serve, snippets } from './browser.js';

const [PLAY, TRANSCODER] = snippets('PixiJS');
const SHOW = '(index) => hero.gotoAndStop(index)';

async function play(folder, code = PLAY, density = 1) {
  const page = await serve(folder, ['pixi.js/dist/pixi.min.js'], '', density);
  await page.evaluate(`(async () => {
    const { Application, Assets, AnimatedSprite, extensions, loadKTX2, setKTXTranscoderPath } = PIXI, app = new Application();
    await app.init({ width: 400, height: 400, backgroundAlpha: 0, preference: 'webgl', resolution: ${density}, autoDensity: true });
    document.body.append(app.canvas);
    ${code}
    window.hero = hero;
  })()`);
  return page;
}

const withTextureOptions = (options) =>
  PLAY.replace("'art/hero-0.json'", `{ src: 'art/hero-0.json', data: { textureOptions: ${JSON.stringify(options)} } }`);

test.each([{}, { rotate: true, frameName: '{clip}_{frame:2}' }])(
  'PixiJS plays a clip across pages, with %o',
  async (options) => {
    const page = await play(await bakeTwoPages('pixi', options));
    const state = await page.evaluate('[hero.playing, hero.loop, hero.animationSpeed * 60, hero.totalFrames]');
    expect(state).toEqual([true, true, 12, expected.length]);
    await expectFrames(page, SHOW);
  },
);

test('PixiJS draws premultiplied pages right with the setting that the warning names', async () => {
  const folder = await bakeTwoPages('pixi', { premultiply: true });
  await expectFrames(await play(folder, withTextureOptions({ alphaMode: 'premultiplied-alpha' })), SHOW);
  const [without] = await differences(await play(folder), SHOW);
  expect(without.worst).toBeGreaterThan(10);
});

test('PixiJS draws resolutions 1 and 2 at one size', async () => {
  const folder = await bake('pixi', { resolution: [1, 2] });
  const code = PLAY.replace(/.*\n/, () => snippets('Skins and resolutions')[0]);
  const [coarse, dense] = [await play(folder, code, 1), await play(folder, code, 2)];
  const measure = (page) => page.evaluate('[hero.texture.source.resolution, hero.width, hero.height]');
  const [, ...size] = await measure(coarse);
  expect([await measure(coarse), await measure(dense)]).toEqual([1, 2].map((resolution) => [resolution, ...size]));
  await expectFrames(coarse, SHOW);
  await expectFrames(dense, SHOW, await doubled());
});

test('PixiJS enlarges pixel art without new colours', async () => {
  const folder = await bake('pixel-art', { target: 'pixi', colors: 8, scale: 0.15 });
  const page = await play(folder, `${withTextureOptions({ scaleMode: 'nearest' })} hero.stop(); hero.scale.set(3);`);
  await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
  const shown = await decode(
    await page.screenshot({ clip: { x: 0, y: 0, width: 400, height: 400 }, omitBackground: true }),
  );
  expect(new Set(pixelsOf(shown).map(String)).size).toBe(8);
});

test.each([
  ['UASTC', undefined, 3],
  ['ETC1S', 80, 8],
])("PixiJS plays %s pages with its own package's transcoder", async (_, quality, levels) => {
  const page = await play(await bakeTwoPages('pixi', { imageFormat: 'ktx2', quality }), TRANSCODER + PLAY);
  expect(await page.evaluate('hero.texture.source.format')).toMatch(/^(bc|astc|etc)/);
  for (const { mean } of await differences(page, SHOW)) expect(mean).toBeLessThanOrEqual(levels);
});
