import { startsWith } from '../support/text.js';

export function isBinarySkeleton(bytes: Uint8Array): boolean {
  return startsWith(bytes, 'DBDT');
}
