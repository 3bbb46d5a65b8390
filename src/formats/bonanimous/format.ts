import type { Format } from '../format.js';

const BONE_FILE = /\.bone\.json$/i;

export const bonanimous: Format = {
  names: BONE_FILE,
  // A list of ids and offsets could be anything, and only the name ties it to its clips and art.
  detect: ({ name, json }) => BONE_FILE.test(name) && json.trimStart().startsWith('['),
  mainFilesFor(name) {
    const stem = /^(.*?)(\.anim\.json|(\.out)?\.svg)$/is.exec(name)?.[1];
    return stem === undefined ? [] : [`${stem}.bone.json`];
  },
  nameOf: (name) => name.replace(BONE_FILE, ''),
  read: async (source) => (await import('./read.js')).readBonanimous(source),
};
