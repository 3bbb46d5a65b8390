import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { difference } from '../support/pictures.js';
import { bake, expected, serve, snapshot, snippets } from './browser.js';

const TWO_PAGES = { maxSize: 290 };

/** `show` is the source of a page function that draws the frame with a given index. */
async function expectFrames(page, show) {
  for (const [index, frame] of expected.entries()) {
    await page.evaluate(`(${show})(${index})`);
    await page.evaluate(() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))));
    expect(difference(await snapshot(page), frame).worst, `frame ${index}`).toBeLessThanOrEqual(3);
  }
}

async function bakeTwoPages(preset, options = {}) {
  const out = await bake(preset, { ...TWO_PAGES, ...options });
  expect(fs.existsSync(path.join(out, 'hero-1.png'))).toBe(true);
  return out;
}

test.each([false, true])('PixiJS plays a clip across pages, with rotate %s', async (rotate) => {
  const page = await serve(await bakeTwoPages('pixi', { rotate }), ['pixi.js/dist/pixi.min.js']);
  await page.evaluate(`(async () => {
    const { Application, Assets, AnimatedSprite } = PIXI, app = new Application();
    await app.init({ width: 400, height: 400, backgroundAlpha: 0, preference: 'webgl' });
    document.body.append(app.canvas);
    ${snippets('PixiJS')[0]}
    window.hero = hero;
  })()`);
  expect(await page.evaluate('[hero.playing, hero.loop, hero.animationSpeed * 60, hero.totalFrames]')).toEqual([
    true,
    true,
    12,
    expected.length,
  ]);
  await expectFrames(page, '(index) => hero.gotoAndStop(index)');
});

test.each([
  ['phaser', 'Phaser', bakeTwoPages],
  ['aseprite', 'Aseprite', bake],
  ['starling', 'Starling', bake],
  ['grid', 'Plain grid', bake],
])('Phaser plays the %s preset', async (preset, heading, bakeIt) => {
  const page = await serve(await bakeIt(preset), ['phaser/dist/phaser.min.js']);
  await page.evaluate(`new Promise((ready) => {
    ${snippets(heading)[0]}
    const scene = { preload, create() { create.call(this); window.hero = this.children.list[0]; ready(); } };
    new Phaser.Game({ type: Phaser.WEBGL, width: 400, height: 400, transparent: true, banner: false, audio: { noAudio: true }, scene });
  })`);
  const [isPlaying, duration] = await page.evaluate('[hero.anims.isPlaying, hero.anims.currentAnim.duration]');
  expect([isPlaying, duration]).toEqual([true, expect.closeTo((1000 * expected.length) / 12, -0.5)]);
  await expectFrames(page, '(index) => void hero.anims.pause(hero.anims.currentAnim.frames[index])');
});

test('Chromium plays the css preset across pages', async () => {
  const page = await serve(await bakeTwoPages('css'), [], snippets('CSS')[0]);
  await expectFrames(
    page,
    '(index) => { const [run] = document.getAnimations(); run.pause(); run.currentTime = (index + 0.5) * 1000 / 12; }',
  );
});

test.each([false, true])('Cocos plays a clip across pages, with rotate %s', async (rotate) => {
  const page = await serve(
    await bakeTwoPages('cocos', { rotate }),
    ['cocos-html5-ts/lib/cocos2d-3.17.js'],
    '<canvas id="game" width="400" height="400"></canvas>',
  );
  await page.evaluate(`new Promise((ready) => {
    cc.game.run({ id: 'game', renderMode: 1, debugMode: 0, frameRate: 60 }, () => {
      cc.director.setClearColor(cc.color(0, 0, 0, 0));
      cc._canvas.style.background = 'none';
      const scene = new cc.Scene();
      cc.director.runScene(scene);
      scene.addChild = function (child) { cc.Scene.prototype.addChild.call(this, child); window.hero = child; ready(); };
      ${snippets('Cocos')[0]}
    });
  })`);
  expect(await page.evaluate('cc.animationCache.getAnimation("hero/walk").getDuration()')).toBeCloseTo(
    expected.length / 12,
    3,
  );
  await expectFrames(
    page,
    '(index) => { hero.stopAllActions(); hero.setSpriteFrame("hero/walk/" + String(index).padStart(4, "0")); }',
  );
});
