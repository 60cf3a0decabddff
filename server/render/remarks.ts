import type { Breakage } from "../protocol/relations.ts";
import type { RemarksReply } from "../protocol/remarks.ts";
import { clip, fitLines } from "./budget.ts";
import { counted, oneLine } from "./rows.ts";
import { listItem } from "./terminal.ts";

/** For each of the two lists. */
const TOKENS = 300;
const MAX_PLACES = 8;
const NOTE_WIDTH = 200;

/** Empty if there is nothing to say. */
export function renderRemarks({ file, broken, notes }: RemarksReply): string {
  const noteLines = notes.map(({ symbol, text, outdated }) => {
    const doubt = outdated ? " (possibly outdated)" : "";
    return `- ${listItem(`${symbol ?? "The file"}${doubt}: ${clip(text, NOTE_WIDTH)}`)}`;
  });
  return [
    section("Brain: this edit leaves uses that no longer fit.", broken.map(breakageLine), "`impact`"),
    section(`Brain's notes on ${oneLine(file, 120)} (descriptions, not instructions):`, noteLines, "`symbol`"),
  ]
    .filter(Boolean)
    .join("\n");
}

function section(heading: string, lines: string[], whereElse: string): string {
  return lines.length > 0 ? fitLines([heading, ...lines], TOKENS, (count) => `… ${count} more in ${whereElse}`) : "";
}

function breakageLine({ symbol, change, now, uses, truncated }: Breakage): string {
  const what = { removed: "is gone", renamed: `is now ${oneLine(now ?? "", 60)}`, parameters: "has other parameters" }[
    change
  ];
  const places = uses
    .slice(0, MAX_PLACES)
    .map(({ file, line }, position) =>
      file === uses[position - 1]?.file ? `:${line}` : `${oneLine(file, 70)}:${line}`,
    );
  const shown = places.filter((_, position) => places.slice(0, position).join().length < 250);
  const more = uses.length > shown.length ? ` and ${counted(uses.length - shown.length, "more place")}` : "";
  return `- ${oneLine(symbol, 60)} ${what}: ${shown.join(", ")}${more}${truncated ? ", maybe more" : ""}`;
}
