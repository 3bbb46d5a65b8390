// The real rigs that are timed, by their paths in a folder of samples. Without that folder, the fox stands in.
export const CUT_OUT = ['mecha_1502b', 'mecha_1406', 'mecha_1004d'].map((name) => ({
  file: `dragonbones/${name}/${name}_ske.json`,
  flags: [],
}));

export const SPINE = [
  { file: 'spine/spineboy-4.2/spineboy-pro.json', flags: ['--scale', '0.4'] },
  { file: 'spine/raptor-4.2/raptor-pro.json', flags: ['--scale', '0.3'] },
  { file: 'spine/mix-and-match-4.2/mix-and-match-pro.json', flags: ['--scale', '0.4', '--skin', 'full-skins/girl'] },
];

/** Rigs of Spine 4.2 and 4.3, which `rig-cost.mjs` can play. */
export const CONSTRAINED = [
  { file: 'spine/spineboy-4.2/spineboy-pro.json', flags: [] },
  { file: 'spine/raptor-4.2/raptor-pro.json', flags: [] },
  { file: 'spine/stretchyman-4.3/stretchyman-pro.json', flags: [] },
  { file: 'spine/tank-4.3/tank-pro.skel', flags: ['--keep', 'path'] },
  { file: 'spine/tank-4.3/tank-pro.skel', flags: [] },
];

export const SHIZUKU = {
  file: 'dragonbones/shizuku/shizuku_ske.json',
  flags: ['--clip', 'shake_01*', '--fit', '400x400'],
};
export const SKELLINGTON = { file: 'skelform/skellington-0.7.skf', flags: ['--fit', '512x512'] };
export const MESH_DRAGON = { file: 'dragonbones/mesh_dragon/龙_ske.json', flags: ['--fps', '60'] };
export const MESHES = [
  SHIZUKU,
  MESH_DRAGON,
  { file: 'dragonbones/ubbie_45/Ubbie.json', flags: ['--scale', '0.5'] },
  SKELLINGTON,
];
