import fs from 'node:fs';
import path from 'node:path';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { frames, sheet } from '../../src/index.js';
import { Staging } from '../../src/output/staging.js';
import { rigbake, startRigbake } from '../support/cli.js';
import { bundledFfmpeg } from '../support/ffmpeg.js';
import { digest, folderWith, fox, listFiles, readJson, readText } from '../support/files.js';
import { dragon, ok, slide } from '../support/rigs.js';

const SMALL = { scale: 0.1, fps: 4 };

async function earlierBake() {
  const out = folderWith();
  ok(await sheet(fox, { out, ...SMALL }));
  return { out, before: digest(out) };
}

test('names from a rig stay inside the output folder, distinct and readable', async () => {
  const names = ['../x', 'a/b', 'a_b', 'CON', 'Walk', 'walk', '走る', '__proto__', '\x1b[31m', 'x'.repeat(300)];
  const cwd = folderWith(dragon({ animation: names.map((name) => slide(name, [0])) }));
  ok(await frames(cwd, { out: path.join(cwd, 'out'), name: '{clip}' }));
  const stems = ['___x', 'a_b', 'a_b_2', 'CON_', 'Walk', 'walk_2', '走る', '__proto__', '_[31m', 'x'.repeat(56)];
  expect(listFiles(path.join(cwd, 'out'))).toEqual(stems.map((stem) => `${stem}-0000.png`).sort());
  ok(await sheet(cwd, { out: path.join(cwd, 'sheet') }));
  expect(Object.keys(readJson(cwd, 'sheet', 'rig-0.json').animations)).toEqual(names);
  const { stdout, stderr } = await rigbake(['inspect', '.', 'lost\x1b[2J'], { cwd });
  expect(stdout + stderr).not.toContain('\x1b');
});

describe.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM', 'SIGKILL'])('after %s', (signal) => {
  const interrupt = async (args, out) => {
    const { child, done } = startRigbake([...args, '-o', out]);
    await vi.waitFor(() => expect(listFiles(out).some((name) => name.startsWith('.'))).toBe(true), {
      timeout: 60_000,
      interval: 10,
    });
    child.kill(signal);
    expect((await done).code).toBe({ SIGINT: 130, SIGTERM: 143, SIGKILL: null }[signal]);
  };

  test('the earlier sheet is whole, and the next run clears up', async () => {
    const { out, before } = await earlierBake();
    await interrupt(['sheet', fox, '--fps', '200', '--compression', 'small', '--max-size', '512'], out);
    expect(digest(out).filter((entry) => signal !== 'SIGKILL' || !entry.startsWith('.'))).toEqual(before);
    expect((await rigbake(['sheet', fox, '-o', out, '--scale', '0.1', '--fps', '4'])).code).toBe(0);
    expect(digest(out)).toEqual(before);
  });

  test('there is no video, and no ffmpeg lives on', async () => {
    const folder = folderWith({ ffmpeg: `#!/bin/sh\necho $$ > "$0.pid"\nexec "${bundledFfmpeg}" "$@"` });
    const [ffmpeg, out] = ['ffmpeg', 'out'].map((name) => path.join(folder, name));
    fs.chmodSync(ffmpeg, 0o755);
    await interrupt(['video', fox, '--loops', '200', '--ffmpeg', ffmpeg], out);
    const pid = Number(fs.readFileSync(`${ffmpeg}.pid`));
    // In a container, nothing may be there to collect an orphan that has ended.
    const hasEnded = () =>
      fs.existsSync(`/proc/${pid}/stat`) && /\) Z /.test(fs.readFileSync(`/proc/${pid}/stat`, 'utf8'));
    await vi.waitFor(() => hasEnded() || expect(() => process.kill(pid, 0)).toThrow(), { timeout: 60_000 });
    expect(listFiles(out).filter((name) => !name.startsWith('.'))).toEqual([]);
  });
});

test('a full disk leaves the earlier sheet whole', async () => {
  const { out, before } = await earlierBake();
  const fillDisk = `const fs = require('fs'), write = fs.writeFileSync; let room = 9;
    fs.writeFileSync = (...args) => { if (room-- < 0) throw Object.assign(new Error('full'), { code: 'ENOSPC' }); write(...args); };`;
  const nodeFlags = ['-r', path.join(folderWith({ 'full.cjs': fillDisk }), 'full.cjs')];
  const { code, stderr } = await rigbake(['sheet', fox, '-o', out, '--scale', '0.3', '--max-size', '256'], {
    nodeFlags,
  });
  expect([code, stderr, digest(out)]).toEqual([1, expect.stringMatching(/^error: .*the disk is full.*\n$/), before]);
});

test('if one file cannot take its name, the earlier ones come back', async () => {
  const { out, before } = await earlierBake();
  fs.mkdirSync(path.join(out, 'fox-1.json'));
  expect((await sheet(fox, { out, scale: 0.2, maxSize: 256 })).errors).toEqual([
    expect.stringContaining('a folder of that name'),
  ]);
  expect(digest(out)).toEqual(before);
});

describe('a file that another program holds open', () => {
  afterEach(() => vi.restoreAllMocks());

  /** Replaces a.png and a.json, while `codeFor` says how each rename fails. */
  function replaceBoth(codeFor) {
    const out = folderWith({ 'a.png': 'old page', 'a.json': 'old data' });
    const staging = new Staging(out);
    for (const name of ['a.png', 'a.json']) staging.write(name, ['new']);
    const rename = fs.renameSync;
    vi.spyOn(Atomics, 'wait').mockReturnValue('timed-out');
    vi.spyOn(fs, 'renameSync').mockImplementation((from, to) => {
      const code = codeFor(path.basename(from), path.basename(to));
      if (code) throw Object.assign(new Error(code), { code });
      rename(from, to);
    });
    let message = '';
    try {
      staging.commit();
    } catch (error) {
      message = error.message;
    }
    staging.clear();
    return { message, contents: listFiles(out).map((name) => readText(out, name)) };
  }

  test.each(['EPERM', 'EBUSY'])('is tried again after %s, and then the cause is named', (code) => {
    let refusals = 3;
    expect(replaceBoth(() => refusals-- > 0 && code)).toEqual({ message: '', contents: ['new', 'new'] });
    vi.restoreAllMocks();
    expect(replaceBoth((from) => from === 'a.png' && code)).toEqual({
      message: expect.stringMatching(/a\.png: .*another program holds it open/),
      contents: ['old data', 'old page'],
    });
  });

  test('stays the error when undoing fails too, and no earlier file is lost', () => {
    expect(replaceBoth((from, to) => (from === 'a.png' ? 'EBUSY' : to === 'a.json' && 'EIO'))).toEqual({
      message: expect.stringMatching(/a\.png: .*holds it open.*could not be put back from .*\.rigbake-earlier-/),
      contents: ['old data', 'old page'],
    });
  });
});
