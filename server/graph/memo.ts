interface Store<Key, Value> {
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** Computes a value once. `meanwhile` is the answer to anyone who asks during that, which ends circular definitions. */
export function memo<Key, Value extends object | number | boolean | null>(
  store: Store<Key, Value>,
  key: Key,
  compute: () => Value,
  meanwhile?: Value,
): Value {
  const known = store.get(key);
  if (known !== undefined) return known;
  if (meanwhile !== undefined) store.set(key, meanwhile);
  const value = compute();
  store.set(key, value);
  return value;
}

export function unique<Item>(items: Iterable<Item>): Item[] {
  return [...new Set(items)];
}
