// Brain's section of AGENTS.md, which reaches agents that see neither a hook nor a server's instructions.

import { existsSync, lstatSync, realpathSync } from "node:fs";
import { join } from "node:path";
import { BrainError } from "../../server/platform/errors.ts";
import { isWithin, toPosix } from "../../server/platform/project-paths.ts";

const START = "<!-- brain:start -->";
const END = "<!-- brain:end -->";

const SECTION = [
  START,
  "",
  "## Finding code with Brain",
  "",
  "If you have Brain's tools or the `brain` command, prefer them to grep. Their answers are always current.",
  "",
  "- `search` finds the code behind a request. Send your guesses at the code's words as `terms` and `pattern`.",
  "- `symbol` gives a definition with its callers and tests.",
  "- `impact` tells what depends on a symbol, or with no name what your edits broke, and which tests to run.",
  "",
  END,
];

/** It is often a link to another agent's instructions. A clone could ship a link to any other file of the user's too. */
export function instructionsFile(root: string): string {
  const file = join(root, "AGENTS.md");
  if (!lstatSync(file, { throwIfNoEntry: false })?.isSymbolicLink()) return file;
  const target = existsSync(file) ? realpathSync.native(file) : "";
  if (target.endsWith(".md") && isWithin(toPosix(root), toPosix(target))) return file;
  throw new BrainError(
    "forbidden",
    `${file} is a symbolic link, and not to a Markdown file of this project. Replace it with a file, and try again.`,
  );
}

/** Throws an `Error` that says what is wrong with the text. */
export function editInstructions(text: string, remove: boolean): string {
  const lineEnd = text.includes("\r\n") ? "\r\n" : "\n";
  const section = SECTION.join(lineEnd);
  const lines = text.split(/(?<=\n)/);
  const marks = lines.map((line) => line.trimEnd());
  const found = marks.filter((mark) => mark === START || mark === END).join();
  if (found === "") {
    if (remove) return text;
    // A text that lacks its last line end still does, so that removal can give it back as it was.
    if (text !== "" && !text.endsWith("\n")) return text + lineEnd + lineEnd + section;
    return text + (text && lineEnd) + section + lineEnd;
  }
  if (found !== [START, END].join()) throw new Error(`it needs one line ${START} and then one line ${END}`);

  const before = lines.slice(0, marks.indexOf(START)).join("");
  const after = lines.slice(marks.indexOf(END)).join("").slice(END.length);
  if (!remove) return before + section + after;
  const kept = before.replace(/(?<=\n)\r?\n$/, "");
  return after === "" ? kept.replace(/\r?\n$/, "") : kept + after.replace(/^.*\r?\n/, "");
}
