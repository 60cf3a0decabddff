import type { AnnotatedReply, AnnotationCounts, NoteEntry, NoteHistory, NotesReply } from "../protocol/notes.ts";
import { clip, fitList } from "./budget.ts";
import { listItem } from "./terminal.ts";

export const DEFAULT_NOTES_BUDGET = 4000;

const REPLACED_WIDTH = 300;

const FLAGS = { current: "", outdated: " (possibly outdated)", absent: " (code absent)", removed: " (removed)" };

interface NotesTextOptions {
  /** In tokens; a hard limit. */
  budget?: number | undefined;
  /** The most characters of each note. */
  width?: number | undefined;
}

/** One line for each note, then one for each marked file. */
export function renderNotes(
  reply: NotesReply,
  { budget = DEFAULT_NOTES_BUDGET, width = Infinity }: NotesTextOptions = {},
): string {
  const marks = Object.entries(reply.marks).map(([file, kinds]) => listItem(`${file} [${kinds.join(", ")}]`));
  const lines = [...reply.notes.map((note) => lineOf(note, width)), ...marks];
  if (lines.length === 0) return 'No notes found. Add one with `brain note FILE-OR-SYMBOL "text"`.';
  const unlisted = reply.total_count - reply.count;
  const leftOut = (count: number): string => `… ${count} more: \`brain notes\` takes a path or words.`;
  return fitList(lines, unlisted, budget, leftOut);
}

/** `done` says what happened to it, as in "Noted". */
export function renderAnnotated(done: string, { file, symbol, replaced }: AnnotatedReply): string {
  const before = replaced === null ? "" : `\nIt said: ${clip(replaced, REPLACED_WIDTH)}`;
  return listItem(`${done} ${symbol ? `${file}::${symbol}` : file}${before}`);
}

export function renderHistory({ versions }: NoteHistory, { budget }: { budget: number }): string {
  const lines = versions.map(({ version, text, updated_at, shown }) => {
    const time = updated_at ? ` ${updated_at.slice(0, 16).replace("T", " ")} UTC` : "";
    return listItem(`${version}${time}${shown ? " (shown)" : ""}: ${text}`);
  });
  return fitList(lines, 0, budget, (count) => `… ${count} earlier: raise the budget to see them.`);
}

export function renderCounts({ file_definitions, file_marks, symbol_definitions }: AnnotationCounts): string {
  return `file notes: ${file_definitions}, symbol notes: ${symbol_definitions}, marked files: ${file_marks}`;
}

function lineOf({ file, symbol, line, text, state, moved_from }: NoteEntry, width: number): string {
  const place = symbol === null ? file : `${file}${line === null ? "" : `:${line}`} ${symbol}`;
  const moved = moved_from && width === Infinity ? ` (was ${moved_from})` : "";
  return listItem(`${place}${FLAGS[state]}${moved}: ${clip(text, width)}`);
}
