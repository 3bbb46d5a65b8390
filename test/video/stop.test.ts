import fs from 'node:fs';
import { describe, expect, test, vi } from 'vitest';
import { video } from '../../src/index.js';
import { startRigbake } from '../support/cli.js';
import { fakeFfmpeg } from '../support/ffmpeg.js';
import { folderWith, fox, readText } from '../support/files.js';

const WAIT = { timeout: 60_000 };
/** Says that it is stuck, and then outlasts the test, deaf to all but SIGKILL. */
const HANG = `process.on('SIGTERM', () => {}).on('SIGINT', () => {});
  require('fs').writeFileSync(process.argv[1] + '.pid', String(process.pid));
  setTimeout(() => process.exit(), 200_000);`;
const encoding = (script) =>
  `if (process.argv.includes('-encoders')) console.log(' V..... libx264 '); else { ${script} }`;

const STUCK = {
  'is being probed': HANG,
  'reads no frames': encoding(HANG),
  'has all frames': encoding(`process.stdin.resume().on('end', () => { ${HANG} });`),
  'was started by a wrapper': encoding(
    `require('child_process').spawn(process.execPath, ['-e', ${JSON.stringify(HANG)}, __filename], { stdio: 'inherit' });`,
  ),
};

function isRunning(pid) {
  try {
    process.kill(pid, 0);
    // In a container, nothing may be there to collect an orphan that has ended.
    return !(fs.existsSync('/proc/self') && /\) Z /.test(readText(`/proc/${pid}/stat`)));
  } catch {
    return false;
  }
}

async function pidOnceStuck(ffmpeg) {
  await vi.waitFor(() => expect(readText(`${ffmpeg}.pid`)).not.toBe(''), WAIT);
  return Number(readText(`${ffmpeg}.pid`));
}

describe.skipIf(process.platform === 'win32')('an ffmpeg that is stuck', () => {
  test.each(Object.entries(STUCK))('and %s ends on an abort, and leaves nothing', async (_, script) => {
    const [ffmpeg, out, stop] = [fakeFfmpeg(script), folderWith(), new AbortController()];
    const run = video(fox, { out, ffmpeg, clip: 'walk', jobs: 1, signal: stop.signal });
    const pid = await pidOnceStuck(ffmpeg);
    stop.abort(new Error('enough'));
    await expect(run).rejects.toThrow('enough');
    await vi.waitFor(() => expect(isRunning(pid)).toBe(false), WAIT);
    expect(fs.readdirSync(out)).toEqual([]);
  });

  test.each(['is being probed', 'has all frames'])('and %s ends on one SIGTERM', async (state) => {
    const [ffmpeg, out] = [fakeFfmpeg(STUCK[state]), folderWith()];
    const { child, done } = startRigbake(['video', fox, '-o', out, '--clip', 'walk', '--ffmpeg', ffmpeg]);
    const pid = await pidOnceStuck(ffmpeg);
    child.kill('SIGTERM');
    expect([(await done).code, isRunning(pid), fs.readdirSync(out)]).toEqual([143, false, []]);
  });
});
