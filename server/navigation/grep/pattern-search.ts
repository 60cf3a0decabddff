import type { SkipReason } from "../../protocol/indexing.ts";
import type { MatchedFile, MatchedLine, PatternReport } from "../../protocol/search.ts";
import { excerptAround, MAX_LINE_LENGTH } from "../../render/rows.ts";
import { definitionOf } from "../../search/present/related.ts";
import { alternativesOf } from "../../search/query/pattern.ts";
import { layerOf } from "../../search/retrieve/layers.ts";
import type { PatternLines } from "../../search/retrieve/line-matches.ts";
import { predicateOf, type SearchFilter } from "../../store/search-filter.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import { innermostAt } from "../../syntax/offsets.ts";
import type { CheckoutFile, CheckoutIndex } from "../checkout-index.ts";
import { fileText } from "../files/file-text.ts";
import { type FileHits, type LineHit, MatchingLines, type Searched } from "./matching-lines.ts";
import { Ripgrep } from "./ripgrep.ts";

export interface PatternSearch {
  /** For ranking. */
  lines: PatternLines;
  report: PatternReport;
}

interface PatternRequest {
  pattern: string;
  filter: SearchFilter;
  /** About how many lines the report should show. With 0 it has only their numbers. */
  listed: number;
}

type HitsByPath = ReadonlyMap<string, FileHits>;

/** A common pattern matches millions of lines. All are counted, but only about so many are located, evenly by file. */
const LINES_LOCATED = 20_000;
/** So many files are looked into for a matching definition. */
const FILES_OUTLINED = 300;
/** One file with thousands of matches leaves room in the report for at least so many others. */
const FILES_LISTED = 20;
const KIND_ORDER: MatchedFile["kind"][] = ["code", "test", "doc", "generated"];
/** These are text, though not worth ranking. */
const COUNTED: SkipReason[] = ["lockfile", "minified"];
const NOT_SEARCHED: SkipReason[] = ["secret", "too_large", "unreadable", "filtered"];

/** Finds a search's pattern, in any case. As for `grep`, ripgrep only says where it is, and the text is the index's. */
export async function searchPattern(
  index: CheckoutIndex,
  { pattern, filter, listed }: PatternRequest,
): Promise<PatternSearch> {
  const passes = predicateOf(filter) ?? (() => true);
  const indexed = [...index.files.indexed.values()].filter(passes);
  const skipped = (reasons: SkipReason[]): Searched[] =>
    [...index.files.skipped].flatMap(([path, { reason }]) => {
      if (!reasons.includes(reason)) return [];
      const absolutePath = index.paths.absolute(path);
      return passes({ id: 0, path, absolutePath, language: null, sourceType: "code" }) ? { path, textStart: 0 } : [];
    });
  const unindexed = skipped(COUNTED);
  const counts = await find(index, pattern, [...indexed, ...unindexed], 0);
  const matching = indexed
    .filter(({ path }) => counts.has(path))
    .sort((a, b) => orderOf(a) - orderOf(b) || (a.path < b.path ? -1 : 1));

  // Each alternative is located apart, so that a rare one is not lost among the lines of a common one.
  const keep = Math.ceil(LINES_LOCATED / Math.max(1, matching.length));
  const found = await Promise.all(
    alternativesOf(pattern).map(async (text): Promise<[string, HitsByPath]> => {
      return [text, matching.length > 0 ? await find(index, text, matching, keep) : new Map()];
    }),
  );
  const hitsIn = (path: string): LineHit[] => {
    const byLine = new Map(found.flatMap(([, byPath]) => byPath.get(path)?.hits ?? []).map((hit) => [hit.line, hit]));
    return [...byLine.values()].sort((a, b) => a.line - b.line);
  };

  const files: MatchedFile[] = [];
  let room = listed;
  for (const file of listed > 0 ? definitionsFirst(index, matching, hitsIn) : matching) {
    const hits = hitsIn(file.path);
    const lines = room > 0 ? linesOf(index, file.path, hits.slice(0, listed)) : [];
    room -= Math.min(lines.length, listed / FILES_LISTED);
    const count = counts.get(file.path)?.count ?? 0;
    files.push({ path: file.path, kind: kindOf(file), count, line_numbers: hits.map(({ line }) => line), lines });
  }
  for (const { path } of unindexed) {
    const count = counts.get(path)?.count;
    if (count) files.push({ path, kind: "unindexed", count, line_numbers: [], lines: [] });
  }
  const total_lines = files.reduce((sum, { count }) => sum + count, 0);
  return {
    lines: new Map(found.map(([text, byPath]) => [text, numbersIn(matching, byPath)])),
    report: { total_lines, files, files_not_searched: skipped(NOT_SEARCHED).length },
  };
}

async function find(index: CheckoutIndex, pattern: string, files: Searched[], keep: number): Promise<HitsByPath> {
  const ripgrep = new Ripgrep({ pattern, ignoreCase: true }, index.paths.root ?? "/");
  const lines = new MatchingLines(index, ripgrep, { keep, codeOnly: false, countsAll: keep === 0 });
  await lines.findIn(files);
  return lines.byPath;
}

/** In the order of `files`. */
function numbersIn(files: CheckoutFile[], byPath: HitsByPath): Map<string, number[]> {
  const holders = files.filter(({ path }) => byPath.has(path));
  return new Map(holders.map(({ path }) => [path, byPath.get(path)?.hits.map(({ line }) => line) ?? []]));
}

function definitionsFirst(
  index: CheckoutIndex,
  files: CheckoutFile[],
  hitsIn: (path: string) => LineHit[],
): CheckoutFile[] {
  const defines = ({ path }: CheckoutFile): boolean => {
    const nameLines = namesByLine(index, path);
    const hits = hitsIn(path).filter(({ line }) => nameLines.has(line));
    return hits.length > 0 && linesOf(index, path, hits).some((line) => line.is_definition);
  };
  const defining = new Set(files.slice(0, FILES_OUTLINED).filter(defines));
  return files.toSorted((a, b) => orderOf(a) - orderOf(b) || Number(defining.has(b)) - Number(defining.has(a)));
}

function linesOf(index: CheckoutIndex, path: string, hits: LineHit[]): MatchedLine[] {
  const source = fileText(index, path);
  const symbols = index.code.symbolsOf(path).filter(({ scope, kind }) => !scope || kind === "function");
  const byNameLine = namesByLine(index, path);
  return hits.map(({ line, column }) => {
    const offset = source.offsetAt(line, column);
    const at = offset - source.startOf(line);
    const named = byNameLine.get(line);
    const symbol = named && symbols.includes(named) ? named : innermostAt(symbols, offset);
    const is_definition = !!named && at < source.line(line).indexOf(named.name) + named.name.length;
    const { text } = excerptAround(source.line(line), at, 2 * MAX_LINE_LENGTH);
    return { line, text, symbol: symbol ? definitionOf(symbol) : null, is_definition };
  });
}

/** The first name that each line defines, fields included. */
function namesByLine({ code }: CheckoutIndex, path: string): Map<number, SymbolFact> {
  const defined = [...code.symbolsOf(path), ...code.minorSymbolsOf(path)].filter(
    ({ scope, kind, isImplied }) => !isImplied && (!scope || kind === "function"),
  );
  return new Map(defined.toReversed().map((symbol) => [symbol.nameLine, symbol]));
}

function kindOf({ generated, sourceType }: CheckoutFile): MatchedFile["kind"] {
  return generated ? "generated" : sourceType;
}

/** Settings and translations come after the code that reads them. */
function orderOf(file: CheckoutFile): number {
  const isData = file.sourceType === "code" && ["data", "messages"].includes(layerOf(file));
  return 2 * KIND_ORDER.indexOf(kindOf(file)) + Number(isData);
}
