import { graphlib, layout } from "@dagrejs/dagre";
import type { JSX } from "preact";

export interface GraphNode {
  id: string;
  label: string;
  /** Its file and line. */
  place: string;
  link: string;
  kind?: "subject" | "test";
}

export interface GraphEdge {
  from: string;
  to: string;
  isPossible: boolean;
}

interface GraphProps {
  nodes: GraphNode[];
  edges: GraphEdge[];
  /** Which way the arrows run. What was asked about should be on the left, since a wide graph scrolls. */
  rankdir: "LR" | "RL";
}

const CHARACTER_WIDTH = 7.8;
const MAX_CHARACTERS = 36;
const NODE_HEIGHT = 42;

/** Arrows point from what uses to what is used. Each box is a link. */
export function Graph({ nodes, edges, rankdir }: GraphProps): JSX.Element {
  const graph = new graphlib.Graph().setGraph({ rankdir, nodesep: 10, ranksep: 44, marginx: 4, marginy: 4 });
  for (const { id, label, place } of nodes) {
    const characters = Math.max(tail(label).length, tail(place).length * 0.85);
    graph.setNode(id, { width: characters * CHARACTER_WIDTH + 20, height: NODE_HEIGHT });
  }
  for (const { from, to } of edges) graph.setEdge(from, to, {});
  layout(graph);
  const { width, height } = graph.graph();
  return (
    <figure>
      <svg width={width} height={height}>
        <title>Call graph</title>
        <marker id="arrow" viewBox="0 0 8 8" refX="8" refY="4" markerWidth="7" markerHeight="7" orient="auto">
          <path d="M0 0 8 4 0 8z" />
        </marker>
        {edges.map(({ from, to, isPossible }) => {
          const points: { x: number; y: number }[] = graph.edge(from, to).points;
          return (
            <polyline class={isPossible ? "possible" : ""} points={points.map(({ x, y }) => `${x},${y}`).join(" ")} />
          );
        })}
        {nodes.map(({ id, label, place, link, kind }) => {
          const { x, y, width } = graph.node(id);
          return (
            <a href={link} class={kind}>
              <title>{`${label}, ${place}`}</title>
              <rect x={x - width / 2} y={y - NODE_HEIGHT / 2} width={width} height={NODE_HEIGHT} rx="6" />
              <text x={x} y={y - 3}>
                {tail(label)}
              </text>
              <text x={x} y={y + 13} class="place">
                {tail(place)}
              </text>
            </a>
          );
        })}
      </svg>
      <figcaption>An arrow points at what is used. A dashed one is only possible. Green is in a test file.</figcaption>
    </figure>
  );
}

function tail(text: string): string {
  return text.length > MAX_CHARACTERS ? `…${text.slice(1 - MAX_CHARACTERS)}` : text;
}
