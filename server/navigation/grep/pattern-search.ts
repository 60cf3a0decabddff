import type { SymbolFact } from "../../languages/facts.ts";
import { innermostAt } from "../../languages/offsets.ts";
import type { SkipReason } from "../../protocol/indexing.ts";
import type { MatchedFile, MatchedLine, PatternReport } from "../../protocol/search.ts";
import { excerptAround, MAX_LINE_LENGTH } from "../../render/rows.ts";
import { definitionOf } from "../../search/present/related.ts";
import { alternativesOf } from "../../search/query/pattern.ts";
import type { PatternLines } from "../../search/retrieve/line-matches.ts";
import { predicateOf, type SearchFilter } from "../../store/search-filter.ts";
import type { CheckoutFile, CheckoutIndex } from "../checkout-index.ts";
import { sourceText } from "../source-text.ts";
import { type LineHit, MatchingLines } from "./matching-lines.ts";
import { Ripgrep } from "./ripgrep.ts";

export interface PatternSearch {
  /** For ranking. */
  lines: PatternLines;
  report: PatternReport;
}

interface PatternRequest {
  pattern: string;
  filter: SearchFilter;
  /** How many lines of the report get their text. */
  listed: number;
}

/** A common pattern matches millions of lines. All are counted, but only about so many are located, evenly by file. */
const LOCATED = { lines: 20_000, files: 2000 };
/** So many files are looked into for a matching definition. */
const FILES_OUTLINED = 300;
const KIND_ORDER: MatchedFile["kind"][] = ["code", "test", "doc", "generated", "unindexed"];
/** These are text, though not worth ranking. */
const COUNTED: SkipReason[] = ["lockfile", "minified"];
const NOT_SEARCHED: SkipReason[] = ["secret", "too_large", "unreadable", "filtered"];

/** Finds a search's pattern, in any case. As for `grep`, ripgrep only says where it is, and the text is the index's. */
export async function searchPattern(
  index: CheckoutIndex,
  { pattern, filter, listed }: PatternRequest,
): Promise<PatternSearch> {
  const find = async (
    text: string,
    files: Pick<CheckoutFile, "path" | "textStart">[],
    keep: number,
  ): Promise<MatchingLines["byPath"]> => {
    const ripgrep = new Ripgrep({ pattern: text, ignoreCase: true }, index.paths.root ?? "/");
    const lines = new MatchingLines(index, ripgrep, { keep, codeOnly: false });
    await lines.findIn(files);
    return lines.byPath;
  };
  const passes = predicateOf(filter) ?? (() => true);
  const indexed = [...index.files.indexed.values()].filter(passes);
  const skipped = (reasons: SkipReason[]): { path: string; textStart: number }[] =>
    [...index.files.skipped].flatMap(([path, { reason }]) => {
      const file = {
        id: 0,
        path,
        absolutePath: index.paths.absolute(path),
        language: null,
        sourceType: "code",
      } as const;
      return reasons.includes(reason) && passes(file) ? { path, textStart: 0 } : [];
    });
  const unindexed = skipped(COUNTED);
  const counts = await find(pattern, [...indexed, ...unindexed], 0);

  const matching = indexed
    .filter(({ path }) => counts.has(path))
    .sort((a, b) => orderOf(a) - orderOf(b) || (a.path < b.path ? -1 : 1));
  const alternatives = alternativesOf(pattern);
  // One rare alternative must not be lost among the files of a common one.
  const located = alternatives.length > 1 ? matching : matching.slice(0, LOCATED.files);
  const keep = Math.ceil(LOCATED.lines / Math.max(1, located.length));
  const found = await Promise.all(
    alternatives.map((text) => (located.length > 0 ? find(text, located, keep) : new Map<string, never>())),
  );
  const lines = alternatives.map((text, position) => {
    const byPath = located.flatMap(({ path }) => {
      const hits = found[position]?.get(path)?.hits;
      return hits ? [[path, hits.map(({ line }) => line)] as const] : [];
    });
    return [text, new Map(byPath)] as const;
  });

  const hitsIn = (path: string): LineHit[] => {
    const byLine = new Map(found.flatMap((byPath) => byPath.get(path)?.hits ?? []).map((hit) => [hit.line, hit]));
    return [...byLine.values()].sort((a, b) => a.line - b.line);
  };
  const files = listFiles(index, matching, hitsIn, listed).concat(
    unindexed
      .filter(({ path }) => counts.has(path))
      .map(({ path }) => ({ path, kind: "unindexed", count: 0, lines: [] })),
  );
  for (const file of files) file.count = counts.get(file.path)?.count ?? 0;
  const total_lines = files.reduce((sum, { count }) => sum + count, 0);
  return { lines: new Map(lines), report: { total_lines, files, files_not_searched: skipped(NOT_SEARCHED).length } };
}

function listFiles(
  index: CheckoutIndex,
  files: CheckoutFile[],
  hitsIn: (path: string) => LineHit[],
  listed: number,
): MatchedFile[] {
  const defining = new Set(
    files.slice(0, Math.min(listed, FILES_OUTLINED)).filter(({ path }) => {
      const lines = new Set(hitsIn(path).map(({ line }) => line));
      return index.code.symbolsOf(path).some(({ nameLine, scope }) => !scope && lines.has(nameLine));
    }),
  );
  const ordered = files.toSorted(
    (a, b) => orderOf(a) - orderOf(b) || Number(defining.has(b)) - Number(defining.has(a)),
  );
  let room = listed;
  return ordered.map((file) => {
    const lines = room > 0 ? linesOf(index, file.path, hitsIn(file.path)).slice(0, listed) : [];
    // One file with thousands of matches leaves room for the others.
    room -= Math.min(lines.length, listed / 20);
    return { path: file.path, kind: kindOf(file), count: 0, lines };
  });
}

function linesOf(index: CheckoutIndex, path: string, hits: LineHit[]): MatchedLine[] {
  const source = sourceText(index, path);
  const symbols = index.code.symbolsOf(path).filter(({ scope, kind }) => !scope || kind === "function");
  const byNameLine = new Map<number, SymbolFact>(symbols.toReversed().map((symbol) => [symbol.nameLine, symbol]));
  return hits.map(({ line, column }) => {
    const offset = source.offsetAt(line, column);
    const symbol = byNameLine.get(line) ?? innermostAt(symbols, offset);
    const { text } = excerptAround(source.line(line), offset - source.startOf(line), 2 * MAX_LINE_LENGTH);
    return { line, text, symbol: symbol ? definitionOf(symbol) : null, is_definition: byNameLine.has(line) };
  });
}

function kindOf({ generated, sourceType }: CheckoutFile): MatchedFile["kind"] {
  return generated ? "generated" : sourceType;
}

function orderOf(file: CheckoutFile): number {
  return KIND_ORDER.indexOf(kindOf(file));
}
