export interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** Computes a value once. For one that may depend on itself, see `Lookups`. */
export function memo<Key, Value extends object | string | number | boolean | null>(
  store: Store<Key, Value>,
  key: Key,
  compute: () => Value,
): Value {
  const known = store.get(key);
  if (known !== undefined) return known;
  const value = compute();
  store.set(key, value);
  return value;
}

export function unique<Item>(items: Iterable<Item>): Item[] {
  return [...new Set(items)];
}
