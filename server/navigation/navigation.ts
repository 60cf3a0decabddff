import type { LinkedGraph } from "../graph/links/linked-graph.ts";
import type { ParsedText } from "../indexing/indexer.ts";
import type { NoteReader } from "../memory/notes/note-view.ts";
import type { Steps } from "../platform/steps.ts";
import { type LocatedSymbol, locatedSymbols } from "../store/code-index.ts";
import { isCallableKind, type SymbolFact, type TestFact } from "../syntax/facts.ts";
import { contains, innermostAt } from "../syntax/offsets.ts";
import type { CheckoutIndex } from "./checkout-index.ts";
import type { FileLinks } from "./map/file-links.ts";

/** What an operation reads from. `navigate` (projects/navigator.ts) hands it one that is fresh. */
export interface Navigation extends CheckoutIndex {
  /** Those that are indexed, as absolute paths. */
  folders: string[];
  graph: LinkedGraph;
  links: FileLinks;
  notes: NoteReader;
  /** Runs long work, with pauses for other requests. It is given up if its client leaves. */
  inSlices<Result>(steps: Steps<Result>): Promise<Result>;
  /** What a file would define if it had this text. */
  symbolsOfText(path: string, text: string): Promise<SymbolFact[]>;
  /** Parses a file from outside the project. Undefined if it is no code that can be read. */
  parseText(path: string, text: string): Promise<ParsedText | undefined>;
}

/** The same, for a search that may do only so much work. */
export function withBudget(navigation: Navigation, work: number): Navigation {
  const { graph } = navigation;
  return { ...navigation, graph: graph.charging(graph.budget.part(work)) };
}

/** A file's symbols, in source order. */
export function symbolsIn({ code }: Pick<CheckoutIndex, "code">, path: string): LocatedSymbol[] {
  return locatedSymbols(code, path);
}

/** The same, with its minor symbols after them. */
export function allSymbolsIn(index: Pick<CheckoutIndex, "code">, path: string): LocatedSymbol[] {
  const language = index.code.file(path)?.language ?? null;
  return [
    ...symbolsIn(index, path),
    ...index.code.minorSymbolsOf(path).map((symbol) => ({ path, language, symbol, isMinor: true })),
  ];
}

/** A symbol, and then the definitions that enclose it, from the inside out. */
export function nestingOf({ code }: CheckoutIndex, { path, symbol }: LocatedSymbol): SymbolFact[] {
  const chain = [symbol];
  const symbols = symbol.enclosing === null ? [] : code.symbolsOf(path);
  for (let outer = symbols[symbol.enclosing ?? -1]; outer; outer = symbols[outer.enclosing ?? -1]) chain.push(outer);
  return chain;
}

/** The test that holds an offset. In a file that is marked `test` and has none that Brain knows, any function is one. */
export function testAt({ code, notes }: Navigation, path: string, offset: number): TestFact | undefined {
  const file = code.file(path);
  if (!file) return undefined;
  const { tests, symbols } = code.outline(file);
  if (tests.length > 0 || !notes.marksOf(path).includes("test")) return innermostAt(tests, offset);
  return symbols.find((symbol) => isCallableKind(symbol.kind) && contains(symbol, offset));
}

/** By its path, or because someone marked it so. */
export function isTestFile({ files, notes }: Navigation, path: string): boolean {
  return files.indexed.get(path)?.sourceType === "test" || notes.marksOf(path).includes("test");
}
