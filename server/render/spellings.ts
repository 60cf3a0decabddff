import type { Spellings } from "../protocol/relations.ts";
import { counted, oneLine, type Style } from "./rows.ts";
import { raiseBudget, type Section } from "./sections.ts";

const MAX_LINES_SHOWN = 6;

/** A line for each file, and at `most` so many. */
export function spellingSection(style: Style, reply: Spellings, most?: number): Section {
  const { spellings: files = [], spellings_truncated: isCut = false } = reply;
  const entries = files.map(({ file, spellings, lines, other_locales: others }) => {
    const shown = lines.slice(0, MAX_LINES_SHOWN).join(",") + (lines.length > MAX_LINES_SHOWN ? ",…" : "");
    const locales = others ? style.paint.dim(`  and ${counted(others, "other locale")}`) : "";
    return `${style.place(file, shown)}  ${oneLine(spellings.join(", "), 200)}${locales}`;
  });
  const more = isCut ? [style.paint.dim("… maybe more: raise the limit")] : [];
  return {
    heading: style.paint.bold(`Other spellings (${counted(files.length, "file", isCut)})`),
    entries: files.length > 0 ? [...entries, ...more] : [],
    leftOut: (count) => (count > more.length ? raiseBudget(count - more.length) : more.join("")),
    share: 2,
    most,
  };
}
