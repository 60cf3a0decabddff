import type { Span } from "../../syntax/facts.ts";
import { blank } from "./conditionals.ts";

/** Comments and directives, which are skipped, or else a string, a word or a sign. */
const TOKEN =
  /(\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|#(?:\\\r?\n|\/\*[\s\S]*?(?:\*\/|$)|.)*)|R"([^\s(]{0,16})\([\s\S]*?(?:\)\2"|$)|"(?:[^"\\\n]|\\[\s\S])*"?|\d[\w.']*|'(?:[^'\\\n]|\\.)*'?|\w+|::|->|\S/g;
const MACRO =
  /^(?:_*[A-Z][A-Z\d]*(?:_[A-Z\d]*)+|[A-Z][A-Z\d]{2,}|__(?!attribute|declspec|asm)[a-z]\w*|_[A-Z][a-z]\w*_)$/;
const NULLABILITY = /^(?:\w+_(?:nonnull|nullable|nullability_unknown)|_Nonnull|_Nullable)$/;
const WORD = /^[A-Za-z_]/;

const words = (list: string): ReadonlySet<string> => new Set(list.split(" "));
const SPECIFIERS = words("static extern inline virtual explicit friend constexpr typedef mutable thread_local");
const QUALIFIERS = words("const volatile noexcept override final");
const TYPE_WORDS = words("void char short int long float double signed unsigned bool auto struct class enum union");
const CONTROL = words("if else for while do switch case return goto throw new delete sizeof co_return co_await");
const OPENERS = words("template namespace using public private protected operator static_assert");
const BOUNDARIES = words("; { } : > ]");

interface Token extends Span {
  text: string;
  /** For a parenthesis, the position of its partner. */
  partner?: number;
}

/** A macro with its arguments, and the tokens around it. */
interface MacroUse {
  hasArguments: boolean;
  endsLine: boolean;
  /** It is all that a struct holds, or ends one. */
  isInStruct: boolean;
  /** Nearest first, without the macros that were blanked. */
  before: [string, string];
  /** The word before the parentheses that end just before the macro. */
  beforeParentheses: string;
  after: [string, string];
}

/**
 * Blanks the macros that stand where C and C++ allow no name: `API int f() LOCKS(mu);`, `class EXPORT Cart`,
 * or `BEGIN_NAMESPACE` on a line of its own. Their definitions are unknown, so they are told by spelling and place.
 */
export function withoutAttributeMacros(text: string): string {
  const tokens = tokenise(text);
  const textAt = (index: number): string => tokens[index]?.text ?? ";";
  let result = "";
  let [previous, beforePrevious] = [-1, -1];
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index];
    const isNullability = token !== undefined && NULLABILITY.test(token.text);
    if (token && (isNullability || MACRO.test(token.text))) {
      const last = (!isNullability && textAt(index + 1) === "(" && tokens[index + 1]?.partner) || index;
      const end = tokens[last]?.end ?? token.end;
      const use: MacroUse = {
        hasArguments: last > index,
        endsLine: text.slice(end, tokens[last + 1]?.start).includes("\n"),
        isInStruct:
          textAt(previous) === ";" ||
          [2, 3].some(
            (back) => /^(?:struct|union|class)$/.test(textAt(index - back)) && textAt(index - back - 1) !== "enum",
          ),
        before: [textAt(previous), textAt(beforePrevious)],
        beforeParentheses: textAt((tokens[previous]?.partner ?? 0) - 1),
        after: [textAt(last + 1), textAt(last + 2)],
      };
      const endsFile = last === tokens.length - 1 && BOUNDARIES.has(use.before[0]);
      if (isNullability || endsFile || leadsDeclaration(use) || precedesName(use) || trailsDeclarator(use)) {
        result += text.slice(result.length, token.start) + blank(text.slice(token.start, end));
        index = last;
        continue;
      }
      if (isUnindented(text, token) && BOUNDARIES.has(use.before[0]) && last > index + 2) {
        // `FLAG(int, port, 80);` declares something in a way that only the macro knows.
        const start = tokens[index + 1]?.end ?? end;
        const list = text.slice(start, end - 1);
        if (/^\s*(?:\w+\s*)?(?:,|$)|"/.test(list) && /[^\w\s,]|\b\d/.test(list)) {
          result += text.slice(result.length, start) + blank(list);
          index = last;
        }
      }
    }
    [previous, beforePrevious] = [index, previous];
  }
  return result + text.slice(result.length);
}

/** `API int f()`, or a macro that is a whole declaration with no semicolon. In `FILE *f` and `DWORD n` it is the type. */
function leadsDeclaration(use: MacroUse): boolean {
  const {
    before: [previous],
    after: [next, afterNext],
    hasArguments,
    endsLine,
    isInStruct,
  } = use;
  if (!BOUNDARIES.has(previous) && !SPECIFIERS.has(previous) && previous !== '"C"') return false;
  if (next === "}" || next === "~")
    return next === "~" || isInStruct || (endsLine && (hasArguments || previous !== "{"));
  if (!WORD.test(next)) return endsLine && (next === "::" || next === "[");
  if (hasArguments || [SPECIFIERS, TYPE_WORDS, CONTROL, OPENERS].some((keywords) => keywords.has(next))) return true;
  return WORD.test(afterNext) || ["*", "&", "<", "::"].includes(afterNext) || (endsLine && MACRO.test(next));
}

/** `class EXPORT Cart {`, `int WINAPI main(` and `char *NULLABLE name`. */
function precedesName({ before: [previous], after: [next, afterNext], hasArguments }: MacroUse): boolean {
  if (previous === "class" && next === "[") return true;
  if (!WORD.test(next) || QUALIFIERS.has(next)) return false;
  if (["class", "struct", "union", "enum"].includes(previous)) {
    return hasArguments || previous === "class" || WORD.test(afterNext) || afterNext === "{" || afterNext === ":";
  }
  return !MACRO.test(next) && (previous === "*" || previous === "&" || isNameOrType(previous));
}

/** `void f() const LOCKS(mu);` and `int count GUARDED_BY(mu);`, but not `if (a) LOG(b);` or `int MAX_SIZE = 1;`. */
function trailsDeclarator({
  before: [previous, earlier],
  after: [next],
  beforeParentheses,
  hasArguments,
}: MacroUse): boolean {
  if (![";", "{", "=", ":", ",", ")", "->"].includes(next) && !MACRO.test(next) && !QUALIFIERS.has(next)) return false;
  if (previous === ")") return isNameOrType(beforeParentheses) || beforeParentheses === "noexcept" || next === "{";
  if (previous === "]" || previous.endsWith('"')) return true;
  if (QUALIFIERS.has(previous) || (previous === "&" && next === "{"))
    return [")", "&"].includes(earlier) || QUALIFIERS.has(earlier);
  const followsType =
    earlier === "*" ||
    earlier === ">" ||
    earlier === "&" ||
    isNameOrType(earlier) ||
    (earlier === "const" && /^[a-z]\w*$/.test(previous) && next === ";" && hasArguments);
  const isTag = ["struct", "class", "enum", "union"].includes(earlier);
  return isNameOrType(previous) && !TYPE_WORDS.has(previous) && followsType && !isTag;
}

function isUnindented(text: string, { start }: Span): boolean {
  return start === 0 || text[start - 1] === "\n";
}

function isNameOrType(word: string): boolean {
  return WORD.test(word) && ![SPECIFIERS, QUALIFIERS, CONTROL, OPENERS].some((keywords) => keywords.has(word));
}

function tokenise(text: string): Token[] {
  const tokens: Token[] = [];
  const open: number[] = [];
  for (const { 0: found, 1: skipped, index } of text.matchAll(TOKEN)) {
    if (skipped) continue;
    const token: Token = { text: found, start: index, end: index + found.length };
    if (found === "(") open.push(tokens.length);
    const partner = found === ")" ? open.pop() : undefined;
    const opening = partner === undefined ? undefined : tokens[partner];
    if (opening && partner !== undefined) [opening.partner, token.partner] = [tokens.length, partner];
    tokens.push(token);
  }
  return tokens;
}
