/** Keeps the first of each name. */
export function uniqueBy<Item>(items: Item[], nameOf: (item: Item) => string): Item[] {
  const seen = new Set<string>();
  return items.filter((item) => seen.size < seen.add(nameOf(item)).size);
}
