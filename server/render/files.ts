import type { ChunksReply, GrepMatch, GrepReply, PeekReply, StructureReply } from "../protocol/navigation.ts";
import { clip } from "./budget.ts";
import { counted, dedented, excerptAround, MAX_LINE_LENGTH, nameOf, oneLine, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget } from "./sections.ts";
import { printable } from "./terminal.ts";

/** What a structure's title and a warning may cost, beside its tree. */
export const STRUCTURE_FRAME_TOKENS = 80;
const MAX_LANGUAGES = 8;
const MAX_SOURCE_LINE_LENGTH = 500;

export function renderStructure(reply: StructureReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const languages = reply.language_breakdown
    .slice(0, MAX_LANGUAGES)
    .map(({ language, count }) => `${language} ${count}`);
  const title = [counted(reply.file_count, "file"), ...(languages.length ? [languages.join(", ")] : [])].join(": ");
  // Indentation says the same as the drawn branches, in a sixth of the tokens.
  const tree = printable(reply.tree)
    .split("\n")
    .slice(0, -1)
    .map((line) => line.replace(/^((?:[│ ] {3})*)[├└]── /, (_, levels: string) => " ".repeat(levels.length / 2)));
  const rows = (reply.file_symbols ?? []).flatMap(({ file, symbols }) => symbols.map((row) => ({ ...row, file })));
  const symbols = style.byFile(rows, (row, previous) =>
    row.source === undefined
      ? style.outlined(row, previous)
      : `${style.numbered(row.line, nameOf(row) + style.note(row))}\n${printable(row.source)}`,
  );
  const narrow = (count: number): string => `… ${count} more: name a folder, or raise the budget`;
  return fitSections(
    [...style.warnings(reply), style.paint.dim(title)],
    [
      { entries: tree, leftOut: narrow },
      { heading: `${counted(rows.length, "symbol", reply.truncated)}:`, entries: symbols, leftOut: narrow, share: 3 },
    ],
    style.budget,
  );
}

export function renderPeek(reply: PeekReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { start_line: first, end_line: last, total_lines: total } = reply;
  const lines = reply.content ? reply.content.split("\n").map((line) => line.replace(/^ *\d+ │ /, "")) : [];
  const range = lines.length ? `lines ${first}-${last} of ${total}` : `no lines from ${first}; it has ${total}`;
  const notes = reply.annotated_symbols.map((row) => nameOf(row) + style.note(row));
  const entries = lines.map((line, offset) => style.numbered(first + offset, sourceLine(line)));
  return fitSections(
    [...style.warnings(reply), `${style.file(reply)}  ${style.paint.dim(range)}`],
    [
      { entries: notes, leftOut: raiseBudget },
      { entries, leftOut: (count) => readOn(style, reply.file, last - count + 1, last), share: 6 },
    ],
    style.budget,
  );
}

export function renderGrep(reply: GrepReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { matches, total_matches: total, files_matched, files_searched } = reply;
  const title = total
    ? `${counted(total, "matching line")} in ${counted(files_matched, "file")}`
    : `No match for ${oneLine(reply.pattern, 100)} in ${counted(files_searched, "file")}.`;
  const neighbours = matches.map((match, position) => ({
    ...match,
    previous: matches[position - 1],
    next: matches[position + 1],
  }));
  const entries = style.byFile(
    neighbours,
    (match) => matchEntry(style, match, match.previous, match.next),
    reply.annotated_files,
  );
  const cut = reply.truncated ? `; the first ${matches.length} follow (--max-matches gives more)` : "";
  return fitSections(
    [...style.warnings(reply), style.paint.dim(title + cut)],
    [{ entries, leftOut: (count) => `… ${count} more: narrow with --file, or raise the budget` }],
    style.budget,
  );
}

export function renderChunks(reply: ChunksReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const title = `${style.place(reply.file)}  ${counted(reply.total_bytes, "byte")} in ${counted(reply.chunks.length, "chunk")}`;
  const entries = reply.chunks.map(({ index, start, end }) => style.numbered(index, `${start}-${end}`));
  return fitSections([...style.warnings(reply), title], [{ entries, leftOut: raiseBudget }], style.budget);
}

export function sourceLine(line: string): string {
  return clip(printable(line), MAX_SOURCE_LINE_LENGTH);
}

export function readOn(style: Style, file: string, first: number, last: number): string {
  const how = style.forTool ? "read" : "brain peek";
  return `… ${counted(last - first + 1, "more line")}: ${how} ${style.path(file)}:${first}-${last}`;
}

/** A match with the context that its neighbours do not show. Among context, a colon follows the number of a match. */
function matchEntry(style: Style, match: GrepMatch, previous?: GrepMatch, next?: GrepMatch): string {
  const { file, line, context_before, context_after } = match;
  const shownUpTo = previous?.file === file ? Math.min(line - 1, previous.line + previous.context_after.length) : 0;
  const before = context_before.slice(Math.max(0, context_before.length - (line - 1 - shownUpTo)));
  const after = context_after.slice(0, next?.file === file ? next.line - line - 1 : undefined);
  const hasContext = context_before.length + context_after.length > 0;
  const indent = hasContext ? 0 : Math.max(0, match.text.search(/\S/));
  const { text } = excerptAround(match.text.slice(indent), match.column - indent, MAX_LINE_LENGTH);
  const isNewHolder = previous?.file !== file || previous.symbol !== match.symbol;
  const isNamed = text.includes(match.symbol?.split(".").at(-1) ?? "");
  const holder = match.symbol && isNewHolder && !isNamed ? style.paint.dim(`  [in ${oneLine(match.symbol, 80)}]`) : "";
  if (!hasContext) return style.numbered(line, dedented([text]).join("")) + holder;
  return [...before, text, ...after]
    .map((each, position) => {
      const number = String(line - before.length + position).padStart(5);
      const shown = clip(printable(each).trimEnd(), MAX_LINE_LENGTH);
      return position === before.length
        ? `${number}:${shown}${holder}`
        : style.paint.dim(`${number} ${shown}`.trimEnd());
    })
    .join("\n");
}
