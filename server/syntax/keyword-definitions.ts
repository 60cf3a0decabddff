import type { Parameter, SymbolKind } from "../protocol/symbols.ts";
import { docText } from "./doc-text.ts";
import { type CodeFacts, emptyFacts, isCallableKind, isTypeKind, type SymbolFact } from "./facts.ts";

const KEYWORDS: [SymbolKind, string][] = [
  ["function", "function func fun fn def defn defn- defun define sub proc procedure subroutine method task"],
  ["macro", "macro defmacro template"],
  ["class", "class object contract mixin actor @interface @implementation defclass"],
  ["struct", "struct union defstruct"],
  ["record", "record defrecord"],
  ["enum", "enum"],
  ["interface", "interface protocol @protocol defprotocol service"],
  ["trait", "trait"],
  ["type", "type deftype"],
  ["module", "module library"],
];
const KINDS = new Map(KEYWORDS.flatMap(([kind, words]) => words.split(" ").map((word) => [word, kind] as const)));

const MODIFIERS =
  "pub public private protected internal static abstract final sealed export local async mutable recursive pure";
const NAME = String.raw`(?<name>[\p{L}_][\p{L}\p{N}\p{M}_.$!?-]*)`;
const BY_KEYWORD = new RegExp(
  String.raw`^\(?(?:(?:${MODIFIERS.replaceAll(" ", "|")}) )*(?<keyword>${[...KINDS.keys()].join("|")})\s+[("\x60]?${NAME}(?!\S*;)`,
  "iu",
);
/** Functions that no keyword announces: `total <- function(`, `int total(Cart c) {`, `- (int)total` and `total(Cart) ->`. */
const BY_SHAPE = [
  String.raw`^${NAME} *(?:<-|=) *function\b`,
  String.raw`^(?!(?:return|else|new|await|throw|if|case|yield)\b)(?:[\w<>[\]?,.]+ ){1,6}\*?${NAME}\([^()]*\) *(?:async *)?(?:\{|=>)`,
  String.raw`^[-+] ?\([^()]*\) ?${NAME}`,
  String.raw`^(?!fun\b)${NAME}\([^()]*\)(?: when .*)? ->`,
].map((pattern) => new RegExp(pattern, "u"));

const COMMENT = /^(?:\/\/|\/\*|\*|#|--|;|%)/;
const OPENS_BODY = /^(?:[{)]|begin\b|as\b)/i;
const CLOSES_BODY = /^(?:[}\]]|\);|end)/i;
const MAX_HEADER_LENGTH = 400;

interface CodeLine {
  /** Without its indentation. */
  code: string;
  start: number;
  indent: number;
}

/** Definitions in a language with no grammar here: found by their first line, and ended by indentation. */
export function keywordDefinitions(text: string): CodeFacts {
  const lines = linesOf(text);
  const symbols: SymbolFact[] = [];
  for (const [index, line] of lines.entries()) {
    const header = line.code.slice(0, MAX_HEADER_LENGTH);
    const found = [BY_KEYWORD, ...BY_SHAPE].map((pattern) => pattern.exec(header)).find(Boolean);
    const name = found?.groups?.name;
    if (!found || !name) continue;
    const written = KINDS.get(found.groups?.keyword?.toLowerCase() ?? "") ?? "function";
    // Inside a type, `type` names a field.
    if (written === "type" && line.indent > 0 && !header.includes("=")) continue;
    const last = header.startsWith("@") ? endKeywordAfter(lines, index) : lastLineOf(lines, index);
    if (isMethodDeclaration(lines.slice(index, last + 1))) continue;
    const enclosing = enclosingAt(symbols, line.start);
    const outer = enclosing === null ? undefined : symbols[enclosing];
    const comments = commentsAbove(lines, index);
    symbols.push({
      name,
      kind: written === "function" && outer && isTypeKind(outer.kind) ? "method" : written,
      parent: outer && !isCallableKind(outer.kind) ? outer.name : null,
      enclosing,
      namespace: null,
      signature: header.replace(/\s*\{.*|\s*[:=(]$/, ""),
      parameters: isCallableKind(written) ? parametersIn(header.slice(header.indexOf(name) + name.length)) : null,
      returnType: null,
      doc: docText(comments.map(({ code }) => code.replace(/^(?:\/\*+|\*+\/?|[;%]+) ?|\*\/$/g, ""))) || null,
      start: line.start,
      end: (lines[last]?.start ?? 0) + (lines[last]?.code.length ?? 0),
      leadStart: comments[0]?.start ?? line.start,
      startLine: index + 1,
      endLine: last + 1,
      nameLine: index + 1,
    });
  }
  return { ...emptyFacts(), symbols, unreadRanges: [0, text.length] };
}

function linesOf(text: string): CodeLine[] {
  let offset = 0;
  return text.split("\n").map((line) => {
    const indent = Math.max(0, line.search(/\S/));
    const start = offset + indent;
    offset += line.length + 1;
    return { code: line.trim(), start, indent };
  });
}

function enclosingAt(symbols: SymbolFact[], offset: number): number | null {
  let index = symbols.length > 0 ? symbols.length - 1 : null;
  while (index !== null && (symbols[index]?.end ?? 0) <= offset) index = symbols[index]?.enclosing ?? null;
  return index;
}

function lastLineOf(lines: CodeLine[], first: number): number {
  const own = lines[first]?.indent ?? 0;
  let last = first;
  for (let index = first + 1; index < lines.length; index++) {
    const { code = "", indent = 0 } = lines[index] ?? {};
    if (!code) continue;
    if (indent === own && CLOSES_BODY.test(code)) return index;
    if (indent < own || (indent === own && !OPENS_BODY.test(code))) break;
    last = index;
  }
  return last;
}

/** Objective-C does not indent what a class holds. */
function endKeywordAfter(lines: CodeLine[], first: number): number {
  for (let index = first + 1; index < lines.length; index++) {
    const code = lines[index]?.code ?? "";
    if (code.startsWith("@end")) return index;
    if (/^@(?:interface|implementation|protocol)\b/.test(code)) break;
  }
  return first;
}

/** As `- (int)total;` in a header, which would make the name of its definition ambiguous. */
function isMethodDeclaration(lines: CodeLine[]): boolean {
  return /^[-+]/.test(lines[0]?.code ?? "") && !lines.some(({ code }) => code.includes("{"));
}

function commentsAbove(lines: CodeLine[], index: number): CodeLine[] {
  let first = index;
  while (COMMENT.test(lines[first - 1]?.code ?? "") && !lines[first - 1]?.code.startsWith("#!")) first--;
  return lines.slice(first, index);
}

/** Which word of a parameter is its name differs by language, so each is kept as written. */
function parametersIn(afterName: string): Parameter[] {
  const list = /^(?: *(?:<-|=) *function)? *\(([^()]*)\)/.exec(afterName)?.[1] ?? "";
  return list.split(",").flatMap((written) => (written.trim() ? [{ name: written.trim(), type: null }] : []));
}
