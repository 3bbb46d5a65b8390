import type { DampingConstraint, FabrikIk } from '../../rig/constraints.js';
import { parentsFirst } from '../../rig/order.js';
import type { Armature, Bone } from '../../rig/rig.js';
import { bendOf, type Document, type Family, textOf } from './document.js';

function readIk({ fields, prefix, joints, target }: Family, document: Document): FabrikIk {
  return {
    kind: 'fabrik-ik',
    name: document.bones[joints[0]].string('name'),
    bones: joints,
    target,
    arcAnchor: document.version >= 400 ? 'origin' : 'root',
    rest: {
      bend: bendOf(textOf(fields, `${prefix}constraint`)),
      arc: Number(textOf(fields, `${prefix}mode`) === 'Arc'),
      mimic: Number(fields.boolean(`${prefix}mimic_target`)),
    },
  };
}

/** Undefined for a bone whose physics is absent or has no effect. */
function readDamping(bone: number, document: Document): DampingConstraint | undefined {
  const physics = document.physicsOf(document.bones[bone]);
  if (!physics) return undefined;
  const { fields, prefix } = physics;
  const number = (key: string): number => fields.number(prefix + key);
  if (!['pos_damping', 'scale_damping', 'rot_damping', 'sway'].some((key) => number(key) > 0)) return undefined;
  const { x, y } = fields.point(`${prefix}global_pos`);
  return {
    kind: 'damping',
    name: document.bones[bone].string('name'),
    bones: [bone],
    rest: {
      positionDamping: number('pos_damping'),
      positionRatio: number('pos_ratio'),
      scaleDamping: number('scale_damping'),
      scaleRatio: number('scale_ratio'),
      rotationDamping: number('rot_damping'),
      sway: number('sway'),
      bounce: number('rot_bounce'),
    },
    initial: {
      position: { x, y: -y },
      scale: fields.point(`${prefix}global_scale`),
      rotation: -number('global_rot'),
      orbit: -number('global_orbit'),
      orbitVelocity: -number('global_orbit_vel'),
      orbitLag: -number('global_orbit_diff'),
    },
  };
}

/** The editor solves all IK families first, and then applies physics from the root outwards. */
export function readConstraints(document: Document, families: Family[], bones: Bone[]): Pick<Armature, 'constraints'> {
  const ik = families.filter(({ solved }) => solved).map((family) => readIk(family, document));
  const damping = parentsFirst(bones).flatMap((bone) => readDamping(bone, document) ?? []);
  return { constraints: [...ik, ...damping] };
}
