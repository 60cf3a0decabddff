import { randomUUID } from "node:crypto";
import type { CommitRow } from "../protocol/history.ts";
import { clip } from "../render/budget.ts";
import { printable } from "../render/terminal.ts";
import { maskSecrets } from "../text/secrets.ts";
import type { Lines, OldLine } from "./earlier-place.ts";
import { pathOf } from "./patch.ts";
import { LOG, type Repository } from "./repository.ts";

const MAX_SUBJECT_LENGTH = 300;
const MAX_BODY_LENGTH = 4000;
/** Far more than is shown, so that no secret is cut in two where it could be seen. */
const MAX_MASKED_LENGTH = 50_000;

export interface LogEntry {
  message: Omit<CommitRow, "change" | "file">;
  parents: string[];
  /** What git printed after the message. */
  changes: string;
}

/** One commit's change to the lines that `git log -L` follows. */
export interface LineChange {
  place: Lines;
  code: string[];
  before: OldLine[];
}

export async function readLog(repository: Repository, args: string[]): Promise<LogEntry[]> {
  // A message or a file could hold any fixed separator.
  const separator = randomUUID();
  const format = `--format=${separator}%H%x00%P%x00%aI%x00%an%x00%s%x00%b%x00`;
  const entries = (await repository.git(...LOG, format, ...args)).split(separator).slice(1);
  // The last may be half printed.
  return (repository.failure ? entries.slice(0, -1) : entries).map((entry) => {
    const [commit = "", parents = "", date = "", author = "", subject = "", body = "", ...rest] = entry.split("\0");
    return {
      message: {
        commit,
        date,
        author: safe(author, MAX_SUBJECT_LENGTH),
        subject: safe(subject, MAX_SUBJECT_LENGTH),
        body: safe(body, MAX_BODY_LENGTH),
      },
      parents: parents.split(" ").filter(Boolean),
      changes: rest.join("\0"),
    };
  });
}

function safe(text: string, length: number): string {
  return clip(printable(maskSecrets(text.slice(0, MAX_MASKED_LENGTH), "")).trim(), length);
}

/** Undefined for a merge, which has no patch, and where the lines were in several pieces. */
export function lineChangeOf({ changes }: LogEntry): LineChange | undefined {
  const [header = "", hunk, ...others] = changes.split("\n@@ ");
  if (hunk === undefined || others.length > 0) return undefined;
  const [, oldName = "", newName = ""] = /\n--- ([^\t\n]*)\t?\n\+\+\+ ([^\t\n]*)/.exec(header) ?? [];
  const [range = "", ...lines] = hunk.split("\n");
  const [, oldFirst, first] = /^-(\d+)\S* \+(\d+)/.exec(range) ?? [];
  const path = pathOf(oldName);
  const code: string[] = [];
  const before: OldLine[] = [];
  for (const line of lines) {
    const old = { path, line: Number(oldFirst) + before.length, text: line.slice(1) };
    if (line.startsWith("-")) before.push(old);
    if (line.startsWith(" ")) before.push({ ...old, keptAt: code.length });
    if (/^[ +]/.test(line)) code.push(old.text);
  }
  return {
    place: { path: pathOf(newName), first: Number(first), last: Number(first) + code.length - 1 },
    code,
    before,
  };
}
