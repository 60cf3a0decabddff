import type { CodeIndex, LocatedSymbol } from "../../store/code-index.ts";
import { definitionStrength } from "../../text/fields.ts";
import { segmentsOf } from "../query/query.ts";
import { atFile, atSymbol, type GraphNode } from "./relations.ts";

const MAX_DEFINITIONS = 200;
const SEEDS_PER_NAME = 4;

/** What a name in a query stands for: symbols, the likeliest first, or else files. */
export function nodesNamed(name: string, index: CodeIndex): GraphNode[] {
  const files = /[./]/.test(name) ? index.filesEndingWith(name.replace(/^\.\//, "")) : [];
  const nodes = files.length > 0 ? files.map(({ path }) => atFile(path, 1)) : symbolsNamed(name, index).map(atSymbol);
  return nodes.slice(0, SEEDS_PER_NAME);
}

function symbolsNamed(name: string, index: CodeIndex): LocatedSymbol[] {
  const [own = name, qualifier] = segmentsOf(name).reverse();
  const definitions = [...new Set([name, own])].flatMap((spelling) => index.definitionsOf(spelling, MAX_DEFINITIONS));
  // A qualifier that owns none of them may be a package, a file or a variable.
  const owned = definitions.filter(({ symbol }) => symbol.parent === qualifier);
  const housed = definitions.filter(({ path }) => qualifier && path.split(/\W/).includes(qualifier));
  const strengthOf = ({ symbol }: LocatedSymbol): number =>
    symbol.scope || symbol.isTest ? 0 : definitionStrength(symbol.kind, symbol.parent !== null);
  return ([owned, housed].find((some) => some.length > 0) ?? definitions).sort((a, b) => strengthOf(b) - strengthOf(a));
}
