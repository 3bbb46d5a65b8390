import { allAttachments } from './attachment-queries.js';
import type { Attachment } from './attachments.js';
import { tracksOf } from './clip-queries.js';
import { type Constraint, isIk, isPhysics } from './constraints.js';
import type { Armature } from './rig.js';

/** The names of the features that an armature uses, as `inspect` lists them. */
export function featuresOf(armature: Armature): string[] {
  const { bones, slots, clips, constraints } = armature;
  const attachments = new Set(allAttachments(armature).map(({ kind }) => kind));
  const shows = (kind: Attachment['kind']): boolean => attachments.has(kind);
  const has = (kind: Constraint['kind']): boolean => constraints.some((constraint) => constraint.kind === kind);
  const tracks = clips.flatMap(tracksOf);
  const features = {
    ik: constraints.some(isIk),
    physics: constraints.some(isPhysics),
    mesh: shows('mesh'),
    'mesh-deformation': tracks.some(({ target }) => target === 'deform'),
    'vector-art': shows('vector'),
    'nested-armature': shows('armature'),
    'hit-box': shows('box'),
    'draw-order': tracks.some(({ target }) => target === 'order'),
    'blend-mode': slots.some(({ blend }) => blend !== 'normal'),
    event: clips.some(({ events }) => events.length > 0),
    surface: bones.some(({ lattice }) => lattice),
    'path-constraint': has('path'),
    'blended-clip': clips.some(({ children }) => children.length > 0),
    'transform-constraint': has('transform'),
    slider: has('slider'),
    clipping: shows('clipping'),
    sequence: shows('flipbook'),
    point: shows('point'),
    'two-colour-tint':
      slots.some(({ rest }) => rest.darkRed + rest.darkGreen + rest.darkBlue > 0) ||
      tracks.some((track) => track.target === 'slots' && track.channel === 'darkRed'),
    'skin-bones': bones.some(({ skinOnly }) => skinOnly),
  };
  return Object.entries(features).flatMap(([name, isPresent]) => (isPresent ? name : []));
}
