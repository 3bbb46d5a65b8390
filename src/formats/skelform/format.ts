import type { Format } from '../format.js';

export const skelForm: Format = {
  names: /\.skfe?$/i,
  archive: '.skf',
  detect: ({ name, json }) =>
    /"bones"\s*:\s*\[/.test(json) && (name.toLowerCase() === 'armature.json' || /"parent_id"\s*:/.test(json)),
  mainFilesFor: (name) =>
    /^(editor\.json|thumbnail\.png|textures\.png|atlas\d+\.\w+)$/i.test(name) ? ['armature.json'] : [],
  nameOf: (stem) => (stem.toLowerCase() === 'armature' ? undefined : stem),
  read: async (source) => (await import('./read.js')).readSkelForm(source),
};
