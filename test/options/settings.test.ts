import path from 'node:path';
import { expect, test } from 'vitest';
import { frames } from '../../src/index.js';
import { readSettingsFile } from '../../src/options/settings-file.js';
import { folderWith } from '../support/files.js';
import { dragon, ok } from '../support/rigs.js';

const read = (text) => readSettingsFile(path.join(folderWith({ 'a.json': text }), 'a.json'));

test('a config or preset may have comments and trailing commas, and strings keep theirs', () => {
  const text = '\ufeff// Für das Spiel\r\n{ "a": [1, /* two */ 2, // last\r\n], "b": "//x,]", /* , */ }';
  expect(read(text)).toEqual({ a: [1, 2], b: '//x,]' });
});

test.each([
  ['/* one\ntwo */ {\n"a": 1 "b": 2 }', /line 3/],
  ['{ "a": [,] }', /not valid JSON/],
  ['{ "a": 1 } /* open', /not valid JSON/],
])('%j is still refused', (text, message) => {
  expect(() => read(text)).toThrow(message);
});

test.each([
  [{ at: 0, fps: 5 }, '--fps'],
  [{ at: 0, speed: 2 }, '--speed'],
  [{ at: 0, lastFrame: 'drop' }, '--last-frame'],
  [{ physics: false, warmup: 1 }, '--warmup'],
])('%j says that %s does not apply', async (options, flag) => {
  const { warnings } = ok(await frames(folderWith(dragon()), { ...options, out: folderWith() }));
  expect(warnings).toEqual([expect.stringContaining(`${flag} does not apply`)]);
});
