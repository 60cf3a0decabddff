import type { CallGraph } from "../../graph/call-graph.ts";
import type { UseSite } from "../../graph/uses/sites.ts";
import { type CodeIndex, type LocatedSymbol, locatedSymbols } from "../../store/code-index.ts";

export interface CodeGraph {
  index: CodeIndex;
  calls: CallGraph;
}

/** A symbol, or with none, a file. */
export interface GraphNode {
  path: string;
  located: LocatedSymbol | null;
  /** The line that ties it to the node that it was reached from. */
  line: number;
}

export interface Neighbour extends GraphNode {
  isCertain: boolean;
}

/** One way to get from a node to others. */
export interface Relation {
  verb: "calls" | "uses" | "extends" | "overrides" | "contains" | "imports";
  /** `in`: the neighbour is the verb's subject, as a caller is. */
  direction: "in" | "out";
  /** How much of a node's score passes to such a neighbour, when the query asks for no relation in particular. */
  strength: number;
  follow(node: GraphNode, graph: CodeGraph): Neighbour[];
}

const MAX_SITES = 50;

export const RELATIONS: readonly Relation[] = [
  {
    verb: "calls",
    direction: "in",
    strength: 0.8,
    follow: ({ located }, { calls }) => (located ? calls.callers(located, MAX_SITES).sites.map(atSite) : []),
  },
  {
    verb: "calls",
    direction: "out",
    strength: 0.7,
    follow: ({ located }, { calls }) =>
      (located ? calls.callees(located) : []).map(({ target, confidence }) => ({
        ...atSymbol(target),
        isCertain: confidence === "resolved",
      })),
  },
  {
    verb: "uses",
    direction: "in",
    strength: 0.6,
    follow: ({ located }, { calls }) => (located ? calls.references(located, MAX_SITES).sites.map(atSite) : []),
  },
  { verb: "extends", direction: "in", strength: 0.85, follow: symbolsBy("subtypes") },
  { verb: "extends", direction: "out", strength: 0.75, follow: symbolsBy("supertypes") },
  { verb: "overrides", direction: "in", strength: 0.85, follow: symbolsBy("overrides") },
  { verb: "overrides", direction: "out", strength: 0.75, follow: symbolsBy("overridden") },
  {
    verb: "contains",
    direction: "out",
    strength: 0.55,
    follow: ({ path, located }, { index }) =>
      locatedSymbols(index, path)
        .filter(({ symbol }) => !symbol.scope && symbol.parent === (located?.symbol.name ?? null))
        .map(atSymbol),
  },
  {
    verb: "contains",
    direction: "in",
    strength: 0.55,
    follow: ({ path, located }, { index }) =>
      locatedSymbols(index, path)
        .filter(({ symbol }) => symbol.name === located?.symbol.parent && symbol.kind !== "constructor")
        .map(atSymbol),
  },
  {
    verb: "imports",
    direction: "in",
    strength: 0.45,
    follow: ({ path }, { calls, index }) =>
      calls
        .importers(path)
        .slice(0, MAX_SITES)
        .map((importer) => atFile(importer, importLine(index, importer, path))),
  },
  {
    verb: "imports",
    direction: "out",
    strength: 0.4,
    follow: ({ path }, { calls }) => calls.imports(path).map((imported) => atFile(imported, 1)),
  },
];

export function atSymbol(located: LocatedSymbol): Neighbour {
  return { path: located.path, located, line: located.symbol.nameLine, isCertain: true };
}

export function atFile(path: string, line: number): Neighbour {
  return { path, located: null, line, isCertain: true };
}

function atSite({ path, enclosing, line, confidence }: UseSite): Neighbour {
  return { path, located: enclosing, line, isCertain: confidence === "resolved" };
}

function symbolsBy(question: "subtypes" | "supertypes" | "overrides" | "overridden"): Relation["follow"] {
  return ({ located }, { calls }) => (located ? calls[question](located).map(atSymbol) : []);
}

/** Only for showing the hit: the import whose last word is in the imported path, or else the first. */
function importLine(index: CodeIndex, importer: string, imported: string): number {
  const file = index.file(importer);
  const imports = file ? index.outline(file).imports : [];
  const words = imported.split(/\W/);
  const likely = imports.find(({ module }) => {
    const stem = module.replace(/\.[cm]?[jt]sx?$|\.h(?:pp)?$/, "").split(/\W/);
    return words.includes(stem.at(-1) ?? "");
  });
  return (likely ?? imports[0])?.line ?? 1;
}
