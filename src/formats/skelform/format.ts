import type { Format } from '../format.js';

export const skelForm: Format = {
  fileNamePattern: /\.skfe?$/i,
  archive: { extension: '.skf', main: 'armature.json', extras: ['thumbnail.png', 'readme.md'] },
  detect: ({ name, json }) =>
    /"bones"\s*:\s*\[/.test(json) && (name.toLowerCase() === 'armature.json' || /"parent_id"\s*:/.test(json)),
  mainFilesFor: (name) =>
    /^(editor\.json|thumbnail\.png|textures\.png|atlas\d+\.\w+)$/i.test(name) ? ['armature.json'] : [],
  nameOf: (name) => (name.toLowerCase() === 'armature.json' ? undefined : name.replace(/\.\w+$/, '')),
  read: async (source) => (await import('./read.js')).readSkelForm(source),
  ikWriter: async (source) => (await import('./write.js')).skelFormWriter(source),
  prune: async (source, prunings) => (await import('./prune.js')).pruneSkelForm(source, prunings),
  pruneCompanions: async (source, prunings) => (await import('./prune.js')).pruneEditorFile(source, prunings),
};
