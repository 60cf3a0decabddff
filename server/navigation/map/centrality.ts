import type { WeightedEdges } from "../../graph/files/dependency-table.ts";

const ITERATIONS = 20;

/**
 * PageRank: the share of its time that a walk along the links spends at each node. At each step it goes on with
 * probability `damping`, and otherwise starts again at a node drawn by `preference`.
 */
export function centrality(
  { from, to, weights }: WeightedEdges,
  preference: Float64Array,
  damping: number,
): Float64Array {
  const total = preference.reduce((sum, weight) => sum + weight, 0) || 1;
  const start = preference.map((weight) => weight / total);
  const outgoing = new Float64Array(start.length);
  from.forEach((node, link) => {
    outgoing[node] = (outgoing[node] ?? 0) + (weights[link] ?? 0);
  });

  let rank = start;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const next = new Float64Array(start.length);
    let restarting = 1;
    for (let link = 0; link < from.length; link++) {
      const source = from[link] ?? 0;
      const target = to[link] ?? 0;
      const flow = (damping * (rank[source] ?? 0) * (weights[link] ?? 0)) / (outgoing[source] || 1);
      next[target] = (next[target] ?? 0) + flow;
      restarting -= flow;
    }
    rank = next.map((arrived, node) => arrived + restarting * (start[node] ?? 0));
  }
  return rank;
}
