import type { Format } from '../format.js';
import { bakedPath, isBinarySkeleton } from './skeleton-file.js';

/** The suffixes of skeleton files. Unity reads only .txt, .bytes, .json and .xml, so its users append one of those. */
const SUFFIXES = ['.json', '.json.txt', '.dbbin', '.dbbin.bytes', '.bytes', '.txt', '.xml'];

function rootTag(xml: string): string | undefined {
  return /<([a-z][\w:.-]*)/i.exec(xml.slice(0, 16384).replace(/<!--.*?(-->|$)/gs, ''))?.[1];
}

function mainFilesFor(name: string): string[] {
  if (/^texture(_\d+)?(\.\w+)*$/i.test(name)) return [...SUFFIXES.map((suffix) => `skeleton${suffix}`), '*'];
  const stem = /^(.*)_tex(ture)?(_\d+)?(\.\w+)*$/is.exec(name)?.[1];
  const stems = stem === undefined ? [] : [`${stem}_ske`, stem, `${stem}_skeleton`];
  const named = stems.flatMap((start) => SUFFIXES.map((suffix) => start + suffix));
  return stem === undefined && /(texture|atlas).*\.(json|xml|png)$/is.test(name) ? ['*'] : named;
}

export const dragonBones: Format = {
  fileNamePattern: /(_ske\.(json|bytes)|\.dbbin)$/i,
  detect: ({ bytes, json, xml }) =>
    isBinarySkeleton(bytes) || rootTag(xml) === 'dragonBones' || /"armature"\s*:\s*\[\s*[{\]]/.test(json),
  exportSuffixes: SUFFIXES,
  mainFilesFor,
  // Only the last extension is removed, even from Unity's double ones, since games load the outputs by this name.
  nameOf: (name) => name.replace(/(?<=.)(_ske)?\.\w+$/i, ''),
  read: async (source) => (await import('./read.js')).readDragonBones(source),
  ikWriter: async (source) => (await import('./write.js')).dragonBonesWriter(source),
  prune: async (source, prunings) => (await import('./prune.js')).pruneDragonBones(source, prunings),
  bakedPath,
  earlierBakesHavePaths: true,
};
