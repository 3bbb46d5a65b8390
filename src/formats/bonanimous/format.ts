import type { Format } from '../format.js';

const BONE_FILE = /\.bone\.json$/i;

export const bonanimous: Format = {
  fileNamePattern: BONE_FILE,
  // The content is a generic list of ids and offsets, so the file name must match too. The name also locates the clips
  // and the art.
  detect: ({ name, json }) => BONE_FILE.test(name) && json.trimStart().startsWith('['),
  mainFilesFor(name) {
    const stem = /^(.*?)(\.anim\.json|(\.out)?\.svg)$/is.exec(name)?.[1];
    return stem === undefined ? [] : [`${stem}.bone.json`];
  },
  nameOf: (name) => name.replace(BONE_FILE, ''),
  read: async (source) => (await import('./read.js')).readBonanimous(source),
};
