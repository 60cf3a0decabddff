// Finds the secrets of a parsed file. Grammars name their nodes and fields differently, so this goes by what they all
// share: a literal's ancestors, and the tokens before it in each.
import type { Node } from "web-tree-sitter";
import type { Secret, Suspect } from "../text/secrets/formats.ts";
import { isSecret, mayBeSecret, SECRET_STEM } from "../text/secrets/judge.ts";
import { suspectsIn } from "../text/secrets.ts";
import type { Capture, Captures } from "./captures.ts";
import type { LanguageSyntax } from "./language-syntax.ts";
import { countUpTo, isCodeAt, outermostFirst } from "./offsets.ts";

interface ParsedCode {
  captures: Captures;
  /** As it is written. */
  text: string;
  /** What the grammar was given, in which markup and skipped code are blank. */
  prepared: string;
}

/** A literal's name stands no further before it. Climbing the tree is slow, so only such literals are looked at. */
const NAME_REACH = 300;
const MAX_LITERAL_LENGTH = 8000;
const MAX_ANCESTORS = 10;
/** In tokens and expressions: enough for modifiers, a name and a type. */
const MAX_LEAD_LENGTH = 12;

/** The ways to delimit a string: C++'s raw one, quotes, Lua's brackets, Ruby's and Elixir's, and PHP's here document. */
const LITERAL = new RegExp(
  [
    /\w*R"(?<tag>\w*)\((.*)\)\k<tag>"/,
    /[\w@$~#]*(?<quote>"""|'''|["'`])(.*)\k<quote>[\w#]*/,
    /\[=*\[(.*)\]=*\]/,
    /[%~][a-z]?[({[<|/](.*)[)}\]>|/]/,
    /<<<[^\n]*\n(.*)\n\s*\w+/,
  ]
    .map(({ source }) => `^${source}$`)
    .join("|"),
  "dis",
);

const JOINS = /^[\s+.\\]+$/;
const BINDS = /(?:[=:]|=>|<-|->|\sto)[ &*[]*$/;
/** `a || "…"`, and Ruby's `fetch("a") { "…" }`. */
const FALLS_BACK = /(?:\|\||\?[?:]|\sor|fetch \(.*\))$/;
const SUBSCRIPT = /[\w)\]] ?\[$/;
/** Nodes that pass on the value of a part, whatever stands before that. */
const PASSES_ON = /conditional|ternary|^if(?:_expression)?$|else|lambda|arrow|closure/;
/** Nodes whose value nothing takes. */
const STATEMENT = /_statement$|jsx_element|^(?:then|do)$/;
const LIST = /array|list_lit|^list$|literal_value|^set$/;
const NAME = /[\p{L}_][\p{L}\p{N}_.-]*/gu;
/** Such a label leaves the naming to what is around it: `Field(default="…")`. */
const NEUTRAL_LABEL = /^["']?(?:default|value|fallback|default_?value)["']?\s*(?:[=:]|=>)$/i;
/** A string, a symbol or a constant, which may have a label. */
const KEY = /^(?:["']?\w+["']?\s*[=:]\s*)?(?:["'`:]#?([\w.:-]+)["'`]?|([A-Z][\w.]*))$/;
const CALLEE = /([\w.: ]{1,100})$/;
/** Its first argument says what to fetch, and a later one may be the default. */
const GETTER = /get|fetch|env|lookup|config|setting|prop|coalesce|field|option|\bor$/i;
/** Its first argument is its value, in another type or as a default. */
const CONVERSION =
  /^(?:new|from|of|wrap|some|raw|await|lazy|or|(?:unwrap_)?or_?else|unwrap_or|c?str(?:ing)?)$|byte|secret|[de][en]code|hash|(?:list|set|array)of$/i;
const SETTER = /^(?:(?:set|with)\w+|(?:api|db)?_?(?:password|secret|key|token))$/i;

export function secretsInCode(
  language: LanguageSyntax,
  { captures, text, prepared }: ParsedCode,
  path: string,
): Secret[] {
  const { nonCode } = captures;
  // A pattern counts only inside one string or comment, or in what the tree does not take apart: markup and macros.
  const isData = ({ from, start, end, isBare, isCertain }: Suspect): boolean => {
    if (isCertain || language.bareStrings) return true;
    if (!isInOnePart(nonCode, from, end)) return false;
    if (!isBare || !isCodeAt(nonCode, start) || prepared[start] === " ") return true;
    // A string that the grammar did not report, as in the body of a macro.
    const quote = text.lastIndexOf('"', from);
    return quote > text.lastIndexOf("\n", from) && isCodeAt(nonCode, quote);
  };
  return [...suspectsIn(text, path).filter(isData), ...secretLiterals(captures, text)];
}

function secretLiterals(captures: Captures, text: string): Secret[] {
  const secrets: Secret[] = [];
  // The pieces of a concatenation share their names, which are looked up once, and only if they are needed.
  let first: { literal: Capture; names?: string[] } | undefined;
  let previousEnd = 0;
  for (const literal of captures.all("string").toSorted(outermostFirst)) {
    const goesOn = previousEnd < literal.start && JOINS.test(text.slice(previousEnd, literal.start));
    if (!first || !goesOn) first = { literal };
    previousEnd = literal.end;
    const { start, node } = first.literal;
    if (!SECRET_STEM.test(text.slice(Math.max(0, start - NAME_REACH), start))) continue;
    const content = contentOf(literal, text);
    // With code inside, it is an expression.
    if (!content || !isInOnePart(captures.nonCode, content.start, content.end)) continue;
    const value = text.slice(content.start, content.end);
    if (!mayBeSecret(value)) continue;
    first.names ??= namesOf(node, text);
    if (first.names.some((name) => isSecret(name, value, "code"))) secrets.push(content);
  }
  return secrets;
}

/** Whether a range crosses no border between code and a string or comment. */
function isInOnePart(nonCode: number[], start: number, end: number): boolean {
  return countUpTo(nonCode, start, (border) => border) === countUpTo(nonCode, end - 1, (border) => border);
}

/** Without its delimiters and the white space inside them. */
function contentOf({ start, end }: Capture, text: string): Secret | undefined {
  const match = end - start <= MAX_LITERAL_LENGTH ? LITERAL.exec(text.slice(start, end)) : null;
  const [from, to] = match?.indices?.findLast(Boolean) ?? [0, 0];
  const inside = text.slice(start + from, start + to);
  if (!/\S/.test(inside)) return undefined;
  return { start: start + from + inside.search(/\S/), end: start + from + inside.trimEnd().length };
}

/** The names that a literal is bound to, directly or through defaults, lists and conversions. */
function namesOf(literal: Node, text: string): string[] {
  const names: string[] = [];
  // Some grammars put the sign in one node with the value, and the name outside it.
  let signs = "";
  let isFirstArgument = true;
  let node = literal;
  for (let depth = 0, parent = node.parent; parent && depth < MAX_ANCESTORS; depth++, parent = node.parent) {
    const items = itemsBefore(node, text);
    const lead = `${items.pop()} ${signs}`.trim();
    if (lead === "return") return [...names, ...namesIn(enclosingName(parent))];
    const passesOn = PASSES_ON.test(parent.type);
    const isKey = node.nextSibling?.type === ":" && !passesOn;
    if (isKey || STATEMENT.test(node.type)) break;
    signs = passesOn || namesIn(lead).length > 0 ? "" : lead;
    if (!passesOn && !signs && !NEUTRAL_LABEL.test(lead)) {
      if (FALLS_BACK.test(lead)) names.push(...namesIn(lead));
      else if (BINDS.test(lead)) return [...names, ...namesIn(lead)];
      else if (SUBSCRIPT.test(lead)) break;
      else {
        const callee = CALLEE.exec(lead)?.[1] ?? "";
        const lastName = callee.split(/\W/).at(-1) ?? "";
        if (lastName === "equals") return namesIn(callee.slice(0, -".equals".length));
        if (SETTER.test(lastName)) names.push(lastName);
        else if (lastName && !handsOn(callee, lastName, isFirstArgument)) break;
        // Dart has no node for a call, so the callee stands beside the name that is assigned.
        if (lastName && lead.includes(" = ")) return [...names, ...namesIn(lead.slice(0, lead.lastIndexOf(" = ")))];
      }
    }
    if (CALLEE.test(lead) && !passesOn) isFirstArgument = true;
    const key = LIST.test(parent.type) ? null : KEY.exec(items[0] ?? "");
    if (key) names.push(key[1] ?? key[2] ?? "");
    isFirstArgument &&= items.length === 0 && !NEUTRAL_LABEL.test(lead);
    node = parent;
  }
  return names;
}

/** Whether a call may return the argument that the literal is in. */
function handsOn(callee: string, lastName: string, isFirstArgument: boolean): boolean {
  if (!isFirstArgument) return GETTER.test(callee);
  return CONVERSION.test(lastName) && !/^(?:get|fetch|read|load)/i.test(lastName);
}

function namesIn(code: string): string[] {
  return code.replace(/ ?(?:\??\.|->|::) ?/g, ".").match(NAME) ?? [];
}

/** The code before a node among its siblings, without comments, cut at the commas. The last item is the node's own. */
function itemsBefore(node: Node, text: string): string[] {
  const items: string[][] = [[]];
  let sibling = node.previousSibling;
  for (let count = 0; sibling && count < MAX_LEAD_LENGTH; count++, sibling = sibling.previousSibling) {
    const { type, startIndex, endIndex, isExtra } = sibling;
    if (type === ";") break;
    if (type === ",") items.unshift([]);
    else if (!isExtra && type !== "(" && type !== "{") {
      items[0]?.unshift(text.slice(Math.max(startIndex, endIndex - NAME_REACH), endIndex));
    }
  }
  return items.map((tokens) => tokens.join(" "));
}

function enclosingName(node: Node): string {
  let outer: Node | null = node;
  while (outer && !/function|method|lambda|closure/.test(outer.type)) outer = outer.parent;
  return outer?.childForFieldName("name")?.text ?? "";
}
