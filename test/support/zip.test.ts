import { zipSync } from 'fflate';
import { expect, test } from 'vitest';
import { loadRig } from '../../src/index.js';
import { crc32 } from '../../src/support/bytes.js';
import { dragon, showing, tile } from './rigs.js';

/** A zipped rig that shows `name`, and whose image is stored under these bytes, without the UTF-8 flag. */
function zipped(name, stored, extra, more = []) {
  const placeholder = 'Q'.repeat(stored.length);
  const skeleton = dragon(showing({ name }, ...more))['rig_ske.json'];
  const zip = Buffer.from(zipSync({ 'a.json': skeleton, 'b.png': tile, [placeholder]: [tile, { extra }] }));
  for (const at of [zip.indexOf(placeholder), zip.lastIndexOf(placeholder)]) stored.copy(zip, at);
  return zip;
}

function unicodePath(madeFor, name) {
  const field = Buffer.concat([Buffer.from([1, 0, 0, 0, 0]), Buffer.from(name)]);
  field.writeUInt32LE(crc32(madeFor), 1);
  return { 28789: field };
}

const dos = Buffer.from('\x84\xa5\xe1.png', 'latin1');
const gbk = Buffer.from('\xc1\xfa.png', 'latin1');

test.each([
  ['marked as UTF-8', zipSync(dragon(showing({ name: '龙' }), { '龙.png': tile }))],
  ['in UTF-8 without the mark', zipped('龙', Buffer.from('龙.png'))],
  ['in code page 437', zipped('äÑß', dos)],
  ['in a Unicode path field', zipped('龙', gbk, unicodePath(gbk, '龙.png'))],
  ['beside a Unicode path made for another name', zipped('äÑß', dos, unicodePath(gbk, '龙.png'))],
])('a name %s is read', async (_, zip) => {
  const rig = await loadRig(zip);
  expect([(await rig.draw()).width, rig.warnings]).toEqual([8, []]);
});

test('where a name in another code page is missed, the message says so', async () => {
  await expect(loadRig(zipped('龙', gbk))).rejects.toThrow(/UTF-8 names/);
  expect((await loadRig(zipped('龙', gbk, undefined, [{ name: 'b' }]))).warnings.join()).toMatch(/UTF-8 names/);
});
