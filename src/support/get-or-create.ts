/** A Map or a WeakMap. */
interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The map's value for a key, which is computed and stored the first time. */
export function getOrCreate<Key, Value>(values: Store<Key, Value>, key: Key, compute: (key: Key) => Value): Value {
  const known = values.get(key);
  if (known !== undefined) return known;
  const value = compute(key);
  values.set(key, value);
  return value;
}
