/** Keeps the first item with each name. */
export function uniqueBy<Item>(items: Item[], nameOf: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(nameOf(item)).size);
}

/**
 * Splits a list into consecutive chunks that each cost at most `budget`. An item over budget gets a chunk to itself.
 */
export function inChunks<Item>(items: Item[], budget: number, costOf: (item: Item) => number = () => 1): Item[][] {
  const chunks: Item[][] = [];
  let spent = Infinity;
  for (const item of items) {
    const cost = costOf(item);
    if (spent + cost > budget) {
      chunks.push([]);
      spent = 0;
    }
    chunks[chunks.length - 1].push(item);
    spent += cost;
  }
  return chunks;
}

/** Groups the items by key, in the order in which the keys first appear. */
export function groupBy<Item>(items: readonly Item[], keyOf: (item: Item) => unknown): Item[][] {
  const groups = new Map<unknown, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return [...groups.values()];
}
