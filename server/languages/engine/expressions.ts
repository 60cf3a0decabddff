import type { Expression, Span } from "../facts.ts";
import type { Capture, Captures } from "./captures.ts";
import type { Source } from "./source.ts";

export const UNKNOWN: Expression = "?";
export const LITERAL: Expression = "{}";

const MAX_STEPS = 16;
const MAX_PARENTHESES = 4;

const NAME = /[\p{L}_$@#][\p{L}\p{N}\p{M}_$@]*/uy;
/** Words and signs that leave the type of what follows as it is. */
const PREFIX = /(?:(?:await|try[?!]?|mut|ref)\s+|[&*]\s*)+/y;
const NUMBER = /-?\d\w*(?:\.\d\w*)?/y;
const ACCESSOR = /(?:\?|!!?|&)?(?:\.(?!\.)(?:<[\w\s.,<>[\]?]{1,200}>)?|->|::)|[:\\](?=\p{L})/uy;
/** Null checks and type arguments. */
const SUFFIX = /!+(?!=)|\?(?=[.([]|\s*$)|(?:::)?<[\w\s.,:<>[\]?|&*]{1,200}>(?=\(|::|\.)/y;
/** In `a ?? b` both sides tend to have one type. */
const FALLBACK = /\?\?|\?:|\|\||or\s/y;

/** Reduces the text of an expression to an `Expression`. Member access reads alike in most languages, so all share it. */
export class ExpressionReader {
  private readonly typedAt = new Map<number, Capture[]>();
  private readonly lambdaStarts: Set<number>;

  constructor(
    private readonly source: Source,
    captures: Captures,
  ) {
    this.lambdaStarts = new Set(captures.all("lambda").map(({ start }) => start));
    for (const typed of captures.all("typed")) {
      const sameStart = this.typedAt.get(typed.start);
      if (sameStart) sameStart.push(typed);
      else this.typedAt.set(typed.start, [typed]);
    }
  }

  read(span: Span, depth = 0): Expression {
    const { source } = this;
    const first = source.skipBlank(span.start);
    if (this.lambdaStarts.has(first)) return UNKNOWN;
    const head = this.typedHead(first, span.end) ?? this.head(this.after(PREFIX, first) ?? first, span.end, depth);
    if (!head) return UNKNOWN;
    let { expression, end: at } = head;
    for (let steps = 0; steps < MAX_STEPS; steps++) {
      at = source.skipBlank(at);
      if (at >= span.end || this.after(FALLBACK, at)) return expression;
      const step = this.step(at, span.end);
      if (!step) return UNKNOWN;
      expression += step.expression;
      at = step.end;
    }
    return UNKNOWN;
  }

  private head(at: number, limit: number, depth: number): ParsedExpression | undefined {
    const { source } = this;
    const typed = this.typedHead(at, limit);
    if (typed) return typed;
    const opening = source.text[at];
    const end = source.groupEnd(at);
    if (!end) {
      const numberEnd = this.after(NUMBER, at);
      return numberEnd ? { expression: LITERAL, end: numberEnd } : this.name("", at);
    }
    if (opening === "{") return undefined;
    if (opening !== "(") return { expression: LITERAL, end };
    const inner = depth < MAX_PARENTHESES ? this.read({ start: at + 1, end: end - 1 }, depth + 1) : UNKNOWN;
    return inner === UNKNOWN ? undefined : { expression: inner, end };
  }

  /** The longest cast or construction that starts here. What it wraps does not matter. */
  private typedHead(at: number, limit: number): ParsedExpression | undefined {
    let longest: Capture | undefined;
    for (const typed of this.typedAt.get(at) ?? []) {
      if (typed.end <= limit && typed.end > (longest?.end ?? 0)) longest = typed;
    }
    const type = longest && this.source.typeOf(longest);
    if (!longest || !type) return undefined;
    return { expression: /[{}]/.test(type) ? UNKNOWN : `{${type}}`, end: longest.end };
  }

  private step(at: number, limit: number): ParsedExpression | undefined {
    const { source } = this;
    const opening = source.text[at];
    const end = source.groupEnd(at);
    if (end && opening === "[") return { expression: isSlice(source, at, end) ? "" : "[]", end };
    // A brace is a trailing lambda or the fields of a new value: either way something is called.
    if (end && (opening === "(" || opening === "{")) {
      const followsCall = opening === "{" && source.text[source.trimBack(at) - 1] === ")";
      return { expression: followsCall ? "" : "()", end };
    }
    const accessorEnd = this.after(ACCESSOR, at);
    const member = accessorEnd && this.name(".", source.skipBlank(accessorEnd));
    if (member && member.end <= limit) return member;
    const suffixEnd = this.after(SUFFIX, at) ?? accessorEnd ?? (opening === "?" && at + 1 === limit ? limit : 0);
    return suffixEnd ? { expression: "", end: suffixEnd } : undefined;
  }

  private name(prefix: string, at: number): ParsedExpression | undefined {
    const end = this.after(NAME, at);
    return end ? { expression: prefix + this.source.text.slice(at, end), end } : undefined;
  }

  private after(pattern: RegExp, at: number): number | undefined {
    pattern.lastIndex = at;
    return pattern.test(this.source.text) ? pattern.lastIndex : undefined;
  }
}

interface ParsedExpression {
  expression: Expression;
  end: number;
}

/** `items[1:]` is still the collection. */
function isSlice(source: Source, start: number, end: number): boolean {
  for (let at = start + 1; at < end; at = source.groupEnd(at) || at + 1) {
    if (source.text[at] === ":") return true;
  }
  return false;
}
