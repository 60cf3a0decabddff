import { posix } from "node:path";
import { type Code, type HistoryLimits, historyOf } from "../history/code-history.ts";
import { Repository } from "../history/repository.ts";
import { isBinaryDocument, isNotebook } from "../indexing/classify.ts";
import { BrainError } from "../platform/errors.ts";
import { ProjectPaths } from "../platform/project-paths.ts";
import type { CodeHistory, CommitRow, HistoryReply } from "../protocol/history.ts";
import type { OverviewPart, OverviewsReply } from "../protocol/relations.ts";
import { counted } from "../render/rows.ts";
import { fileNamed } from "./files/file-outline.ts";
import { unmaskedText } from "./files/file-text.ts";
import { fileIfAny, findFile, splitLines, storedPath } from "./files/find-file.ts";
import { readDiff } from "./impact/git-diff.ts";
import type { Navigation } from "./navigation.ts";
import { qualifiedName, remarksOn, type SymbolName } from "./symbols/find-symbol.ts";
import { findTarget } from "./symbols/find-target.ts";

type Subject = Pick<HistoryReply, "symbol" | "file" | "line_range" | "warnings">;

export const USUAL_LIMITS: HistoryLimits = { limit: 20, depth: 20_000 };
const TIME_LIMIT_MS = 20_000;

/** The commits that changed a symbol, a file, or lines of one. */
export async function history(navigation: Navigation, name: SymbolName, limits: HistoryLimits): Promise<HistoryReply> {
  const subject = subjectOf(navigation, name);
  const explainedBy = subject.symbol === null && subject.line_range ? "edit" : "addition";
  return { ...subject, ...(await historyAt(navigation, subject.file, subject.line_range, explainedBy, limits)) };
}

/** Gives each of `symbol`'s answers about the project's own code its history, if that part was asked for. */
export async function addHistories(
  navigation: Navigation,
  answers: OverviewsReply["answers"],
  { parts, limit }: { parts?: OverviewPart[] | undefined; limit: number },
): Promise<void> {
  if (!parts?.includes("history")) return;
  for (const answer of answers) {
    if (!("outline" in answer || "callers" in answer) || "package" in answer) continue;
    const range = "outline" in answer ? null : answer.line_range;
    answer.history = await historyAt(navigation, answer.file, range, "addition", { ...USUAL_LIMITS, limit });
  }
}

function subjectOf(navigation: Navigation, name: SymbolName): Subject {
  const { file, first = name.line, last = first } = splitLines(navigation, name.symbol);
  const named = file === name.symbol ? fileNamed(navigation, file) : fileIfAny(navigation, file)?.path;
  const path = name.file === undefined ? named : undefined;
  if (path === undefined) return symbolNamed(navigation, name);
  if (first === undefined || last === undefined) return { symbol: null, file: path, line_range: null };
  const { lineCount } = unmaskedText(navigation, path);
  if (first < 1 || first > Math.min(last, lineCount)) {
    throw new BrainError("invalid", `${path} has ${counted(lineCount, "line")}. Give one of them, or FIRST-LAST.`);
  }
  return { symbol: null, file: path, line_range: [first, Math.min(last, lineCount)] };
}

function symbolNamed(navigation: Navigation, name: SymbolName): Subject {
  try {
    const located = findTarget(navigation, name);
    const { path, symbol } = located;
    const warnings = remarksOn(navigation, name, located);
    return {
      symbol: qualifiedName(symbol),
      file: path,
      line_range: [symbol.startLine, symbol.endLine],
      ...(warnings.length > 0 && { warnings }),
    };
  } catch (error) {
    // It may be a file with a bare name, such as `Makefile`, or one that the index leaves out for a reason worth telling.
    const isFile =
      fileIfAny(navigation, name.symbol) || navigation.files.skipped.has(storedPath(navigation, name.symbol));
    if (!(error instanceof BrainError) || !isFile) throw error;
    return { symbol: null, file: findFile(navigation, name.symbol).path, line_range: null };
  }
}

async function historyAt(
  navigation: Navigation,
  file: string,
  range: Code["range"],
  explainedBy: Code["explainedBy"],
  limits: HistoryLimits,
): Promise<CodeHistory> {
  const none = (reason: string): CodeHistory => ({
    commits: [],
    reason_commit: null,
    uncommitted: null,
    left_out: reason,
  });
  if (range && (isNotebook(file) || isBinaryDocument(file))) {
    return none("git's lines of this file are not those of its text. Ask for the history of the whole file.");
  }
  if (range && navigation.isPending?.(file))
    return none("The file has changed since it was indexed. Ask again shortly.");
  const { dir, base } = posix.parse(navigation.paths.absolute(file));
  const repository = await Repository.of(dir, TIME_LIMIT_MS);
  if (!repository.head) return none(`No history was read, since ${repository.failure}.`);
  const source = unmaskedText(navigation, file);
  const text = source.lines(1, source.lineCount);
  const { files: edits } = await readDiff(new ProjectPaths(repository.top), []);
  const found = await historyOf(
    repository,
    { path: repository.prefix + base, text, range, explainedBy },
    edits,
    limits,
  );
  const stored = (path: string): string => navigation.paths.stored(posix.join(repository.top, path));
  const respelt = (row: CommitRow): CommitRow => ({
    ...row,
    file: stored(row.file),
    ...(row.moved_from && { moved_from: stored(row.moved_from) }),
  });
  return { ...found, commits: found.commits.map(respelt) };
}
