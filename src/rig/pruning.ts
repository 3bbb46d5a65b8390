/** What to remove from one armature, by index. */
export interface Pruning {
  bones: Set<number>;
  slots: Set<number>;
}
