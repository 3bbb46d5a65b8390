import type { Fields } from '../../support/json.js';
import { enforce, type Limits } from '../../support/limits.js';
import { entriesOf } from './skeleton/values.js';

const DRAWN_TYPES = /^(region|mesh|linkedmesh)$/i;
/** A sequence's frame number is part of a file name, which cannot be longer than this. */
const MAX_DIGITS = 255;

function frameCount(attachment: Fields): number {
  if (!DRAWN_TYPES.test(attachment.string('type', 'region'))) return 0;
  return Math.max(1, attachment.object('sequence').integer('count'));
}

/**
 * The names of the regions that an attachment shows: one for each frame of a sequence, and none if it is never drawn.
 */
export function regionNames(key: string, attachment: Fields): string[] {
  const path = attachment.string('path', attachment.string('name', key));
  const sequence = attachment.object('sequence');
  const digits = Math.min(sequence.integer('digits'), MAX_DIGITS);
  return Array.from({ length: frameCount(attachment) }, (_, frame) =>
    attachment.has('sequence') ? path + String(sequence.integer('start', 1) + frame).padStart(digits, '0') : path,
  );
}

/** Every region that a skeleton can show, each once. */
export function wantedRegions(root: Fields, limits: Limits): string[] {
  const skins = Array.isArray(root.raw.skins)
    ? root.objects('skins').map((skin) => skin.object('attachments'))
    : entriesOf(root.object('skins')).map(([, skin]) => skin);
  const attachments = skins.flatMap(entriesOf).flatMap(([, slot]) => entriesOf(slot));
  const frames = attachments.reduce((sum, [, attachment]) => sum + frameCount(attachment), 0);
  enforce(limits, 'frames', frames, "Check the rig's sequences");
  return [...new Set(attachments.flatMap(([key, attachment]) => regionNames(key, attachment)))];
}
