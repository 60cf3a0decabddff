import { languageNamed } from "../../languages/detect.ts";
import { isJsonObject, parseJsonObject } from "../../platform/json.ts";
import type { Chunk } from "../../store/format/file-record.ts";

const HASH_COMMENTS = new Set(["python", "r", "julia", "ruby", "bash", "perl", "elixir", "powershell"]);
/** IPython's own lines: `%time`, `!pip`, `files = !ls`, `len?`. A line that goes on with `% 2` or `!= 0` is none. */
const MAGIC_LINE = /^\s*(?:(?:\w+ *= *)?(?:%{1,2}[a-z]|!(?!=))|\?{1,2}\w|[\w.]+\?{1,2}$)/;
/** A cell magic under which the rest of the cell is not Python. */
const FOREIGN_CELL = /^\s*%%(?!(?:time|timeit|capture|prun)\b)/;
/** Python writes these into outputs and metadata, though JSON has none. No string goes on to the end of its line. */
const NOT_A_NUMBER = /(?<=[ \t])(?:NaN|-?Infinity)(?=,?$)/gm;

/** A notebook as a script: its prose is comments, and its outputs are gone. */
export interface NotebookScript {
  text: string;
  language: string | null;
  /** Where each cell's source is in `text`. */
  cells: Chunk[];
}

/**
 * Null unless it is a notebook of format 4. Each line stays on the line where Jupyter writes it, so that `path:line`
 * leads to it; in a file that is laid out otherwise, it goes on the next that is free.
 */
export function readNotebook(json: string): NotebookScript | null {
  const { cells, metadata } = parseJsonObject(json) ?? parseJsonObject(json.replace(NOT_A_NUMBER, "0")) ?? {};
  if (!Array.isArray(cells) || !cells.every(isJsonObject)) return null;
  const written = field(field(metadata, "kernelspec"), "language") ?? field(field(metadata, "language_info"), "name");
  const language = languageNamed(String(written ?? "python")) ?? null;
  const comment = HASH_COMMENTS.has(language ?? "") ? "#" : "//";
  const keyLines = json.split(/\r\n?|\n/).flatMap((line, index) => (/^\s*"source"\s*:/.test(line) ? index + 1 : []));

  const script: NotebookScript = { text: "", language, cells: [] };
  let lastLine = 0;
  for (const [index, { cell_type, source: parts }] of cells.entries()) {
    const source = [parts].flat().join("");
    if (!/\S/.test(source)) continue;
    const isCode = cell_type === "code" && !FOREIGN_CELL.test(source);
    const lines = source
      .trimEnd()
      .split(/\r\n?|\n/)
      .map((line) => (isCode && !(language === "python" && MAGIC_LINE.test(line)) ? line : `${comment} ${line}`));
    const keyLine = keyLines.length === cells.length ? (keyLines[index] ?? 0) : 0;
    const startLine = Math.max(keyLine, lastLine + 1) + 1;
    script.text += "\n".repeat(startLine - lastLine - 1);
    const start = script.text.length;
    script.text += `${lines.join("\n")}\n`;
    lastLine = startLine + lines.length - 1;
    script.cells.push({ start, end: script.text.length - 1, startLine, endLine: lastLine, cell: index + 1 });
  }
  return script;
}

/** Why `readNotebook` gave null. */
export function notebookFault(json: string): string {
  if (/^<{7} /m.test(json)) return "It has a merge conflict. Resolve it.";
  if (parseJsonObject(json)) return "It is no notebook of format 4. Open it in Jupyter and save it.";
  return "It is not valid JSON. Restore it from git, or run `git lfs pull` if it is kept there.";
}

function field(value: unknown, name: string): unknown {
  return isJsonObject(value) ? value[name] : undefined;
}

/** Cuts chunks so that each lies in one cell, and has its number. */
export function withinCells(chunks: Chunk[], cells: Chunk[]): Chunk[] {
  return chunks.flatMap((chunk) =>
    cells
      .filter(({ start, end }) => start < chunk.end && chunk.start < end)
      .map(({ start, end, startLine, endLine, cell }) => ({
        ...chunk,
        start: Math.max(start, chunk.start),
        end: Math.min(end, chunk.end),
        startLine: Math.max(startLine, chunk.startLine),
        endLine: Math.min(endLine, chunk.endLine),
        cell,
      })),
  );
}
