import type { Capture, Captures } from "./captures.ts";
import type { Outline } from "./definitions.ts";
import { type ExpressionReader, UNKNOWN } from "./expressions.ts";
import type { Expression, SymbolFact } from "./facts.ts";
import { type Frame, isFunctionFrame } from "./frames.ts";
import type { Source } from "./source.ts";

const FREEZE = "Object.freeze(";
const ASSIGNS = / (?:\|\||\?\?)?=$/;
const MAX_NESTING = 8;
export const MAX_PARAMETERS = 32;
const KEY_BEFORE = /(?<=(?<key>(?:\.?[\p{L}_$][\p{L}\p{N}\p{M}_$]{0,80}|"[^"\n]{0,80}"|\d{1,20})\s{0,80}[:=]))/uy;

/** Tells what type the code around a literal or a lambda expects it to have. */
export class ExpectedTypes {
  /** Variables, fields and parameters, by where their initial value starts. */
  private readonly bindings = new Map<number, Capture>();
  private readonly returned: Set<number>;
  private readonly exported: Set<number>;
  private readonly lambdaStarts = new Map<number, number>();
  private readonly known = new Map<number, Expression>();

  constructor(
    private readonly source: Source,
    captures: Captures,
    private readonly outline: Outline,
    private readonly expressions: ExpressionReader,
  ) {
    for (const capture of ["definition", "local", "field", "parameter"].flatMap((role) => captures.all(role))) {
      const { value, member, type } = capture.parts;
      if (value && !member && (type || !this.bindings.has(value.start))) this.bindings.set(value.start, capture);
    }
    for (const { start, end } of captures.all("lambda"))
      this.lambdaStarts.set(end, Math.min(start, this.lambdaStarts.get(end) ?? start));
    this.exported = new Set(captures.all("export").map(({ start }) => start));
    this.returned = new Set(captures.all("return").map(({ start }) => start));
  }

  /** Whether a variable or a named function gives the value that starts here its own name, and states no type for it. */
  isNamed(start: number): boolean {
    if (this.expressions.statedTypeOf(start)) return false;
    if (this.source.text.endsWith(FREEZE, start)) return this.isNamed(start - FREEZE.length);
    const binding = this.bindings.get(start);
    if (binding) return !binding.parts.type;
    const frame = this.returnerOf(start);
    return (
      this.exported.has(start) ||
      (frame?.symbol !== undefined && !frame.symbol.returnType && this.ofFunction(frame) === UNKNOWN)
    );
  }

  /** A value of the type that is expected of the one that starts here. */
  at(start: number, depth = 0): Expression {
    const expected = this.known.get(start) ?? (depth < MAX_NESTING ? this.find(start, depth + 1) : UNKNOWN);
    this.known.set(start, expected.startsWith(UNKNOWN) ? UNKNOWN : expected);
    return this.known.get(start) ?? UNKNOWN;
  }

  /** The same for a function: a lambda, or a definition that is one or that stands in a literal. */
  ofFunction({ role, start, end, symbol }: Frame, depth = 0): Expression {
    const lambda = role === "lambda" ? start : this.lambdaStarts.get(end);
    if (lambda !== undefined && lambda >= start) return this.at(lambda, depth);
    const list = symbol?.kind === "method" ? this.listAround(start) : -1;
    const literal = list < 0 ? UNKNOWN : this.at(list, depth);
    return literal === UNKNOWN ? UNKNOWN : `${literal}.${symbol?.name}`;
  }

  /** The bracket that holds the list item that starts here; -1 if no item does. */
  listAround(start: number): number {
    const before = this.source.skipBlankBack(start) - 1;
    const sign = this.source.text.charAt(before);
    if (sign === ",") return this.source.groupStart(before);
    return sign === "(" || sign === "[" || sign === "{" ? before : -1;
  }

  private find(start: number, depth: number): Expression {
    const { source, expressions } = this;
    const { text } = source;
    const binding = this.bindings.get(start);
    const stated =
      (text[start] === "{" && expressions.statedTypeOf(start)) || (binding && expressions.valueOfType(binding));
    if (stated) return stated;
    const returner = this.returnerOf(start);
    if (returner?.symbol?.returnType) return this.resultOf(returner.symbol);
    if (returner) return `${this.ofFunction(returner, depth)}()`;

    const list = this.listAround(start);
    if (list >= 0) return text[list] === "(" ? this.argument(list, start, depth) : `${this.at(list, depth)}[]`;
    const before = source.skipBlankBack(start);
    KEY_BEFORE.lastIndex = before;
    const key = KEY_BEFORE.exec(text)?.groups?.key;
    const holder = key ? this.listAround(before - key.length) : -1;
    if (key && text[holder] === "{") {
      return this.at(holder, depth) + (/^["\d]/.test(key) ? "[]" : `.${key.replace(/^\.|[\s:=]/g, "")}`);
    }
    return !binding && ASSIGNS.test(text.slice(before - 4, before))
      ? expressions.readBack(source.trimBack(text.lastIndexOf(" ", before - 1)))
      : UNKNOWN;
  }

  private returnerOf(start: number): Frame | undefined {
    const { frames } = this.outline;
    return this.returned.has(start) ? frames.nearest(frames.at(start - 1), isFunctionFrame) : undefined;
  }

  private resultOf({ returnType, value }: SymbolFact): Expression {
    return returnType?.includes("{") ? (value?.expression ?? UNKNOWN) : returnType ? `{${returnType}}` : UNKNOWN;
  }

  private argument(list: number, start: number, depth: number): Expression {
    const { source, expressions } = this;
    const isCall = expressions.startOf(list) < list;
    if (!isCall) return this.at(list, depth);
    return `${expressions.readBack(list)}^${source.positionInList(list, start, MAX_PARAMETERS)}`;
  }
}
