/** The map's value for a key, which is computed and stored the first time. */
export function remembered<Key, Value>(values: Map<Key, Value>, key: Key, compute: (key: Key) => Value): Value {
  const value = values.get(key) ?? compute(key);
  values.set(key, value);
  return value;
}
