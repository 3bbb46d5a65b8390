import { expect, test } from 'vitest';
import { bake, bakeTwoPages, doubled, expected, expectFrames, serve, snippets } from './browser.js';

test.each([
  ['phaser', 'Phaser', bakeTwoPages],
  ['phaser', 'Phaser', (preset) => bake(preset, { frameName: '{frame:2}-{clip}' })],
  ['aseprite', 'Aseprite', bake],
  ['starling', 'Starling', bakeTwoPages],
  ['starling', 'Starling', (preset) => bakeTwoPages(preset, { frameName: '{clip}_{frame:2}.png' })],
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

test('KAPLAY plays the aseprite preset', async () => {
  const page = await serve(await bake('aseprite', { columns: 8 }), ['kaplay/dist/kaplay.js']);
  await page.evaluate(`(async () => {
    kaplay({ width: 400, height: 400, background: [0, 0, 0, 0], loadingScreen: false });
    ${snippets('KAPLAY')[0]}
    window.hero = hero;
  })()`);
  await page.waitForFunction('hero.frame > 0');
  expect(await page.evaluate('[hero.getCurAnim().speed, hero.getCurAnim().loop]')).toEqual([12, true]);
  await expectFrames(page, '(index) => { hero.stop(); hero.frame = index; }');
});

test('melonJS plays the aseprite preset', async () => {
  const page = await serve(await bake('aseprite', { columns: 8 }));
  await page.evaluate(`(async () => {
    const me = await import('/modules/melonjs/build/index.js');
    await new Promise(me.device.onReady);
    me.video.init(400, 400, { renderer: me.video.CANVAS, transparent: true, consoleHeader: false });
    me.event.on(me.event.GAME_BEFORE_DRAW, () => { me.video.renderer.getContext().clearRect(0, 0, 400, 400); me.game.repaint(); });
    me.state.change(me.state.DEFAULT, true);
    ${snippets('melonJS')[0]}
    window.hero = hero;
  })()`);
  await page.waitForFunction('hero.getCurrentAnimationFrame() > 0');
  expect(await page.evaluate('hero.anim.walk.frames.map(({ delay }) => delay)')).toEqual(expected.map(() => 1000 / 12));
  await expectFrames(page, '(index) => { hero.pause(); hero.setAnimationFrame(index); }');
});

const SEEK_CSS =
  '(index) => { const [run] = document.getAnimations(); run.pause(); run.currentTime = (index + 0.5) * 1000 / 12; }';

test('Chromium plays the css preset across pages', async () => {
  await expectFrames(await serve(await bakeTwoPages('css'), [], snippets('CSS')[0]), SEEK_CSS);
});

test('the css preset at resolution 2 has the same size, and fills a dense screen', async () => {
  const html = snippets('CSS')[0].replace('hero.css', 'hero@2x.css').replace('hero-walk', 'hero_2x-walk');
  await expectFrames(
    await serve(await bake('css', { resolution: 2, maxSize: 580 }), [], html, 2),
    SEEK_CSS,
    await doubled(),
  );
});

test.each([{}, { rotate: true, frameName: '{clip}{frame:2}' }])(
  'Cocos plays a clip across pages, with %o',
  async (options) => {
    const page = await serve(
      await bakeTwoPages('cocos', options),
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
      '(index) => { hero.stopAllActions(); hero.setSpriteFrame(cc.animationCache.getAnimation("hero/walk").getFrames()[index].getSpriteFrame()); }',
    );
  },
);
