export interface WeightedEdge {
  from: number;
  to: number;
  weight: number;
}

const ITERATIONS = 20;

/**
 * PageRank: the share of its time that a walk along the links spends at each node. At each step it goes on with
 * probability `damping`, and otherwise starts again at a node drawn by `preference`.
 */
export function centrality(links: WeightedEdge[], preference: Float64Array, damping: number): Float64Array {
  const total = preference.reduce((sum, weight) => sum + weight, 0) || 1;
  const start = preference.map((weight) => weight / total);
  const outgoing = new Float64Array(start.length);
  for (const { from, weight } of links) outgoing[from] = (outgoing[from] ?? 0) + weight;

  let rank = start;
  for (let iteration = 0; iteration < ITERATIONS; iteration++) {
    const next = new Float64Array(start.length);
    let restarting = 1;
    for (const { from, to, weight } of links) {
      const flow = (damping * (rank[from] ?? 0) * weight) / (outgoing[from] || 1);
      next[to] = (next[to] ?? 0) + flow;
      restarting -= flow;
    }
    rank = next.map((arrived, node) => arrived + restarting * (start[node] ?? 0));
  }
  return rank;
}
