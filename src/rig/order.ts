import { quoteAll, RigbakeError } from '../support/errors.js';

/**
 * Sorts the items 0 to `count` - 1 topologically: each comes after its dependencies. The search is iterative, since a
 * chain may be thousands of items long. `onCycle` makes the error for the members of a cycle.
 */
export function dependencyOrder(
  count: number,
  dependenciesOf: (item: number) => readonly number[],
  onCycle: (cycle: number[]) => Error,
): number[] {
  const order: number[] = [];
  const state: ('open' | 'done' | undefined)[] = new Array(count);
  const visit = (item: number): { item: number; pending: number[] } => {
    state[item] = 'open';
    return { item, pending: dependenciesOf(item).toReversed() };
  };
  for (let first = 0; first < count; first++) {
    const stack = state[first] ? [] : [visit(first)];
    while (stack.length > 0) {
      const { item, pending } = stack[stack.length - 1];
      const next = pending.pop();
      if (next === undefined) {
        state[item] = 'done';
        order.push(item);
        stack.pop();
      } else if (state[next] === 'open') {
        const path = stack.map((entry) => entry.item);
        throw onCycle(path.slice(path.indexOf(next)));
      } else if (!state[next]) stack.push(visit(next));
    }
  }
  return order;
}

export function parentsFirst(bones: readonly { name: string; parent: number }[]): number[] {
  return dependencyOrder(
    bones.length,
    (bone) => (bones[bone].parent < 0 ? [] : [bones[bone].parent]),
    (cycle) =>
      new RigbakeError(
        `the parents of the bones ${quoteAll(cycle.map((bone) => bones[bone].name))} form a cycle`,
        'Give one of them another parent.',
      ),
  );
}
