// Where a search's pattern matches: as a whole answer, or in a line after the hits.

import { groupBy } from "../platform/group-by.ts";
import type { MatchedFile, MatchedLine, PatternReport } from "../protocol/search.ts";
import { tokensInLine, tokensInLines } from "./budget.ts";
import { counted, MAX_LINE_LENGTH, oneLine, rangeOf } from "./rows.ts";
import type { HitOptions } from "./search-entries.ts";

type Options = Pick<HitOptions, "room" | "paint"> & { showPath(path: string): string };

/** If not every file can be named, the names take this much of the room, and the rest are counted by folder. */
const NAMES_SHARE = { ifAllFit: 0.8, otherwise: 0.45 };
const MAX_FOLDERS = 8;
/** Beside the hits, so many other files are named, each with so many lines. */
const ELSEWHERE = { files: 3, lines: 3 };

export function matchTotals({ total_lines, files }: PatternReport): string {
  return `${counted(total_lines, "line")} in ${counted(files.length, "file")}`;
}

/** Every line is shown, or counted under its file. Files take turns, so that none is left with only a count for another's sake. */
export function printMatches({ files }: PatternReport, options: Options): string[] {
  const headingCost = (file: MatchedFile): number => tokensInLine(headingOf(file, file.count - 1, options));
  const allFit =
    files.length < options.room &&
    files.reduce((sum, file) => sum + headingCost(file), 0) <= NAMES_SHARE.ifAllFit * options.room;
  let room = options.room;
  const named: MatchedFile[] = [];
  for (const file of files) {
    if (!allFit && room - headingCost(file) < (1 - NAMES_SHARE.otherwise) * options.room) break;
    room -= headingCost(file);
    named.push(file);
  }
  const rest = folderCounts(files.slice(named.length), options);
  room -= tokensInLines(rest);

  const shown = new Map(named.map((file): [MatchedFile, MatchedLine[]] => [file, []]));
  for (const ofKind of groupBy(named, ({ kind }) => kind).values()) {
    const turns = ofKind.flatMap((file) => {
      const definitionsFirst = file.lines.toSorted((a, b) => Number(b.is_definition) - Number(a.is_definition));
      return definitionsFirst.map((line, turn) => ({ file, line, turn }));
    });
    for (const { file, line } of turns.sort((a, b) => a.turn - b.turn)) {
      const own = shown.get(file) ?? [];
      const isNewGroup = !own.some((other) => groupOf(other) === groupOf(line));
      const cost = tokensInLines(isNewGroup ? printGroup([line], options) : [printLine(line, options)]);
      if (cost > room) continue;
      room -= cost;
      own.push(line);
    }
  }
  return [...[...shown].flatMap(([file, lines]) => printFile(file, lines, options)), ...rest];
}

/** The matches that the hits did not show. */
export function matchesElsewhere(
  report: PatternReport,
  isPrinted: (path: string, line: number) => boolean,
  showPath: Options["showPath"],
): string {
  const unshown = report.files.flatMap(({ path, count, line_numbers: located }) => {
    const numbers = located.filter((line) => !isPrinted(path, line));
    const missing = count - (located.length - numbers.length);
    return missing > 0 ? { path, missing, numbers: numbers.slice(0, ELSEWHERE.lines) } : [];
  });
  const places = unshown.slice(0, ELSEWHERE.files).map(({ path, missing, numbers }) => {
    const more = missing > numbers.length ? ` (${missing})` : "";
    return `${showPath(path)}${numbers.length > 0 ? `:${numbers.join(",")}` : ""}${more}`;
  });
  const totals = `The pattern matches ${matchTotals(report)}`;
  if (unshown.length === 0) return `${totals}, all shown.`;
  const more = unshown.length > places.length ? ` and ${counted(unshown.length - places.length, "more file")}` : "";
  return `${totals}. Not shown: ${places.join(", ")}${more}. The pattern alone lists them.`;
}

function printFile(file: MatchedFile, lines: MatchedLine[], options: Options): string[] {
  const groups = [
    ...groupBy(
      lines.toSorted((a, b) => a.line - b.line),
      groupOf,
    ).values(),
  ];
  // Lines outside any definition come first, or they would seem to belong to the one above them.
  const orderOf = (group: MatchedLine[]): number =>
    group[0]?.symbol ? (group.some((line) => line.is_definition) ? 1 : 2) : 0;
  return [
    headingOf(file, lines.length, options),
    ...groups.sort((a, b) => orderOf(a) - orderOf(b)).flatMap((group) => printGroup(group, options)),
  ];
}

function headingOf({ path, kind, count }: MatchedFile, shown: number, { paint, showPath }: Options): string {
  const remarks = [
    kind === "code" ? "" : kind,
    shown === count ? "" : `${shown > 0 ? `${shown} of ` : ""}${counted(count, "line")}`,
  ];
  return [paint.cyan(showPath(path)), paint.dim(remarks.filter(Boolean).join(", "))].join("  ").trimEnd();
}

function groupOf({ symbol }: MatchedLine): string {
  return symbol ? `${symbol.start_line} ${symbol.name}` : "";
}

function printGroup(lines: MatchedLine[], options: Options): string[] {
  const symbol = lines[0]?.symbol;
  const heading =
    symbol && `  ${symbol.kind} ${oneLine(symbol.name, 100)} :${rangeOf(symbol.start_line, symbol.end_line)}`;
  return [...(heading ? [options.paint.bold(heading)] : []), ...lines.map((line) => printLine(line, options))];
}

function printLine({ line, text, symbol }: MatchedLine, { paint }: Options): string {
  return `${symbol ? "    " : "  "}${paint.dim(String(line))} ${oneLine(text.trim(), 2 * MAX_LINE_LENGTH)}`;
}

function folderCounts(files: MatchedFile[], { paint, showPath }: Options): string[] {
  if (files.length === 0) return [];
  const linesIn = (own: MatchedFile[]): number => own.reduce((sum, { count }) => sum + count, 0);
  const folders = [...groupBy(files, ({ path }) => path.split("/").slice(0, -1).slice(0, 2).join("/"))]
    .map(([folder, own]) => ({ folder, count: linesIn(own) }))
    .sort((a, b) => b.count - a.count);
  const largest = folders
    .slice(0, MAX_FOLDERS)
    .map(({ folder, count }) => `${showPath(folder || ".") || "."}/ ${count}`);
  const where = [...largest, ...(folders.length > largest.length ? ["…"] : [])].join(", ");
  const totals = `${counted(linesIn(files), "line")} in ${counted(files.length, "more file")}`;
  return [paint.dim(`… ${totals}: ${where}. Narrow it with paths, or raise the budget.`)];
}
