/** What `Map.groupBy` does from Node 21 on. Items whose key is null are left out. */
export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key | null): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (key !== null) groups.get(key)?.push(item) ?? groups.set(key, [item]);
  }
  return groups;
}

/** The first of each group, then the second of each, and so on. */
export function interleave<Item>(groups: Iterable<Item[]>): Item[] {
  const turns = [...groups].flatMap((group) => group.map((item, turn) => ({ item, turn })));
  return turns.sort((a, b) => a.turn - b.turn).map(({ item }) => item);
}
