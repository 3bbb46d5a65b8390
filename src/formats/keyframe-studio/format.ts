import { startsWith } from '../../support/text.js';
import type { Format } from '../format.js';

const BINARY_MAGIC = 'Keyframe Studio\0';

export const keyframeStudio: Format = {
  fileNamePattern: /\.kfs$/i,
  detect: ({ bytes, json }) => startsWith(bytes, BINARY_MAGIC) || /"hierarchy"\s*:\s*\[/.test(json),
  read: async (source) =>
    startsWith(source.bytes, BINARY_MAGIC)
      ? (await import('./v1.js')).readVersion1(source)
      : (await import('./v2.js')).readVersion2(source),
};
