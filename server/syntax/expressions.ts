import type { Capture, Captures } from "./captures.ts";
import type { Expression, Span } from "./facts.ts";
import { countUpTo } from "./offsets.ts";
import type { Source } from "./source.ts";

export const UNKNOWN: Expression = "?";
export const LITERAL: Expression = "{}";

const MAX_STEPS = 16;
const MAX_PARENTHESES = 4;

const WORD_CHARACTER = /[\p{L}\p{N}\p{M}_$@#]/u;
const TYPE_ARGUMENTS_BEFORE = /(?<=(?<written>(?:::)?<[\w\s.,:[\]?|&*]{1,200}>))/y;
const NAME = /[\p{L}_$@#][\p{L}\p{N}\p{M}_$@]*/uy;
/** Words and signs that leave the type of what follows as it is. */
const PREFIX = /(?:(?:await|try[?!]?|mut|ref)\s+|[&*]\s*|Object\.freeze(?=\())+/y;
const NUMBER = /-?\d\w*(?:\.\d\w*)?/y;
const ACCESSOR = /(?:\?|!!?|&)?(?:\.(?!\.)(?:<[\w\s.,<>[\]?]{1,200}>)?|->|::)|[:\\](?=\p{L})/uy;
/** Null checks and type arguments. */
const SUFFIX = /!+(?!=)|\?(?=[.([]|\s*$)|(?:::)?<[\w\s.,:<>[\]?|&*]{1,200}>(?=\(|::|\.)/y;
/** In `a ?? b` both sides tend to have one type. */
const FALLBACK = /\?\?|\?:|\|\||or\s|as const\b/y;

/** Reduces the text of an expression to an `Expression`. Member access reads alike in most languages, so all share it. */
export class ExpressionReader {
  private readonly typedAt = new Map<number, Capture[]>();
  private readonly typedByEnd = new Map<number, Capture>();
  private readonly lambdaStarts: Set<number>;
  private readonly anonymousTypes: Span[];
  /** The starts of the literals that are types of their own. */
  readonly objectStarts = new Set<number>();

  constructor(
    private readonly source: Source,
    captures: Captures,
    private readonly accessors: readonly string[],
  ) {
    this.anonymousTypes = captures.distinct("anonymous");
    this.lambdaStarts = new Set(captures.all("lambda").map(({ start }) => start));
    for (const typed of captures.all("typed")) {
      this.typedByEnd.set(typed.end, typed);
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

  /** The expression that ends at an offset, as far back as its calls and member accesses reach. */
  readBack(end: number): Expression {
    const start = this.startOf(end);
    return start < end ? this.read({ start, end }) : UNKNOWN;
  }

  /** What the name that starts here is a member of; null if it stands alone. */
  receiverOf(nameStart: number): Expression | null {
    const accessor = this.accessorBefore(nameStart);
    if (accessor === undefined) return null;
    const end = this.source.skipBlankBack(accessor);
    // In `case .red` the type is left out.
    const isApart = end < accessor && this.source.lineAt(end) === this.source.lineAt(accessor);
    return isApart ? UNKNOWN : this.readBack(end);
  }

  /** Where the dot or arrow before a name starts. */
  accessorBefore(nameStart: number): number | undefined {
    const { text } = this.source;
    const end = this.source.skipBlankBack(nameStart);
    for (const accessor of this.accessors) {
      if (text.endsWith(accessor, end) && !text.endsWith("..", end)) return end - accessor.length;
    }
    return undefined;
  }

  /** A value of a capture's declared type. */
  valueOfType(capture: Capture): Expression | null {
    const { source, anonymousTypes } = this;
    const span = capture.parts.type;
    const written = source.typeOf(capture);
    if (!span || !written?.includes("{")) return written && `{${written}}`;
    let [type, from] = ["", span.start];
    for (let next = countUpTo(anonymousTypes, from - 1, ({ start }) => start); ; next++) {
      const inner = anonymousTypes[next];
      if (!inner || inner.start >= span.end) break;
      if (inner.start < from) continue;
      type += `${source.text.slice(from, inner.start)}$${inner.start}`;
      from = inner.end;
    }
    type = (type + source.text.slice(from, span.end)).replace(/\/\*[\s\S]*?\*\/|\/\/.*|^:/g, "").replace(/\s+/g, " ");
    return /[{}]/.test(type) ? null : `{${type.trim()}}`;
  }

  /** A value of the type that stands before or after these braces: `Cart{…}`, `{…} as Cart`. */
  statedTypeOf(opening: number): Expression | null {
    const before = this.typedByEnd.get(this.source.groupEnd(opening));
    const typed = before?.parts.type?.start === opening ? undefined : (before ?? this.typedAt.get(opening)?.[0]);
    return typed ? this.valueOfType(typed) : null;
  }

  startOf(end: number): number {
    const { source } = this;
    const { text } = source;
    let at = end;
    for (let steps = 0; steps < 2 * MAX_STEPS; steps++) {
      const typed = this.typedByEnd.get(at);
      if (typed) return typed.start;
      const opening = text[at - 1] === "," ? -1 : source.groupStart(at - 1);
      if (opening >= 0) {
        // A brace may be a trailing lambda.
        at = text[opening] === "{" ? source.trimBack(opening) : opening;
        const isApplied = "([{".includes(text.charAt(opening)) && /[\p{L}\p{N}_$)\]>!?.]/u.test(text.charAt(at - 1));
        if (!isApplied || text.endsWith("=>", at)) return opening;
      } else if (/[!?&.]/.test(text.charAt(at - 1))) at--;
      else if (text[at - 1] === ">") {
        TYPE_ARGUMENTS_BEFORE.lastIndex = at;
        const written = TYPE_ARGUMENTS_BEFORE.exec(text)?.groups?.written;
        if (!written) return at;
        at -= written.length;
      } else {
        const wordEnd = at;
        while (WORD_CHARACTER.test(text.charAt(at - 1))) at--;
        const accessor = at < wordEnd ? this.accessorBefore(at) : undefined;
        if (accessor === undefined) return at;
        at = source.skipBlankBack(accessor);
      }
    }
    return end;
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
    if (opening === "{") return this.objectStarts.has(at) ? { expression: `{$${at}}`, end } : undefined;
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
    return longest && { expression: this.valueOfType(longest) ?? UNKNOWN, end: longest.end };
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
