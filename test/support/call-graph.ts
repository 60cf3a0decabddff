import { CallGraph } from "../../server/graph/call-graph.ts";
import type { LocatedSymbol } from "../../server/store/code-index.ts";
import { CodeProject } from "./code-index.ts";

export function label({ symbol }: LocatedSymbol): string {
  return symbol.parent ? `${symbol.parent}.${symbol.name}` : symbol.name;
}

/** A call graph over the files. Symbols are named as `Cart.total`, or `cart.ts:total` where that is ambiguous. */
export async function graphOf(files: Record<string, string>) {
  const project = await CodeProject.of(files);
  const graph = new CallGraph(project.index);
  const symbol = (name: string, position?: number): LocatedSymbol => {
    const [wanted = "", path] = name.split(":").reverse();
    const found = project.index
      .definitionsOf(wanted.split(".").at(-1) ?? "")
      .filter((located) => label(located) === wanted && (!path || located.path === path));
    const chosen = found[position ?? 0];
    if (!chosen || (position === undefined && found.length > 1)) throw new Error(`${found.length} symbols are ${name}`);
    return chosen;
  };
  /** The callers' enclosing symbols, or their files; a possible one ends in `?`. */
  const callers = (name: string, position?: number): string[] =>
    graph.callers(symbol(name, position)).sites.map(({ enclosing, path, confidence }) => {
      return (enclosing ? label(enclosing) : path) + (confidence === "possible" ? "?" : "");
    });
  /** All uses, like `4 write` or, in another file, `use.py:4 read?`. */
  const uses = (name: string, position?: number): string[] => {
    const located = symbol(name, position);
    const { calls, references } = graph.uses(located);
    const lines = [...calls, ...references].map(({ path, line, access, confidence }) => {
      return `${path === located.path ? "" : `${path}:`}${line} ${access}${confidence === "possible" ? "?" : ""}`;
    });
    return [...new Set(lines)];
  };
  return { project, graph, symbol, callers, uses };
}
