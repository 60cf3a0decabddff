import type { Hit } from "../present/results.ts";

/** Adds what the graph found to the ranker's hits. `share` is how much the graph alone can give a chunk. */
export function fuse(ranked: Hit[], linked: Hit[], share: number): Hit[] {
  const keyOf = ({ file, chunk }: Hit): string => `${file.path}:${chunk}`;
  const fused = new Map(ranked.map((hit) => [keyOf(hit), hit]));
  for (const link of linked) {
    const known = fused.get(keyOf(link));
    if (known?.sideScores.graph !== undefined) continue;
    const own = known?.score ?? 0;
    // Two independent reasons: the graph closes part of the distance that the ranker left to 1.
    const gain = (1 - own) * share * link.score;
    const parts = known?.contributions() ?? [];
    const total = parts.reduce((sum, [, value]) => sum + Math.abs(value), 0);
    const scaled = parts.map(([name, value]): [string, number] => [name, (value * own) / total]);
    fused.set(keyOf(link), {
      ...link,
      score: own + gain,
      anchorLine: known ? undefined : link.anchorLine,
      sideScores: { ...known?.sideScores, ...link.sideScores },
      contributions: () => [...scaled, ["graph", gain]],
    });
  }
  return [...fused.values()].sort((a, b) => b.score - a.score);
}

/** A question's answers, then the other hits, scaled to fall below them. */
export function answersFirst(answers: Hit[], others: Hit[]): Hit[] {
  const floor = answers.at(-1)?.score ?? 1;
  const isNew = (hit: Hit): boolean =>
    !answers.some(({ file, chunk }) => file.path === hit.file.path && chunk === hit.chunk);
  return [...answers, ...others.filter(isNew).map((hit) => ({ ...hit, score: hit.score * floor }))];
}
