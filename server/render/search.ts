import { isAbsolute, relative } from "node:path";
import { toPosix } from "../platform/project-paths.ts";
import {
  hasGuesses,
  isPatternAlone,
  type PatternReport,
  type QueryReply,
  type Reading,
  type UnmatchedGuess,
} from "../protocol/search.ts";
import { fitLines, tokensInLines } from "./budget.ts";
import { counted, oneLine, partialWarning } from "./rows.ts";
import { type PrintedHits, printHits } from "./search-hits.ts";
import { matchesElsewhere, matchTotals, printMatches } from "./search-matches.ts";
import { type Palette, palette } from "./terminal.ts";

/** In tokens. With guesses it comes to about 6,000 characters. */
export const SEARCH_BUDGET = { plain: 1400, withGuesses: 2600 };

interface SearchTextOptions {
  query?: string;
  terms?: string;
  pattern?: string;
  /** A hard limit, in tokens. By default one of `SEARCH_BUDGET`, and none with `full` for a person. */
  budget?: number;
  /** Every line of every hit. */
  full?: boolean;
  scores?: boolean;
  colour?: boolean;
  /** Hints then name no `brain` command. */
  forTool?: boolean;
  /** Paths are shown relative to this folder; by default, to the project root. */
  cwd?: string;
  showPath?(path: string): string;
}

const MAX_UNMATCHED = 6;

export function budgetOf(options: SearchTextOptions): number {
  if (options.full && !options.forTool) return options.budget ?? Number.POSITIVE_INFINITY;
  return options.budget ?? (hasGuesses(options) ? SEARCH_BUDGET.withGuesses : SEARCH_BUDGET.plain);
}

/** What the reader would have read next: the best definitions, or for a pattern alone every line that it matches. */
export function renderSearch(reply: QueryReply & { reading?: Reading }, options: SearchTextOptions): string {
  const paint = palette(options.colour ?? false);
  const budget = budgetOf(options);
  const showPath = (path: string): string => oneLine(options.showPath?.(path) ?? path, 500);
  const listing = isPatternAlone(options) ? reply.matches : undefined;
  const preamble = [
    ...(listing ? listingTitle(reply, listing, options, paint) : hitsTitle(reply, options, paint)),
    ...remarksOn(reply, listing?.total_lines === 0, paint),
  ];
  const room = budget - tokensInLines(preamble);
  const fit = (body: string[]): string => fitLines([...preamble, ...body], budget, () => "… cut: raise the budget");
  if (listing) return fit(printMatches(listing, { room, paint, showPath }));

  const words = `${options.terms ?? ""} ${options.query ?? ""}`.toLowerCase().match(/\S+/g) ?? [];
  const hitOptions = {
    paint,
    full: options.full ?? false,
    scores: options.scores ?? false,
    words: words.sort((a, b) => b.length - a.length),
    pathOf: (file: { path: string; source: string }) => pathOf(file, options),
  };
  const footerOf = ({ leftOut, isPrinted }: Omit<PrintedHits, "lines">): string[] => {
    const missing = [
      leftOut.results > 0 && counted(leftOut.results, "result"),
      leftOut.lines > 0 && counted(leftOut.lines, "line"),
    ].filter(Boolean);
    const lines = [
      ...(reply.matches?.total_lines ? [matchesElsewhere(reply.matches, isPrinted, showPath)] : []),
      ...(missing.length > 0 ? [`… ${missing.join(" and ")} left out: raise the budget`] : []),
    ];
    return lines.length > 0 ? ["", ...lines.map(paint.dim)] : [];
  };
  // What the footer says depends on what the hits show, and how much they can show depends on the footer.
  let footer = footerOf({ leftOut: { results: 0, lines: 0 }, isPrinted: () => false });
  for (;;) {
    const reserved = tokensInLines(footer);
    const hits = printHits(reply.results, reply.reading, { ...hitOptions, room: room - reserved });
    footer = footerOf(hits);
    const body = [...hits.lines, ...footer];
    if (tokensInLines(footer) <= reserved || tokensInLines(body) <= room) return fit(body);
  }
}

function hitsTitle(reply: QueryReply, { query, terms, forTool }: SearchTextOptions, paint: Palette): string[] {
  const subject = `"${oneLine(query?.trim() || terms || "", terms ? 30 : 80)}"`;
  if (reply.results.length > 0) {
    return [
      paint.dim(
        `Found ${counted(reply.results.length, "result")} for ${subject} in ${Math.round(reply.query_time_ms)} ms`,
      ),
    ];
  }
  if (reply.partial) return [`No results yet for ${subject}: indexing is unfinished.`];
  const advice = forTool
    ? "Try other words as terms, or a pattern for exact text."
    : "Try other words as --terms, a lower --threshold, or --pattern for exact text. `brain status` shows what is indexed.";
  return [`No matching documents found for ${subject}.`, paint.dim(advice)];
}

function listingTitle(
  reply: QueryReply,
  report: PatternReport,
  { pattern = "" }: SearchTextOptions,
  paint: Palette,
): string[] {
  const { total_lines, files_not_searched: unsearched } = report;
  const found = total_lines > 0 ? matchTotals(report) : reply.partial ? "No line yet" : "No line";
  const caveat = `Not searched: ${counted(unsearched, "file")} with secrets, too large or filtered out, and ignored files.`;
  const caveats = unsearched > 0 ? [caveat] : total_lines === 0 ? ["Ignored files were not searched."] : [];
  return [`${found} ${total_lines > 1 ? "match" : "matches"} /${oneLine(pattern, 80)}/`, ...caveats.map(paint.dim)];
}

function remarksOn(reply: QueryReply, isKnownEmpty: boolean, paint: Palette): string[] {
  const { partial, progress_percent, warnings } = reply;
  const unmatched = reply.unmatched?.filter(({ near }) => !isKnownEmpty || near.length > 0) ?? [];
  const named = unmatched.slice(0, MAX_UNMATCHED).map(describeGuess);
  if (unmatched.length > named.length) named.push(`${unmatched.length - named.length} more`);
  return [
    ...(partial ? [partialWarning(progress_percent)] : []),
    ...warnings.map((warning) => `Warning: ${oneLine(warning, 300)}`),
    ...(named.length > 0 ? [`Matched nothing: ${named.join(", ")}`] : []),
  ].map(paint.yellow);
}

function describeGuess({ guess, from, near }: UnmatchedGuess): string {
  const written = from === "pattern" ? `/${oneLine(guess, 60)}/` : oneLine(guess, 60);
  return near.length > 0 ? `${written} (near: ${oneLine(near.join(", "), 150)})` : written;
}

function pathOf({ path, source }: { path: string; source: string }, { cwd }: SearchTextOptions): string {
  const nearby = cwd ? toPosix(relative(cwd, source)) : path;
  return isAbsolute(path) && nearby.startsWith("..") ? source : nearby;
}
