/** What to remove from one armature, by index. */
export interface Pruning {
  bones: Set<number>;
  /** A helper slot is not listed, since it goes with its bone. */
  slots: Set<number>;
  idleClipping: IdleClipping[];
}

/** Seconds into a clip, from `start` up to but excluding `end`. An infinite `end` includes the clip's last pose. */
export interface TimeSpan {
  start: number;
  end: number;
}

/** When a slot's clipping attachment cuts nothing in one clip, so that the slot can be keyed empty. */
export interface IdleClipping {
  slot: number;
  clip: number;
  /** Ascending, and apart from each other. */
  spans: TimeSpan[];
}

export function changesNothing({ bones, slots, idleClipping }: Pruning): boolean {
  return bones.size + slots.size + idleClipping.length === 0;
}
