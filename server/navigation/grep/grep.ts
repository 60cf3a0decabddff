import type { GREP_SCOPES, GrepMatch, GrepReply } from "../../protocol/navigation.ts";
import { clip } from "../../render/budget.ts";
import { excerptAround } from "../../render/rows.ts";
import { innermostAt } from "../../syntax/offsets.ts";
import { unmaskedText } from "../files/file-text.ts";
import { pathsMatching } from "../files/path-filter.ts";
import type { Navigation } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { annotatedFiles } from "../symbols/rows.ts";
import { type LineHit, MatchingLines } from "./matching-lines.ts";
import { Ripgrep } from "./ripgrep.ts";

interface GrepRequest {
  pattern: string;
  max_matches: number;
  context_lines: number;
  scope: (typeof GREP_SCOPES)[number];
  /** A part of the path. */
  file?: string | undefined;
  ignore_case: boolean;
  fixed: boolean;
}

/** The most to show on each side of a match. */
interface Context {
  lines: number;
  characters: number;
}

const MAX_LINE_LENGTH = 2000;
/** In one reply. */
const MAX_CONTEXT_LINES = 100_000;
const MAX_CONTEXT_CHARACTERS = 8_000_000;

/** ripgrep only says where the matches are. Their text comes from the index, so nothing else on the disk can show. */
export async function grep(navigation: Navigation, request: GrepRequest): Promise<GrepReply> {
  const { pattern, max_matches: limit } = request;
  const wanted = { pattern, ignoreCase: request.ignore_case, fixed: request.fixed };
  const ripgrep = new Ripgrep(wanted, navigation.paths.root ?? "/");
  const codeOnly = request.scope === "code";
  const lines = new MatchingLines(navigation, ripgrep, { keep: limit, codeOnly, countsAll: true });
  const paths = pathsMatching(navigation, request.file);
  const { read } = navigation.files;
  const unread = new Set(paths.filter((path) => !read.has(path)));
  navigation.code.needs?.pattern(wanted, ({ path }) => unread.has(path));
  const files = paths.flatMap((path) => read.get(path) ?? []).filter((file) => !codeOnly || file.sourceType !== "doc");
  await lines.findIn(files);

  let total = 0;
  const leading: string[] = [];
  for (const path of [...lines.byPath.keys()].sort()) {
    if (total < limit) leading.push(path);
    total += lines.byPath.get(path)?.count ?? 0;
  }

  const sides = 2 * (Math.min(total, limit) || 1);
  const context: Context = {
    lines: Math.min(request.context_lines, Math.floor(MAX_CONTEXT_LINES / sides)),
    characters: MAX_CONTEXT_CHARACTERS / sides,
  };
  const matches: GrepMatch[] = [];
  for (const path of leading) {
    const hits = lines.byPath.get(path)?.hits.slice(0, limit - matches.length) ?? [];
    matches.push(...matchesIn(navigation, path, hits, context));
  }
  return {
    pattern,
    total_matches: total,
    truncated: total > matches.length,
    matches,
    files_searched: files.length + unread.size,
    files_matched: lines.byPath.size,
    annotated_files: annotatedFiles(navigation, leading),
  };
}

function matchesIn(navigation: Navigation, path: string, hits: LineHit[], context: Context): GrepMatch[] {
  const source = unmaskedText(navigation, path);
  const symbols = navigation.code.symbolsOf(path).filter(({ scope }) => !scope);
  return hits.map(({ line, column }) => {
    const offset = source.offsetAt(line, column);
    const holder = innermostAt(symbols, offset);
    return {
      file: path,
      line,
      ...excerptAround(source.line(line), offset - source.startOf(line), MAX_LINE_LENGTH),
      context_before: fitting(source.lines(line - context.lines, line - 1).reverse(), context).reverse(),
      context_after: fitting(source.lines(line + 1, line + context.lines), context),
      symbol: holder ? qualifiedName(holder) : null,
    };
  });
}

/** The first lines that fit. */
function fitting(lines: string[], { characters }: Context): string[] {
  let room = characters;
  const shown: string[] = [];
  for (const line of lines) {
    room -= Math.min(line.length, MAX_LINE_LENGTH);
    if (room < 0) break;
    shown.push(clip(line, MAX_LINE_LENGTH));
  }
  return shown;
}
