/** What `Map.groupBy` does from Node 21 on. Items whose key is null are left out. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key | null): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== null) groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return groups;
}
