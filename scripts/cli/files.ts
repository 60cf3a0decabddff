import { type Command, Option } from "commander";
import { BrainError } from "../../server/platform/errors.ts";
import { GREP_SCOPES } from "../../server/protocol/navigation.ts";
import {
  renderChunks,
  renderGrep,
  renderPeek,
  renderStructure,
  STRUCTURE_FRAME_TOKENS,
} from "../../server/render/files.ts";
import { renderMap } from "../../server/render/map.ts";
import { fileArgument, fileWithLines } from "./arguments.ts";
import { type ReadFlags, readCommand, showRead } from "./navigation.ts";
import { integer } from "./options.ts";

interface StructureFlags extends ReadFlags {
  depth?: number;
  detail?: number;
}

interface PeekFlags extends ReadFlags {
  start?: number;
  end?: number;
}

interface GrepFlags extends ReadFlags {
  file?: string;
  scope?: string;
  maxMatches?: number;
  contextLines: number;
  ignoreCase?: boolean;
  fixed?: boolean;
}

interface ChunksFlags extends ReadFlags {
  size: number;
  overlap?: number;
}

const PEEK_BUDGET = 6000;
/** How many lines `file:line` shows before and after that line. */
const AROUND = { before: 10, after: 30 };

export function register(program: Command): void {
  readCommand(program, "map [topic...]", "the most central files and signatures, optionally around a topic").action(
    (words: string[], flags: ReadFlags) =>
      showRead("/map", { topic: words.join(" "), budget: flags.budget }, flags, renderMap),
  );

  readCommand(program, "structure [path]", "the tree of indexed files, with their notes")
    .option("-d, --depth <levels>", "0 is unlimited (default: as many folders as the budget allows)", integer(0))
    .option("--detail <0-3>", "1 adds top-level symbols, 2 their members, 3 their source", integer(0, 3))
    .action((path: string | undefined, flags: StructureFlags) => {
      const { depth, detail, json } = flags;
      const budget = json ? undefined : Math.max(1, flags.budget - STRUCTURE_FRAME_TOKENS);
      return showRead(
        "/structure",
        { path: path && fileArgument(path), depth, detail, budget },
        flags,
        renderStructure,
      );
    });

  readCommand(program, "peek <file[:first[-last]]>", "a file's lines; by default the first 100", PEEK_BUDGET)
    .option("--start <index>", "the first line, counted from 0", integer(0))
    .option("--end <index>", "the line to stop before, counted from 0", integer(0))
    .action((place: string, flags: PeekFlags) => showRead("/peek", peekQuery(place, flags), flags, renderPeek));

  readCommand(program, "grep <pattern> [path]", "search the indexed files with a regular expression (Rust's syntax)")
    .option("-f, --file <text>", "only this file or folder, or paths that contain this text")
    .addOption(new Option("--scope <scope>", "code skips comments, strings and documents").choices(GREP_SCOPES))
    .option("-m, --max-matches <count>", "how many lines (default: 50)", integer(0))
    .option("-C, --context-lines <count>", "lines before and after each match", integer(0), 0)
    .option("-i, --ignore-case", "match in any case")
    .option("-F, --fixed", "take the pattern as plain text")
    .action((pattern: string, path: string | undefined, flags: GrepFlags) => {
      const { scope, fixed, file = path, maxMatches: max_matches, contextLines: context_lines } = flags;
      const query = { pattern, scope, fixed, max_matches, context_lines, ignore_case: flags.ignoreCase };
      return showRead("/grep", { ...query, file: file && fileArgument(file) }, flags, renderGrep);
    });

  readCommand(program, "chunks <file>", "byte ranges that split a file into pieces")
    .option("--size <bytes>", "of each piece", integer(1), 5000)
    .option("--overlap <bytes>", "between pieces (default: 200, or a tenth of a small size)", integer(0))
    .action((file: string, flags: ChunksFlags) => {
      const { size, overlap = Math.min(200, Math.floor(size / 10)) } = flags;
      return showRead("/chunk_indices", { file: fileArgument(file), size, overlap }, flags, renderChunks);
    });
}

function peekQuery(place: string, { start, end }: PeekFlags): { file: string; start?: number; end?: number } {
  const { file, first, last } = fileWithLines(place);
  if (first === undefined) return { file, start, end };
  if ((start ?? end) !== undefined)
    throw new BrainError("invalid", "Give the lines once: as file:first-last, or by --start and --end.");
  if (last === undefined) return { file, start: Math.max(0, first - 1 - AROUND.before), end: first + AROUND.after };
  if (first > last) throw new BrainError("invalid", `Line ${first} is after line ${last}. Write ${last}-${first}.`);
  return { file, start: Math.max(0, first - 1), end: last };
}
