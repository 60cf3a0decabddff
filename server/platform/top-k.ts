/** The `count` items with the highest scores, highest first; ties keep their order. Cheaper than sorting them all. */
export function best<Item>(items: readonly Item[], count: number, scoreOf: (item: Item) => number): Item[] {
  const scores = items.map(scoreOf);
  const positions = bestPositions(items.length, count, (position) => scores[position] ?? 0);
  return positions.map((position) => items[position]).filter((item) => item !== undefined);
}

/** The same for the positions from 0 up to `length`. */
export function bestPositions(length: number, count: number, scoreAt: (position: number) => number): number[] {
  const positions: number[] = [];
  const scores: number[] = [];
  let floor = Number.NEGATIVE_INFINITY;
  for (let position = 0; position < length; position++) {
    const score = scoreAt(position);
    if (score <= floor) continue;
    let place = Math.min(scores.length, count - 1);
    for (; place > 0 && (scores[place - 1] ?? 0) < score; place--) {
      scores[place] = scores[place - 1] ?? 0;
      positions[place] = positions[place - 1] ?? 0;
    }
    scores[place] = score;
    positions[place] = position;
    floor = scores[count - 1] ?? floor;
  }
  return positions;
}
