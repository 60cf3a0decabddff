import { makeOpaque } from "../../syntax/captures.ts";
import type { Span } from "../../syntax/facts.ts";
import { c } from "../c/c.ts";
import { adjustDeclarator } from "../c/declarators.ts";
import type { Language } from "../language.ts";

const MACRO_CALL = /^(?:TEST|SCENARIO|MATCHER|[A-Z\d]+_[A-Z\d_]+)\s*\(/;

export const cpp: Language = {
  ...c,
  id: "cpp",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-cpp.wasm",
  queries: ["cpp/query.scm", "c/query.scm"],
  rules: { ...c.rules, self: ["this"], implicitSelf: true, overloads: true },
  adjust(capture, text) {
    const { role, start, parts } = capture;
    if (role === "test" && parts.name) narrowToTestName(parts.name, text);
    if (role === "definition.function") {
      // `TEST(Cart, Adds) { ... }` is no function of that name, and a friend is no member.
      if (!parts.type && MACRO_CALL.test(text.slice(start, start + 80))) return false;
      if (!parts.body && text.endsWith("friend ", start)) return adjustDeclarator(capture, text) && makeOpaque(capture);
    }
    return c.adjust?.(capture, text) ?? true;
  },
  readImport(written, node) {
    if (node.parent?.type === "preproc_include") return c.readImport?.(written, node) ?? [];
    const path = written.module.split("::").filter(Boolean);
    const name = written.name ?? (written.alias ? null : (path.pop() ?? null));
    return [{ ...written, module: path.join("."), name, alias: written.alias ?? (name === "*" ? null : name) }];
  },
};

/** The string in `("adds", "[cart]")`, or else the last word of `(Cart, Adds)`. */
function narrowToTestName(list: Span, text: string): void {
  const found = /"[^"]*"|\b\w+(?=\s*\)$)/.exec(text.slice(list.start, list.end));
  if (!found) return;
  list.start += found.index;
  list.end = list.start + found[0].length;
}
