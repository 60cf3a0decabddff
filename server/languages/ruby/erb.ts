import type { Language } from "../language.ts";
import { Pieces } from "../pieces.ts";
import { ruby } from "./ruby.ts";

export const erb: Language = { ...ruby, id: "erb", codeIn: erbCode };

function erbCode(text: string): string {
  const pieces = new Pieces(text);
  for (const found of text.matchAll(/<%(?![%#])(?:==?|-)?((?:(?!<%)[\s\S])*?)-?%>/dg)) {
    const [start = 0, end = 0] = found.indices?.[1] ?? [];
    // A comment ends with its tag, and not with its line.
    const comment = /(?:^|\s)#(?!\{)[^\n"']*$/.exec(text.slice(start, end));
    pieces.statements(start, comment ? start + comment.index : end);
  }
  // The grammar allows only one terminator between `case` and its first `when`.
  return pieces.whole().replace(/(?<=\n[ \t]*);(?=\s*when\b)/g, " ");
}
