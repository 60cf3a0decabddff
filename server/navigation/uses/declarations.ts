import { posix } from "node:path";
import type { Declaration, Surroundings } from "../../languages/conventions.ts";
import { foldersAbove } from "../../platform/nearest.ts";
import type { CodeIndex, LocatedSymbol } from "../../store/code-index.ts";
import type { CheckoutIndex } from "../checkout-index.ts";
import { FileText } from "../files/file-text.ts";
import { allSymbolsIn } from "../navigation.ts";

/** A symbol, with what its language's conventions judge it by. */
export type Declared = LocatedSymbol & Declaration;

/** What a file defines outside its functions. A type comes before its members. */
export function declaredIn(index: CheckoutIndex, path: string): Declared[] {
  const text = new FileText(codeOf(index.code, path));
  // Symbols come first, so `enclosing` is also a position in this list.
  const all: Declared[] = [];
  for (const located of allSymbolsIn(index, path)) {
    const { leadStart, nameLine, start, end, enclosing } = located.symbol;
    const head = text.text.slice(text.startOf(text.lineAt(leadStart)), text.startOf(nameLine + 1));
    const owner = enclosing === null ? undefined : all[enclosing];
    all.push({ ...located, owner, head, code: text.text.slice(start, end) });
  }
  return all.filter(({ symbol }) => !symbol.scope && !symbol.isImplied);
}

export function surroundingsOf({ code }: CheckoutIndex, path: string): Surroundings {
  return {
    text: code.textOf(path) ?? "",
    nearest(name) {
      for (const folder of foldersAbove(path)) {
        const found = code.filesIn(folder).find((file) => name.test(posix.basename(file.path)));
        if (found) return code.textOf(found.path) ?? "";
      }
      return undefined;
    },
  };
}

/** A file's text with spaces in place of its comments and strings. */
function codeOf(code: CodeIndex, path: string): string {
  const text = code.textOf(path) ?? "";
  const borders = [0, ...(code.rangesOf(path)?.nonCode ?? [])];
  const pieces = borders.map((start, position) => text.slice(start, borders[position + 1]));
  return pieces.map((piece, position) => (position % 2 === 0 ? piece : piece.replace(/[^\n]/g, " "))).join("");
}
