import type { IkValues } from '../rig/constraints.js';
import type { ConstraintValues } from '../rig/listed-constraints.js';
import type { Armature } from '../rig/rig.js';
import type { BoneValues, SlotValues } from '../rig/values.js';

/** The local values of an armature at one time, before anything is solved. */
export interface Sample {
  bones: BoneValues[];
  slots: SlotValues[];
  ik: IkValues[];
  constraints: ConstraintValues[];
  /** Sparse: a number that is missing is 0. */
  deforms: Map<number, number[]>;
  /** The frame of each flip-book that a track runs. */
  flipbooks: Map<number, number>;
  /** By spring constraint: a count that changes whenever a reset key is passed. */
  resets: Map<number, number>;
  /** The slots from back to front, if keys have moved them. */
  order?: number[];
}

export function restSample({ bones, slots, ik, constraints }: Armature): Sample {
  return {
    bones: bones.map(({ rest }) => ({ ...rest })),
    slots: slots.map(({ rest }) => ({ ...rest })),
    ik: ik.map(({ rest }) => ({ ...rest })),
    constraints: constraints.map(({ rest }) => ({ ...rest })),
    deforms: new Map(),
    flipbooks: new Map(),
    resets: new Map(),
    order: undefined,
  };
}

export function deformed(points: number[], deform: number[] | undefined): number[] {
  return deform ? points.map((value, i) => value + (deform[i] ?? 0)) : points;
}
